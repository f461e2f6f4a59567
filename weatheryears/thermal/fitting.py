"""Fit the thermal model: 24 ridge regressions of load in MW, once growth is divided out."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from weatheryears.calendars.clock import HOURS, complete_years
from weatheryears.calendars.special_days import Events
from weatheryears.errors import warn
from weatheryears.history import DAYS_OF_A_YEAR_NEEDED, daily_mean
from weatheryears.thermal import inputs
from weatheryears.thermal.day_terms import EVENT, FREE, DayTerms, Terms, holiday_days, weight_at
from weatheryears.thermal.growth import DailyRegression, fit_elasticities, log_driver_effect
from weatheryears.thermal.model import ThermalModel
from weatheryears.thermal.parts import MEASURED, REBUILT
from weatheryears.thermal.ridge import huber_weights, solve_ridge
from weatheryears.thermal.weather import curves
from weatheryears.thermal.weather.curves import Ramp
from weatheryears.thermal.weather.equation import Equation
from weatheryears.thermal.weather.indices import (
    Indices,
    on_days,
    temperature_indices,
    with_hours_rebuilt,
)

# Peaks decide a study, so a day's weight rises over the highest fifth of an hour's loads.
PEAK_WEIGHTS = (0.8, 1.0), (1.0, 2.0)
GREATEST_STRETCH = 1.25


@dataclass(frozen=True)
class _Days:
    """The fitted days, with everything about them that multiplies a ramp."""

    dates: pd.DatetimeIndex
    indices: Indices
    day_off: np.ndarray
    age_years: np.ndarray

    def only(self, days: np.ndarray) -> "_Days":
        indices = on_days(self.indices, days)
        return _Days(self.dates[days], indices, self.day_off[days], self.age_years[days])

    def design(self, ramps: list[Ramp]) -> np.ndarray:
        """An array of hours by ramps by days."""
        times = curves.season_waves(self.dates)
        times |= {curves.DAY_OFF: self.day_off, curves.AGE: self.age_years}
        design = np.empty((24, len(ramps), len(self.dates)))
        for i, ramp in enumerate(ramps):
            design[:, i] = ramp.degrees(self.indices).T * times[ramp.times]
        return design

    def finish(self, ramps: list[Ramp], slopes: np.ndarray, mean_mw: np.ndarray) -> list[Ramp]:
        """The fitted ramps, with their tail."""
        fitted = curves.with_slopes(ramps, slopes)
        sloping = [ramp for ramp in fitted if ramp.index != curves.OFFSET]
        today = Equation(sloping)(self.indices, self.dates)
        weather_mw = today.on(self.day_off, np.zeros(len(self.dates)))
        return fitted + curves.tail_ramps(self.indices, weather_mw, mean_mw)


def fit_thermal(
    load_mw: pd.DataFrame,
    temperature_c: pd.DataFrame,
    measured: pd.Series | bool,
    *,
    timezone: str,
    holidays: str | None = None,
    events: Events | None = None,
    drivers: pd.DataFrame | None = None,
    elasticities: Mapping[str, float] | None = None,
    normal_years: Collection[int] | None = None,
) -> ThermalModel:
    """Fit to a grid of load, NaN where it is missing, given the grid of the temperature record.

    `measured` says, by date or for the whole record, whether the hours were measured and not
    rebuilt from the day's extremes. `drivers` has a column of positive levels by date for each
    driver; those not in `elasticities` get an estimated one. `normal_years` default to the complete
    years up to the last one fitted.
    """
    record, measured = inputs.temperature_record(temperature_c, measured)
    load = inputs.usable_load(load_mw, record)
    dates = pd.DatetimeIndex(load.index)
    drivers = pd.DataFrame() if drivers is None else drivers
    inputs.check_elasticities(elasticities or {}, drivers)
    log_levels = inputs.log_drivers(drivers, drivers.columns, dates)
    if normal_years is None:
        normal_years = [year for year in complete_years(record[0]) if year <= dates[-1].year]
    seen = tuple(sorted(holiday_days(holidays, dates)))
    day_terms = DayTerms(timezone, holidays, seen, events or {}, dates[0], dates[-1])
    age = day_terms.age_years(dates)
    recency = weight_at(age)

    def days_under(grid: pd.DataFrame) -> _Days:
        indices = on_days(temperature_indices(grid), inputs.places_in(grid, dates))
        return _Days(dates, indices, day_terms.day_off(dates), age)

    was_measured = measured[dates].to_numpy()
    trusts_hours = (
        dates[was_measured].day_of_year.nunique() >= DAYS_OF_A_YEAR_NEEDED
        and np.average(was_measured, weights=recency) >= 0.5
    )
    rebuilt_days = days_under(with_hours_rebuilt(record, measured, normal_years))
    days = days_under(record) if trusts_hours else rebuilt_days

    calendar = _seen_terms(day_terms.calendar(dates))
    level = day_terms.level(dates)
    ramps, ramp_penalty, not_negative = curves.lay_out_ramps(days.indices)
    weather = days.design(ramps)

    columns, penalty = _stack(calendar)
    daily = DailyRegression(
        np.log(daily_mean(load_mw)[dates].to_numpy()),
        np.vstack([columns, weather.mean(axis=0)]),
        block_diag(penalty, ramp_penalty),
    )
    driver_table = fit_elasticities(daily, log_levels, elasticities or {})
    driven = log_driver_effect(driver_table, log_levels)
    log_level = daily.fit(level, driven, recency)[0]
    target = load.to_numpy() / np.exp(driven + log_level @ _stack(level)[0])[:, None]
    mean_mw = np.nanmean(target, axis=0)

    # The level's terms enter each hour again, as the shape of the day drifts too.
    columns, penalty = _stack(calendar | level)
    coefficients = _fit_hours(
        columns, weather, target, recency, block_diag(penalty, ramp_penalty), not_negative
    )
    by_term, slopes = coefficients[: len(columns)], coefficients[len(columns) :]
    equations = {MEASURED if trusts_hours else REBUILT: days.finish(ramps, slopes, mean_mw)}
    if trusts_hours:
        rest = target - columns.T @ by_term
        if not was_measured.all():
            own = days.only(was_measured), rest[was_measured], recency[was_measured]
            equations[MEASURED] = _refit_weather(*own, mean_mw)
        # Where it can, the second equation learns from the first and not from load, whose noise
        # would set the two apart on the few extreme days.
        taught = Equation(equations[MEASURED])(days.indices, dates).on(days.day_off, age)
        rest = np.where(was_measured[:, None], taught, rest)
        equations[REBUILT] = _refit_weather(rebuilt_days, rest, recency, mean_mw, was_measured)

    if driver_table.empty:
        warn(
            f"With no driver, the thermal model's forecast is flat at the level of "
            f"{dates[-1]:%B %Y}. Add a driver, or a layer, for growth."
        )
    fitted_c = record.loc[dates].to_numpy()[load.notna().to_numpy()]
    model = ThermalModel(
        day_terms=day_terms,
        calendar_mw=pd.DataFrame(by_term, index=[*calendar, *level], columns=HOURS),
        log_level=pd.Series(log_level, index=list(level)),
        elasticities=driver_table,
        equations=equations,
        normal_years=tuple(sorted(normal_years)),
        temperature_range_c=(float(fitted_c.min()), float(fitted_c.max())),
        statistics={},
    )
    fitted = model.predict(dates, record, measured, drivers)
    return replace(model, statistics=_statistics(load.to_numpy(), fitted.to_numpy()))


def _seen_terms(terms: Terms) -> Terms:
    for name, (values, _) in terms.items():
        if name.startswith(EVENT) and not values.any():
            warn(f"The event '{name.removeprefix(EVENT)}' is on no fitted day, so has no effect.")
    return {name: term for name, term in terms.items() if term[0].any()}


def _stack(terms: Terms) -> tuple[np.ndarray, np.ndarray]:
    """A row for each term, and the penalty matrix."""
    values, penalties = zip(*terms.values(), strict=True)
    return np.array(values, float), np.diag(penalties)


def _fit_hours(
    columns: np.ndarray,
    weather: np.ndarray,
    target: np.ndarray,
    recency: np.ndarray,
    penalty: np.ndarray,
    not_negative: np.ndarray,
) -> np.ndarray:
    """Coefficients by term and hour, those of `columns` first and then the weather's."""
    signed = np.concatenate([np.zeros(len(columns), bool), not_negative])
    coefficients = np.empty((len(signed), 24))
    for hour in HOURS:
        design, load = np.vstack([columns, weather[hour]]), target[:, hour]
        known, weights = np.nan_to_num(load), recency * np.isfinite(load)
        first = solve_ridge(design, known, weights, penalty, signed) @ design
        # Ranked by fitted load: ranking by actual load would favour days with positive errors.
        rank = first.argsort(kind="stable").argsort() / len(first)
        weights *= huber_weights(load - first) * np.interp(rank, *PEAK_WEIGHTS)
        coefficients[:, hour] = solve_ridge(design, known, weights, penalty, signed)
    return coefficients


