"""Stretches of days at a level that neither season, growth nor weather explains."""

from itertools import pairwise

import numpy as np
import pandas as pd

from weatheryears.errors import warn
from weatheryears.screening.jumps import SMALLEST_JUMP, Jumps, robust_sigma

# Multiples of the expected load. Heat and cold have raised a day's mean by two thirds.
HIGHEST, LOWEST = 1.9, 0.6
LEVEL_SIGMAS = 6
OPEN_GAP_HOURS = 72
DAYS_FOR_SEASONS = 330
DAYS_FOR_TREND = 3 * 365
WEATHER_DAYS = 45
LASTING_STEP = np.log(1.4)
LARGE_JUMP = np.log(1.22)
LASTING_DAYS = 90


def _design(dates: pd.DatetimeIndex, temperature: pd.Series | None, trend: bool) -> np.ndarray:
    columns = [dates.day_of_week == 5, dates.day_of_week == 6]
    if dates.day_of_year.nunique() >= DAYS_FOR_SEASONS:
        angle = 2 * np.pi * dates.day_of_year.to_numpy() / 365.25
        columns += [wave(n * angle) for n in (1, 2, 3) for wave in (np.sin, np.cos)]
    if trend:
        columns.append((dates - dates.mean()).days / 3652.5)
    if temperature is not None:
        celsius = temperature.reindex(dates).to_numpy(float)
        if np.isfinite(celsius).mean() > 0.9:
            celsius = pd.Series(celsius).interpolate(limit_direction="both").to_numpy()
            columns += [np.maximum(14 - celsius, 0) / 10, np.maximum(celsius - 18, 0) / 10]
    return np.column_stack(columns).astype(float)


def _expected(days: pd.Series, stretch: np.ndarray, temperature: pd.Series | None) -> pd.Series:
    """A robust fit at the level of most days. `stretch` numbers the spans between jumps.

    Each long stretch has a level of its own in the fit, or a wrong one would pass for growth.
    """
    lengths = np.bincount(stretch)
    own = stretch[:, None] == np.flatnonzero(lengths >= LASTING_DAYS)
    levels = np.column_stack([np.ones(len(days)), own])
    terms = _design(pd.DatetimeIndex(days.index), temperature, lengths.max() >= DAYS_FOR_TREND)
    design, level = np.column_stack([levels, terms]), days.to_numpy()
    miss = level - np.median(level)
    for _ in range(20):  # least absolute deviations, by reweighting
        weights = np.maximum(np.abs(miss), 0.01) ** -0.5
        fit = np.linalg.lstsq(design * weights[:, None], level * weights, rcond=None)[0]
        miss = level - design @ fit
    offsets = levels @ fit[: levels.shape[1]]
    return days - miss - offsets + np.quantile(offsets, 0.5, method="nearest")


def _breaks(jumps: Jumps, least: float, hours: int) -> np.ndarray:
    """Places where load jumps by `least` and that many `hours` on either side bear it out."""
    found = []
    for place in np.flatnonzero(np.abs(jumps.change) > least):
        before, after = jumps.level[max(place - hours, 0) : place], jumps.level[place:][:hours]
        if (np.median(after) - np.median(before)) / jumps.change[place] > 0.45:
            found.append(place)
    return np.array(found, int)


def _is_wrong(edges: np.ndarray, away: float, beside: np.ndarray, hours: int, noise: float) -> bool:
    """Judge a stretch that lies `away` from expected load, while its neighbours lie `beside`.

    `edges` are how far it stands above the hour before it and the hour after it; NaN if unseen.
    """
    seen = edges[np.isfinite(edges)]
    if not seen.size or seen[0] * seen[-1] < 0:
        return False
    direction, size = np.sign(seen[0]), np.abs(seen)
    if seen.size == 1:
        return bool(away * direction > max(0.6 * size[0], LASTING_STEP, 3 * noise))
    if size.min() < size.max() / 2.5:
        return False
    if hours > 24 * WEATHER_DAYS or size.min() < LARGE_JUMP:
        # A hard winter lifts a whole season by a tenth.
        return bool(away * direction > max(size.mean() / 2, SMALLEST_JUMP))
    # Weather can hide a short stretch's level, but not its edges. It is sound only if it is the
    # gap between two faults.
    return bool(
        away * direction > (-beside * direction).min() or (np.abs(beside) < size.min() / 3).any()
    )


