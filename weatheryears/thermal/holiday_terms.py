"""Each holiday's own depth, on whichever day it falls, and the days around it.

Stored models name their terms, so a term may be added here but never changed or removed.
"""

import re
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from weatheryears.calendars.special_days import IN_LIEU, holidays_of_year, weekends_worked

# A term's name with its value on each date and its ridge penalty. A penalty of p pulls the
# coefficient towards zero as hard as p recent days that showed no effect.
Terms = dict[str, tuple[np.ndarray, float]]

WEEKEND_SHARE = 0.9  # of a holiday's own depth: a weekend has less load left to lose
FESTIVAL_DAYS = 3  # so many holidays in one break empty the factories for longer than they last
# Decreed days that join up any festival, and so have no depth of their own to give it.
NAMELESS = re.compile(r"day off|((temporary|special|bridge) )?public holiday", re.IGNORECASE)
FADING_DAYS = 4, 10
END_OF_RAMADAN, RAMADAN_DAYS = "Eid al-Fitr", 29
REACH = pd.Timedelta(days=45)


def days_by_holiday(holidays: str | None, dates: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    """The days of each holiday among `dates`, those observed in its place included."""
    days: dict[str, np.ndarray] = {}
    for name, on in _listed_days(holidays, dates):
        holiday = IN_LIEU.sub("", name)
        days[holiday] = on | days.get(holiday, False)
    return days


def _listed_days(holidays: str | None, dates: pd.DatetimeIndex) -> Iterator[tuple[str, np.ndarray]]:
    days = dates.to_numpy().astype("datetime64[D]")
    for year in np.unique(dates.year) if holidays else ():
        for day, name in holidays_of_year(holidays, int(year)):
            if (on := days == np.datetime64(day)).any():
                yield name, on


def holiday_terms(
    holidays: str | None, seen: Collection[str], weekend: Collection[int], dates: pd.DatetimeIndex
) -> Terms:
    """Only the `seen` holidays count.

    All that holidays share is the working day that they take away. A shared depth would spread
    from a great festival to a minor holiday, wherever the fit has not seen that one.
    """
    if not holidays or not seen:
        return {}
    span = pd.date_range(dates.min() - REACH, dates.max() + REACH)
    listed = days_by_holiday(holidays, span)
    days = {name: listed.get(name, np.zeros(len(span), bool)) for name in seen}
    holiday = np.any(list(days.values()), axis=0)
    midweek = ~np.isin(span.day_of_week, list(weekend))
    after, before = (np.roll(holiday & midweek, k) for k in (1, -1))
    is_bridge = (after & np.roll(~midweek, -1) | before & np.roll(~midweek, 1)) & midweek
    moved = [on for name, on in _listed_days(holidays, span) if IN_LIEU.search(name)]
    in_lieu = holiday & np.any(moved, axis=0)
    worked = weekends_worked(holidays, span)
    terms: Terms = {
        "holiday on a weekday": (holiday & midweek, 0.03),
        "holiday at a weekend": (holiday & ~midweek, 100.0),
        "holiday observed in lieu": (in_lieu, 0.3),
        "workday after a holiday": (after & midweek & ~holiday, 0.3),
        "workday before a holiday": (before & midweek & ~holiday, 0.3),
        "weekend after a holiday": (after & ~midweek, 0.3),
        "weekend before a holiday": (before & ~midweek, 0.3),
        "bridge day": (is_bridge & ~holiday, 0.3),
        "weekend day worked in lieu": (worked, 0.3),
    }
    for name, on in days.items():
        yesterday, tomorrow, proper = np.roll(on, 1), np.roll(on, -1), on & ~in_lieu
        terms[f"{name}: on any day"] = on * np.where(midweek, 1, WEEKEND_SHARE), 0.03
        terms[f"{name}: on a weekday"] = on & midweek, 1.0
        terms[f"{name}: at a weekend"] = on & ~midweek, 1.0
        terms[f"{name}: in lieu"] = on & in_lieu, 0.3
        terms[f"{name}: first of its days"] = proper & tomorrow & ~yesterday, 1.0
        terms[f"{name}: last of its days"] = proper & yesterday & ~tomorrow, 1.0
        terms[f"{name}: day after"] = yesterday & ~holiday, 1.0
        terms[f"{name}: day before"] = tomorrow & ~holiday, 1.0
    named = {name: on for name, on in days.items() if not NAMELESS.fullmatch(name)}
    proper = np.any([np.zeros(len(span), bool), *named.values()], axis=0) & ~in_lieu
    terms |= _festivals(named, proper, holiday | ~midweek & ~worked) | _ramadan(days)
    places = span.get_indexer(dates)
    return {name: (values[places], penalty) for name, (values, penalty) in terms.items()}


def _festivals(days: dict[str, np.ndarray], proper: np.ndarray, off: np.ndarray) -> Terms:
    """A long break is deep on all its days, and load sinks before it and recovers slowly."""
    runs = np.flatnonzero(np.diff(off, prepend=False, append=False)).reshape(-1, 2)
    breaks = [slice(*run) for run in runs if proper[slice(*run)].sum() >= FESTIVAL_DAYS]
    terms: Terms = {}
    for name, on in days.items():
        within = np.zeros(len(on), bool)
        for run in breaks:
            within[run] = on[run].any()
        terms[f"{name}: all its festival"] = within, 0.2
        for side, step in ("after", 1), ("before", -1):
            away = _days_since(within[::step])[::step]
            for reach in FADING_DAYS:
                fading = np.maximum(0, 1 - (away - 1) / reach) * ~within
                terms[f"{name}: {reach} days {side} its festival"] = fading, 0.5
    return terms


def _ramadan(days: dict[str, np.ndarray]) -> Terms:
    """The month of fasting moves meals and work, and comes eleven days sooner each year."""
    eids = [on for name, on in days.items() if name.startswith(END_OF_RAMADAN)]
    if not eids:
        return {}
    until = _days_since(np.any(eids, axis=0)[::-1])[::-1]
    return {"Ramadan": ((until >= 1) & (until <= RAMADAN_DAYS), 5.0)}


def _days_since(on: np.ndarray) -> np.ndarray:
    places = np.arange(len(on))
    return places - np.maximum.accumulate(np.where(on, places, -np.inf))
