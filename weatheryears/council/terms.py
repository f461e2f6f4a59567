"""The explanatory variables, spelt as in the Council's tables.

A term is a product of factors, such as `RESILOG(-1)*C1`. Fitted and published equations are both
lists of terms, so one piece of code evaluates either.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import SEASONS, week_angle, year_angle
from weatheryears.calendars.special_days import (
    Events,
    council_holidays,
    event_days,
    public_holidays,
)
from weatheryears.errors import InputError, suggest

CONSTANT = "C"
TREND = "TREND"
TREND_ORIGIN = np.datetime64("2000-01-01")
DEVIATION_NAMES = {"linear": "TR", "log": "RESILOG"}

_WAVE = re.compile(r"([SC])([1-9]\d*)(_W)?")
_YEAR = re.compile(r"@YEAR=(\d{4})")
_DEVIATION = re.compile(r"(TR|RESILOG|TR_REG_\d\d)(?:\(-([1-9])\))?(?:\^([23]))?")
_ERROR_TERM = re.compile(r"AR\(\d\)|VARIANCE:.*")


def spell(prefix: str, name: str) -> str:
    return prefix + re.sub(r"\W+", "_", name.replace("'", "").upper()).strip("_")


def driver_name(name: str) -> str:
    return "REGION_EMP" if name.lower() == "employment" else spell("REGION_", name)


def deviations_in(term: str) -> set[str]:
    """The temperature variables that a term uses."""
    return {found[1] for factor in term.split("*") if (found := _DEVIATION.fullmatch(factor))}


def is_error_term(term: str) -> bool:
    """Whether a row of a coefficient table describes the errors and not the load."""
    return bool(_ERROR_TERM.fullmatch(term))


def is_annual_shape(term: str) -> bool:
    """Whether a term depends on the day of the year alone."""
    return all(re.fullmatch(r"C|[SC][1-9]\d*", factor) for factor in term.split("*"))


def is_well_spelt(term: str) -> bool:
    """Whether each factor has the form of some variable."""
    named = re.compile(r"C|TREND|(D|EVENT|REGION)_\w+|LOG\(REGION_\w+\)")
    forms = named, _WAVE, _YEAR, _DEVIATION, _ERROR_TERM
    return all(any(form.fullmatch(factor) for form in forms) for factor in term.split("*"))


def by_season(terms: Iterable[str]) -> list[str]:
    """Each term alone and times S1, C1, S2 and C2."""
    return [name for term in terms for name in (term, *(f"{term}*{wave}" for wave in SEASONS))]


def harmonics(count: int, suffix: str = "") -> list[str]:
    return [f"{wave}{i}{suffix}" for i in range(1, count + 1) for wave in "SC"]


@dataclass(frozen=True)
class Regressors:
    """What a region's load depends on apart from weather.

    `holidays` is a calendar's name, `drivers` a column of positive levels for each driver, by date.
    """

    holidays: str | None = None
    events: Events = field(default_factory=dict)
    drivers: pd.DataFrame = field(default_factory=pd.DataFrame)

    def holiday_columns(self, dates: pd.DatetimeIndex) -> dict[str, np.ndarray]:
        if self.holidays is None:
            return {}
        if self.holidays.upper() == "US":
            return {name: on.to_numpy() for name, on in council_holidays(dates).items()}
        columns: dict[str, np.ndarray] = {}
        for name, on in public_holidays(self.holidays, dates).items():
            term = spell("D_", name)
            columns[term] = on.to_numpy() | columns.get(term, False)
        return columns

    def indicators(self, dates: pd.DatetimeIndex) -> dict[str, np.ndarray]:
        events = event_days(self.events, dates).items() if self.events else ()
        return self.holiday_columns(dates) | {spell("EVENT_", n): on.to_numpy() for n, on in events}

    def growth_terms(self, *, log: bool) -> list[str]:
        """The drivers, or a linear trend if there are none."""
        names = [driver_name(name) for name in self.drivers]
        return [f"LOG({name})" if log else name for name in names] or [TREND]

    def columns(
        self, terms: Sequence[str], dates: pd.DatetimeIndex, deviation: pd.Series | None = None
    ) -> np.ndarray:
        """The value of each term on each date. `deviation` is indexed by date."""
        years = (dates.to_numpy() - TREND_ORIGIN) // np.timedelta64(1, "D") / 365.25
        known = self.indicators(dates) | {CONSTANT: np.ones(len(dates)), TREND: years}
        for name, level in self.drivers.items():
            known[driver_name(name)] = level.reindex(dates).to_numpy(float)
            known[f"LOG({driver_name(name)})"] = np.log(known[driver_name(name)])
        columns = np.ones((len(dates), len(terms)), order="F")
        for i, term in enumerate(terms):
            for factor in term.split("*"):
                if factor not in known:
                    known[factor] = self._factor(factor, dates, deviation, known)
                columns[:, i] *= known[factor]
        return columns

    def _factor(
        self,
        factor: str,
        dates: pd.DatetimeIndex,
        deviation: pd.Series | None,
        known: Iterable[str],
    ) -> np.ndarray:
        if found := _WAVE.fullmatch(factor):
            angle = week_angle(dates) if found[3] else year_angle(dates)
            return (np.sin if found[1] == "S" else np.cos)(int(found[2]) * angle)
        if found := _YEAR.fullmatch(factor):
            return np.asarray(dates.year == int(found[1]))
        if (found := _DEVIATION.fullmatch(factor)) and deviation is not None:
            earlier = dates - pd.Timedelta(days=int(found[2] or 0))
            return deviation.reindex(earlier).to_numpy(float) ** int(found[3] or 1)
        if factor.startswith("D_"):
            # A holiday need not fall among these dates, but the calendar must know it.
            calendar = self.holiday_columns(pd.date_range("1970-01-01", "2070-12-31"))
            if factor in calendar:
                return np.zeros(len(dates))
            raise InputError(
                f"The term {factor} is not a holiday of the region's calendar. Set `holidays` "
                '(the paper\'s six are holidays = "US") or remove the term.'
            )
        if found := re.fullmatch(r"(?:LOG\()?REGION_(\w+)\)?", factor):
            name = "employment" if found[1] == "EMP" else found[1].lower()
            raise InputError(f'The term {factor} needs a [[region.driver]] with name = "{name}".')
        examples = [*known, *SEASONS, "S1_W", "C1_W", "TR", "RESILOG", "RESILOG(-1)", "RESILOG^2"]
        raise InputError(f"'{factor}' is not a known term. {suggest(factor, examples)}")
