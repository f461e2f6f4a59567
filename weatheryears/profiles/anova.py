"""Which calendar factors move a daily parameter, and by how much: the thesis's 2.4 and 2.5."""

from collections.abc import Sequence
from datetime import date
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from weatheryears.calendars.special_days import event_days, public_holidays
from weatheryears.errors import InputError

# Spelled out because the standard library's names follow the machine's locale.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# Sequential sums of squares depend on the order; this is that of the thesis's tables.
INTERACTIONS = (
    ("month", "weekday"),
    ("month", "holiday"),
    ("month", "school_holiday"),
    ("weekday", "holiday"),
    ("weekday", "school_holiday"),
    ("holiday", "school_holiday"),
)
SIZES = ("negligible", "small", "medium", "large")
F2_LIMITS, R2_LIMITS = (0.02, 0.15, 0.35), (0.01, 0.09, 0.25)  # the thesis's table 2.2
PAIR_COLUMNS = {
    "parameter": "str",
    "factor": "str",
    "first": "str",
    "second": "str",
    "difference": "float64",
    "t_stat": "float64",
    "p_value": "float64",
    "significant": "bool",
}


def calendar_factors(
    dates: pd.DatetimeIndex,
    holidays: str | None = None,
    school_holidays: Sequence[tuple[date, date]] = (),
) -> pd.DataFrame:
    """The categorical columns `month`, `weekday`, `holiday` and `school_holiday`."""
    for first, last in school_holidays:
        if last < first:
            raise InputError(
                f"The school holiday from {first} ends before it starts, on {last}. "
                "Give the first date, then the last."
            )
    school = event_days({"school": school_holidays}, dates)["school"]
    codes = {
        "month": (dates.month - 1, MONTHS),
        "weekday": (dates.day_of_week, WEEKDAYS),
        "holiday": (public_holidays(holidays, dates).any(axis=1), ("no", "yes")),
        "school_holiday": (school, ("no", "yes")),
    }
    return pd.DataFrame(
        {
            name: pd.Categorical.from_codes(np.asarray(code, int), list(levels))
            for name, (code, levels) in codes.items()
        },
        index=dates,
    )


def sequential_anova(values: pd.DataFrame, factors: pd.DataFrame) -> pd.DataFrame:
    """A type I ANOVA of each column of `values`, which has no gaps, on `calendar_factors`.

    A term that adds nothing, such as holidays without a calendar, has no row. The row "model"
    is all terms together, whose `r_squared` and `cohens_f2` are the thesis's. A single term's are
    its sum of squares over the total and over the error.
    """
    y = values.to_numpy(float) - values.to_numpy(float).mean(axis=0)
    span = np.full((len(y), 1), len(y) ** -0.5)
    freedom, squares = {}, {}
    for term in (*((name,) for name in factors), *INTERACTIONS):
        cell = factors.groupby(list(term), observed=True).ngroup().to_numpy()
        block = np.eye(cell.max() + 1)[cell]
        # Empty cells are the rule (no holiday in most months), so count the rank that is added.
        directions, lengths, _ = np.linalg.svd(block - span @ (span.T @ block), full_matrices=False)
        new = directions[:, lengths > 1e-7]
        if new.size:
            name = " x ".join(term)
            freedom[name], squares[name] = new.shape[1], ((new.T @ y) ** 2).sum(axis=0)
            span = np.hstack([span, new])
    error_freedom = len(y) - span.shape[1]
    if error_freedom < 1 or not freedom:
        raise InputError(
            f"{len(y)} days leave the ANOVA nothing to measure its error by. Supply more days."
        )
    error, total = ((y - span @ (span.T @ y)) ** 2).sum(axis=0), (y**2).sum(axis=0)
    freedom |= {"model": sum(freedom.values()), "error": error_freedom, "total": len(y) - 1}
    squares |= {
        "model": sum(squares.values(), np.zeros_like(total)),
        "error": error,
        "total": total,
    }

    tables = []
    for i, parameter in enumerate(values):
        table = pd.DataFrame({"parameter": parameter, "term": list(freedom)}).assign(
            degrees_of_freedom=list(freedom.values()),
            sum_squares=[column[i] for column in squares.values()],
        )
        explained = table["sum_squares"].mask(table["term"].isin(["error", "total"]))
        f_stat = explained / table["degrees_of_freedom"] / (error[i] / error_freedom)
        tables.append(
            table.assign(
                f_stat=f_stat,
                p_value=stats.f.sf(f_stat, table["degrees_of_freedom"], error_freedom),
                r_squared=explained / total[i],
                r_squared_size=size_class(explained / total[i], R2_LIMITS),
                cohens_f2=explained / error[i],
                cohens_f2_size=size_class(explained / error[i], F2_LIMITS),
            )
        )
    return pd.concat(tables, ignore_index=True)


def size_class(effect: pd.Series, limits: Sequence[float]) -> pd.Series:
    """Name each effect's practical size, by `F2_LIMITS` or `R2_LIMITS`."""
    return pd.cut(effect, [-np.inf, *limits, np.inf], labels=SIZES).astype("str")


def bonferroni_pairs(
    values: pd.DataFrame, factors: pd.DataFrame, anova: pd.DataFrame, alpha: float = 0.05
) -> pd.DataFrame:
    """For each pair of months, weekdays and so on: the first's mean less the second's.

    Each is tested against the error of `anova`, and its `p_value` is multiplied by the number of
    pairs in its factor.
    """
    rows = []
    for error in anova[anova["term"] == "error"].itertuples():
        spread = np.sqrt(error.sum_squares / error.degrees_of_freedom)
        for factor in factors:
            groups = values[error.parameter].groupby(factors[factor], observed=True)
            mean, count = groups.mean(), groups.size()
            pairs = list(combinations(mean.index, 2))
            differences = np.array([mean[a] - mean[b] for a, b in pairs])
            t = differences / spread / np.sqrt([1 / count[a] + 1 / count[b] for a, b in pairs])
            p = np.minimum(1, 2 * stats.t.sf(np.abs(t), error.degrees_of_freedom) * len(pairs))
            rows += [
                (error.parameter, factor, *pair, differences[i], t[i], p[i], p[i] < alpha)
                for i, pair in enumerate(pairs)
            ]
    return pd.DataFrame(rows, columns=list(PAIR_COLUMNS)).astype(PAIR_COLUMNS)
