"""Giving each station the days that it lacks from a reanalysis, and saying how well that works."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import seasonal_basis
from weatheryears.errors import InputError, warn
from weatheryears.temperature.reanalysis.downscaling import (
    covers_the_seasons,
    downscale,
    hours_of,
    stretch,
)
from weatheryears.temperature.reanalysis.errors import corrections_made, errors_left_out
from weatheryears.temperature.stations import Observed, Station, all_dates, observe

LEAST_LIKENESS = 0.6
YEARS_LEARNT = 15  # the latest, in which the station stood where it stands now


@dataclass(frozen=True)
class Extension:
    """How a station was extended. `errors` is by measure, `corrections` by month and hour."""

    station: str
    reanalysis: str
    learnt: pd.DatetimeIndex
    supplied: pd.DatetimeIndex
    errors: pd.DataFrame
    corrections: pd.DataFrame


def _likeness(one: pd.Series, other: pd.Series) -> float:
    """The correlation of departures from the season; NaN if the two share too few days."""
    both = pd.concat([one, other], axis=1).dropna()
    if not covers_the_seasons(dates := pd.DatetimeIndex(both.index)):
        return np.nan
    season = seasonal_basis(dates, 2)
    away = both.to_numpy() - season @ np.linalg.lstsq(season, both.to_numpy())[0]
    return float(np.corrcoef(away.T)[0, 1])


def _days_to_learn(own: Observed, other: Observed, last_fitted_year: int | None) -> np.ndarray:
    """Days after the fitted years are left out if they can be, so that new ones change nothing."""
    dates = pd.DatetimeIndex(own.mean.index)
    has_hours = (own.hours[0].notna() & other.level.notna()).to_numpy()
    shared = (own.level.notna() & other.level.notna()).to_numpy()
    early = dates.year <= (last_fitted_year or dates[-1].year)
    if covers_the_seasons(dates[shared & early]):
        shared, has_hours = shared & early, has_hours & early
    recent = dates.year.isin(dates.year[shared].unique()[-YEARS_LEARNT:])
    return shared & (recent | has_hours & ~(has_hours & recent).any())


def _joined(
    station: Station, own: Observed, estimate: Observed, has_hours: pd.Series, lacks: pd.Series
) -> Station:
    """The station with the days `lacks` estimated, and with hours wherever it can have any."""
    level = (own.mean - estimate.mean).fillna(0)
    low, high = (own.tmin - estimate.tmin).fillna(level), (own.tmax - estimate.tmax).fillna(level)
    fitted = stretch(estimate.hours.to_numpy(), low.to_numpy(), high.to_numpy())
    wanted = has_hours & (lacks | own.level.notna())
    hours = own.hours.fillna(pd.DataFrame(fitted, own.hours.index).where(wanted, axis=0))
    days = pd.DataFrame({"tmin_c": own.tmin, "tmax_c": own.tmax, "tmean_c": own.mean})
    guessed = np.column_stack([estimate.tmin, estimate.tmax, estimate.mean])
    # Only what the station itself reports, so that a day's mean is defined alike in all years.
    days.loc[lacks] = np.where(days.notna().any(), guessed, np.nan)[lacks]
    return replace(station, daily=days, hourly=hours, estimated=pd.DatetimeIndex(days.index[lacks]))


def _choose(station: Station, lenders: Sequence[Station], likeness: pd.Series) -> Station | None:
    """The station's own reanalysis, or else the likest of those that stand alone."""
    for own in (lender for lender in lenders if lender.beside == station.name):
        if np.isnan(likeness[own.name]):
            raise InputError(
                f"Station '{station.name}' and its reanalysis share less than a year of days, too "
                "few to correct one to the other by season. Start the reanalysis sooner, supply "
                "more measured days, or remove the measured source to use the reanalysis as it is."
            )
        if likeness[own.name] < LEAST_LIKENESS:
            raise InputError(
                f"Station '{station.name}' and its reanalysis do not have the same weather: their "
                f"days correlate at only {likeness[own.name]:.2f}. Check the dates of both, and "
                "the station's `latitude` and `longitude`, where south and west are negative."
            )
        return own
    alike = [one for one in lenders if not one.beside and likeness[one.name] >= LEAST_LIKENESS]
    return max(alike, key=lambda one: likeness[one.name], default=None)


def extend_stations(
    stations: Sequence[Station], last_fitted_year: int | None = None
) -> tuple[list[Station], list[Extension]]:
    """Each measured station that has weight, completed from a reanalysis that has none."""
    lenders = [s for s in stations if s.is_reanalysis and not any(s.weights)]
    measured = [s for s in stations if not s.is_reanalysis]
    if not lenders or not any(any(s.weights) for s in measured):
        return list(stations), []
    dates = all_dates(stations)
    seen = {station.name: observe(station, dates) for station in stations}
    extended, extensions = {}, []
    for station in (s for s in measured if any(s.weights)):
        own = seen[station.name]
        likeness = pd.Series({name: _likeness(own.level, o.level) for name, o in seen.items()})
        if not (lender := _choose(station, lenders, likeness)):
            continue
        other = seen[lender.name]
        hours, learn = hours_of(other), _days_to_learn(own, other, last_fitted_year)
        estimate = downscale(own, hours, learn)
        lacks = own.level.isna() & estimate.mean.notna()
        if not lender.beside:
            # A borrowed reanalysis may be far off, and a neighbour then fills a gap better.
            for near in measured:
                if near is not station and likeness[near.name] > likeness[lender.name]:
                    lacks &= seen[near.name].level.isna() | (dates < own.level.first_valid_index())
        extended[station.name] = _joined(station, own, estimate, other.hours[0].notna(), lacks)
        errors, made = errors_left_out(own, hours, learn), corrections_made(hours, estimate.hours)
        extensions.append(
            Extension(station.name, lender.name, dates[learn], dates[lacks], errors, made)
        )
    used = {extension.reanalysis for extension in extensions}
    for lender in (one for one in lenders if not one.beside and one.name not in used):
        warn(
            f"The reanalysis '{lender.name}' extends no station. It must share a year of days with "
            "a measured station that has weight, have like weather, and suit it better than any "
            "other reanalysis. Check its years and its place."
        )
    return [extended.get(station.name, station) for station in stations], extensions