def _refit_weather(
    days: _Days,
    rest_mw: np.ndarray,
    recency: np.ndarray,
    mean_mw: np.ndarray,
    match_on: np.ndarray | None = None,
) -> list[Ramp]:
    """The weather's part for one kind of hours, fitted to what the calendar leaves.

    A regression on less information has less spread, and so lower peaks. Given `match_on`, its
    slopes are stretched until it has the seasonal mean and the spread of `rest_mw` on those days.
    """
    ramps, penalty, not_negative = curves.lay_out_ramps(days.indices)
    offsets = curves.offset_ramps()
    seasons, weather = days.design(offsets)[0], days.design(ramps)
    penalty = block_diag(np.diag([FREE] + [1.0] * (len(offsets) - 1)), penalty)
    found = _fit_hours(seasons, weather, rest_mw, recency, penalty, not_negative)
    if match_on is not None:
        slopes, root = found[len(offsets) :], np.sqrt(recency[match_on])[:, None]
        basis = seasons.T[match_on] * root
        wanted, own = (
            mw[match_on] * root for mw in (rest_mw, np.einsum("hrd,rh->dh", weather, slopes))
        )
        spreads = [
            np.linalg.norm(mw - basis @ np.linalg.lstsq(basis, mw)[0], axis=0)
            for mw in (wanted, own)
        ]
        stretch = np.clip(spreads[0] / np.maximum(spreads[1], 1e-9), 1, GREATEST_STRETCH)
        found = np.vstack([np.linalg.lstsq(basis, wanted - stretch * own)[0], stretch * slopes])
    return days.finish(offsets + ramps, found, mean_mw)


def _statistics(actual: np.ndarray, fitted: np.ndarray) -> dict[str, float]:
    known = np.isfinite(actual)
    load, error = actual[known], (fitted - actual)[known]
    return {
        "days": float(len(actual)),
        "hours": float(known.sum()),
        "mape_pct": float(100 * np.mean(np.abs(error) / load)),
        "bias_pct": float(100 * error.sum() / load.sum()),
        "rmse_mw": float(np.sqrt(np.mean(error**2))),
        "r_squared": float(1 - np.mean(error**2) / load.var()) if load.var() else np.nan,
    }
