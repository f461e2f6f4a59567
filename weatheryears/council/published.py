"""Coefficient tables in the paper's spelling: the Council's own, or a user's."""

import re
from importlib.resources import files

import numpy as np
import pandas as pd

from weatheryears.council.diagnostics import coefficient_table
from weatheryears.council.terms import CONSTANT, is_well_spelt
from weatheryears.errors import InputError, suggest


def _published(name: str) -> pd.DataFrame:
    with files(__package__).joinpath("tables", name).open("rb") as table:
        return pd.read_csv(table)


def published_daily() -> pd.DataFrame:
    """The daily equation that the Council printed on 31 December 2014."""
    return _published("council-daily.csv")


def published_hourly() -> pd.DataFrame:
    """The 24 hourly equations that the Council printed on 31 December 2014."""
    return _published("council-hourly.csv")


def given_table(table: pd.DataFrame, constants: list[str]) -> pd.DataFrame:
    """Vet a table of `term`, `coefficient` and, optionally, `std_error`.

    `constants` are the terms that it cannot do without.
    """
    table = table.rename(columns=lambda name: str(name).strip().lower())
    for column in ("term", "coefficient"):
        if column not in table:
            raise InputError(f"There is no column '{column}'. {suggest(column, table.columns)}")
    terms = [re.sub(r"\s", "", str(term)).upper() for term in table["term"]]
    values = pd.to_numeric(table["coefficient"], errors="coerce").to_numpy(float)
    for row, term in enumerate(terms):
        if not np.isfinite(values[row]):
            found = table["coefficient"].iloc[row]
            raise InputError(f"The coefficient of {term} is '{found}'. Give a number.")
        if term in terms[:row]:
            raise InputError(f"The term {term} stands twice. Remove one of its rows.")
    for constant in constants:
        if constant not in terms:
            raise InputError(f"The constant, {constant}, is missing. Add its row.")
    errors = pd.to_numeric(table.reindex(columns=["std_error"])["std_error"], errors="coerce")
    return coefficient_table(terms, values, errors.to_numpy(float), np.inf)


def given_daily(table: pd.DataFrame) -> pd.DataFrame:
    return given_table(table, [CONSTANT]).assign(estimator="given", is_used=True)


def given_hourly(table: pd.DataFrame) -> pd.DataFrame:
    constants = [hourly_term(hour, CONSTANT) for hour in range(1, 25)]
    given = given_table(table, constants)
    for term, bare in zip(given["term"], without_hour(given["term"]), strict=True):
        if not is_well_spelt(bare):
            raise InputError(
                f"'{term}' is not a known term. {suggest(term, published_hourly()['term'])}"
            )
    return given.assign(estimator="given", hour_ending=hours_of(given["term"]), centre=0.0)


def hourly_term(hour_ending: int, term: str) -> str:
    """`TR*C1` in the seventh hour's equation is `_07--TR_REG_07*C1`."""
    return f"_{hour_ending:02}--" + re.sub(r"\bTR\b", f"TR_REG_{hour_ending:02}", term)


def without_hour(terms: pd.Series) -> pd.Series:
    return terms.str.replace(r"^_\d\d--", "", regex=True)


def hours_of(terms: pd.Series) -> pd.Series:
    """The hour ending that each term belongs to; missing for a term that all hours share."""
    hours = pd.to_numeric(terms.str.extract(r"^_(\d\d)--")[0]).astype("Int64")
    for term in terms[hours.notna() & ~hours.between(1, 24)]:
        raise InputError(f"The term {term} names no hour. Hours run from _01 to _24.")
    return hours
