"""Days on which the meter shows what could be served, and not what was demanded.

A shed, a storm or a blackout leaves load far under what its weather and calendar give. So does a
holiday or a lockdown, which is real demand. The two are told apart by the calendar, by whether
other years do the same, and by whether load recovers. Sizes here are natural logarithms.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from weatheryears.demand.expected import Expectation
from weatheryears.demand.terms import holiday_days, spread_of
from weatheryears.forecaster import History

HELD_OUT = 0.01  # the share of days at each end of the temperatures that the first fits never see
EXTREME = 0.02
HARSH = 0.05
# The least shortfall, and the least number of the month's standard deviations.
WHOLE_DAY = 0.125, 6
EXTREME_DAY = 0.16, 4  # its expected load is extrapolated, but a shed is likely
BELOW_A_DAY_OFF = 0.04, 3
RECOVERY = 0.06, 3
DOUBTFUL = 0.1, 5
# The same for a day's worst four hours, in multiples of what one day in ten shows.
PART_HOURS = 4
PART_DAY = 0.27, 5
HARSH_PART_DAY = 0.18, 2.5
ABRUPT = 0.12  # within an hour
HOLIDAY_REACH = "9D"
RECOVERS_WITHIN_DAYS = 7
LONGEST_DAYS = 28
DISASTER = 0.5  # no lockdown is so deep


class Findings(NamedTuple):
    """Spans of dates, both ends included, and the grid of the load that was expected."""

    interrupted: list[tuple[pd.Timestamp, pd.Timestamp]]
    doubtful: list[tuple[pd.Timestamp, pd.Timestamp]]
    expected_mw: pd.DataFrame


def find_interruptions(history: History, suspect: pd.DatetimeIndex | None = None) -> Findings:
    """Days in `suspect` have hours that screening doubts: they are judged, but not learnt from."""
    expectation = Expectation(history)
    served = expectation.load_mw
    dates = pd.DatetimeIndex(served.index)
    rank = history.temperature_c.loc[dates].mean(axis=1).rank(pct=True)
    rarity = np.minimum(rank, 1 - rank)
    is_extreme = rarity <= EXTREME
    holiday = pd.Series(holiday_days(history.holidays, dates), dates)
    near_holiday = holiday.rolling(HOLIDAY_REACH, center=True).max() > 0
    trusted = pd.Series(~dates.isin([] if suspect is None else suspect), dates)
    learnt = trusted & (rarity > HELD_OUT)
    for joins in (learnt, trusted, None):
        expected = expectation.fit(learnt.to_numpy(float))
        least = expected.mul(np.exp(-expectation.above_the_lower_side()), axis=0)
        short = -np.log(served.sum(axis=1) / least.where(served.notna()).sum(axis=1))
        noise = short.groupby(dates.month).transform(spread_of)
        by_hour = -np.log(served / least)
        worst = _worst_part(by_hour)
        usual = worst.groupby(dates.month).transform("quantile", 0.9)
        if joins is not None:
            is_usual = (short < np.maximum(0.08, 3 * noise)) & ~(
                worst > np.maximum(0.14, 2 * usual)
            )
            # However low a holiday is, leaving it out would only make it look lower.
            learnt = joins & (holiday & ~is_extreme | is_usual)

    def beyond(size: pd.Series, limit: tuple[float, float], unit: pd.Series = noise) -> pd.Series:
        return size > np.maximum(limit[0], limit[1] * unit)

    # A day may be a day off that no calendar lists, and one near a holiday may be as quiet as that.
    calendar = expectation.calendar_effect()
    slack = calendar - calendar.rolling(HOLIDAY_REACH, center=True).min()
    slack += holiday * (calendar.rolling("29D", center=True).median() - calendar).clip(lower=0) / 2
    unexplained = (short - slack * near_holiday).where(short > 2 * _in_other_years(short), 0)
    whole = beyond(unexplained, WHOLE_DAY) & beyond(short - slack, BELOW_A_DAY_OFF)
    shed = short - (slack * near_holiday).clip(upper=0.04)
    whole |= is_extreme & beyond(shed, EXTREME_DAY, noise.clip(upper=spread_of(short)))

    fall = np.minimum(by_hour.diff(axis=1).abs(), 2 * np.log(served).diff(axis=1).abs())
    part = beyond(worst - slack * near_holiday, PART_DAY, usual)
    part |= (rarity <= HARSH) & (fall.max(axis=1) > ABRUPT) & beyond(worst, HARSH_PART_DAY, usual)

    certain = whole | part
    doubtful = beyond(unexplained, DOUBTFUL) & (short > slack)
    low = certain | doubtful | beyond(short, RECOVERY) | beyond(worst, (0.2, 4), usual)
    found = Findings([], [], expected)
    for days in runs_of(dates[low]):
        if certain[days].any() and (_recovers(short[days]) or is_extreme[days].mean() > 0.5):
            found.interrupted.append((days[0], days[-1]))
        elif (certain | doubtful)[days].any() and trusted[days].mean() > 0.5:
            found.doubtful.append((days[0], days[-1]))
    return found


def _worst_part(by_hour: pd.DataFrame) -> pd.Series:
    """Each day's highest median of consecutive hours, none of which is missing."""
    hours = by_hour.where(np.isfinite(by_hour)).to_numpy()
    medians = np.median(sliding_window_view(hours, PART_HOURS, axis=1), axis=2)
    return pd.DataFrame(medians, by_hour.index).max(axis=1)


def _lower_median(rows: pd.DataFrame) -> pd.Series:
    """Of each row's known values. pandas would take the rows one by one."""
    ordered = np.sort(np.column_stack([rows, np.full(len(rows), np.nan)]), axis=1)
    middle = np.maximum(rows.count(axis=1).to_numpy() - 1, 0) // 2
    return pd.Series(ordered[np.arange(len(rows)), middle], rows.index)


def _in_other_years(short: pd.Series) -> pd.Series:
    """The shortfall that most other years have within two days of each date."""
    dates = pd.DatetimeIndex(short.index)
    near = short.rolling("5D", center=True).max()
    by_year = near.groupby([dates.day_of_year, dates.year]).max().unstack()
    others = {year: _lower_median(by_year.drop(columns=year)) for year in by_year}
    places = pd.MultiIndex.from_arrays([dates.year, dates.day_of_year])
    return pd.concat(others).reindex(places).fillna(0).set_axis(dates)


def runs_of(dates: pd.DatetimeIndex) -> Iterator[pd.DatetimeIndex]:
    starts = np.flatnonzero(np.diff(dates) > pd.Timedelta(days=1)) + 1
    return (dates[run] for run in np.split(np.arange(len(dates)), starts) if len(run))


def _recovers(short: pd.Series) -> bool:
    """Lines are mended day by day, while a lockdown or a closed plant holds its level."""
    if len(short) <= RECOVERS_WITHIN_DAYS:
        return True
    if len(short) > LONGEST_DAYS and short.max() < DISASTER:
        return False
    early, late = np.array_split(short.to_numpy(), 2)
    return bool(np.median(late) < 0.7 * np.median(early))