def wrong_levels(jumps: Jumps, temperature: pd.Series | None, tell_steps: bool) -> np.ndarray:
    """Large jumps are paired first by themselves, so that a small one cannot come between."""
    large = _breaks(jumps, max(LARGE_JUMP, 1.4 * jumps.threshold), 8)
    every = _breaks(jumps, 0.8 * jumps.threshold, 24)
    flagged, miss = _judge_stretches(jumps, every, temperature)
    if large.size:
        flagged |= _judge_stretches(jumps, large, temperature)[0]
    if tell_steps:
        _warn_of_steps(jumps, every, miss, flagged)
    return flagged


def _judge_stretches(
    jumps: Jumps, breaks: np.ndarray, temperature: pd.Series | None
) -> tuple[np.ndarray, np.ndarray]:
    """Which hours are at a wrong level, and how far each lies from the expected one."""
    dates = jumps.local.normalize()
    # Where a jump is hidden in a gap, the levels on either side still show it.
    apart = np.abs(np.diff(jumps.level, prepend=jumps.level[0])) > jumps.threshold
    steps = np.union1d(breaks, np.flatnonzero(np.isnan(jumps.change) & apart))
    stretch = pd.Series(np.searchsorted(steps, np.arange(len(dates)), side="right"))
    days = pd.Series(jumps.level).groupby(dates).median()
    expected = _expected(days, stretch.groupby(dates).last().to_numpy(), temperature)
    miss, daily = jumps.level - expected[dates].to_numpy(), days - expected

    # By month, since the spread of a winter-peaking load is far wider in winter.
    spread = 1.4826 * daily.abs().groupby(days.index.month).transform("median")
    high = daily > np.maximum(np.log(HIGHEST), LEVEL_SIGMAS * spread)
    low = daily < np.minimum(np.log(LOWEST), -LEVEL_SIGMAS * spread)
    flagged = (high | low)[dates].to_numpy() & (np.abs(miss) > np.abs(daily[dates].to_numpy()) / 2)

    gaps = np.flatnonzero(np.diff(jumps.hours) > OPEN_GAP_HOURS) + 1
    spans = list(pairwise(np.unique(np.r_[0, steps, gaps, len(miss)])))
    aways = np.array([0, *(np.median(miss[first:stop]) for first, stop in spans), 0])
    size = dict(zip(breaks, jumps.change[breaks], strict=True))
    noise = robust_sigma(np.diff(daily.to_numpy()))
    for n, (first, stop) in enumerate(spans, 1):
        edges = np.array([size.get(first, np.nan), -size.get(stop, np.nan)])
        wrong = _is_wrong(edges, aways[n], aways[[n - 1, n + 1]], stop - first, noise)
        # Between two edges the level is one, though only some of its days pass the bounds.
        wrong = wrong or flagged[first:stop].mean() > 0.5
        if wrong and stop - first <= 0.51 * len(miss):
            flagged[first:stop] = True
    return flagged, miss


def _warn_of_steps(jumps: Jumps, breaks: np.ndarray, miss: np.ndarray, flagged: np.ndarray) -> None:
    span = 24 * LASTING_DAYS
    for place in breaks[(breaks >= span // 3) & (breaks <= len(miss) - span // 3)]:
        before, after = slice(max(place - span, 0), place), slice(place, place + span)
        step = np.median(miss[after]) - np.median(miss[before])
        lasts = 0.5 < step / jumps.change[place] < 2 and abs(step) > 0.1
        if lasts and not flagged[max(place - 240, 0) : place + 240].any():
            warn(
                f"Load steps by {np.expm1(step):+.0%} on {jumps.local[place]:%Y-%m-%d}, for a "
                "month or more. Both sides are used. If the system changed, name it in `events`."
            )
