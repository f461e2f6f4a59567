"""Fit the thermal model: 24 ridge regressions of load in MW, once growth is divided out."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS, complete_years
from weatheryears.calendars.special_days import Events, weekend_days
from weatheryears.errors import quietly, warn
from weatheryears.history import DAYS_OF_A_YEAR_NEEDED
from weatheryears.thermal import inputs
from weatheryears.thermal.day_terms import EVENT, DayTerms, Terms, holiday_days, stack, weight_at
from weatheryears.thermal.growth import take_out_growth
from weatheryears.thermal.hours import fit_hours, refit_weather
from weatheryears.thermal.model import Grids, ThermalModel
from weatheryears.thermal.parts import LENDERS_OF_A_GUESS, MEASURED, REBUILT, completed
from weatheryears.thermal.weather.days import Days
from weatheryears.thermal.weather.equation import Equation
from weatheryears.thermal.weather.indices import on_days, temperature_indices, with_hours_rebuilt
from weatheryears.thermal.weather.others import other_indices
from weatheryears.thermal.weather.selection import try_variables, verdict_table
from weatheryears.thermal.weather.stations import USES, Stations, fit_weights, no_weights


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
    weather: Grids = None,
    stations_c: Grids = None,
    weekend: Collection[int] | None = None,
) -> ThermalModel:
    """Fit to a grid of load, NaN where it is missing, given the grid of the temperature record.

    `measured` says, by date or for the whole record, whether the hours were measured and not
    rebuilt from the day's extremes. `drivers` has a column of positive levels by date for each
    driver; those not in `elasticities` get an estimated one. `normal_years` default to the complete
    years up to the last one fitted.

    `weather` has a grid for any of "dew_point_c", "wind_m_s" and "sun_w_m2", NaN where it was not
    measured; each is kept if it helps. With a grid for each station in `stations_c`, their weights
    are fitted. `weekend` counts Monday as 0, and by default is that of the country of `holidays`.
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
    days_off = weekend_days(holidays, weekend)
    day_terms = DayTerms(timezone, holidays, seen, events or {}, dates[0], dates[-1], days_off)
    age, day_off = day_terms.age_years(dates), day_terms.day_off(dates)
    recency, places = weight_at(age), inputs.places_in(record, dates)
    calendar, level = _seen_terms(day_terms.calendar(dates)), day_terms.level(dates)
    # The level's terms enter each hour again, as the shape of the day drifts too.
    columns, penalty = stack(calendar | level)
    was_measured = measured[dates].to_numpy()
    trusts_hours = (
        dates[was_measured].day_of_year.nunique() >= DAYS_OF_A_YEAR_NEEDED
        and np.average(was_measured, weights=recency) >= 0.5
    )

    def days_under(grid: pd.DataFrame, others: Grids = None, rebuilt: bool = False) -> Days:
        if rebuilt or not trusts_hours:
            grid = with_hours_rebuilt(grid, measured, normal_years)
        indices = temperature_indices(grid) | other_indices(others or {}, grid)
        return Days(dates, on_days(indices, places), day_off, age)

    def without_growth(days: Days) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
        return take_out_growth(load, days, calendar, level, log_levels, elasticities or {})

    def trial(days: Days) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        with quietly():
            return columns, penalty, without_growth(days)[2], recency

    hours, weights = record, no_weights()
    if stations_c:
        stations = Stations(stations_c, record)
        weights = fit_weights(stations, dates, days_under, *trial(days_under(record)))
        hours = stations.blend(weights[USES].to_numpy().T)
    tried, verdicts = inputs.variables_to_try(weather or {}, dates)
    candidates = {name: grid for name, grid in (weather or {}).items() if name in tried}
    others = completed(candidates, record, measured, day_terms, LENDERS_OF_A_GUESS)
    days = days_under(hours, others)
    if tried:
        verdicts += try_variables(days, tried, *trial(days))
        others = {name: others[name] for name, is_kept, *_ in verdicts if is_kept}
        days = days.keeping(others)

    driver_table, log_level, target = without_growth(days)
    mean_mw = np.nanmean(np.abs(target), axis=0)
    by_term, slopes = fit_hours(columns, penalty, days.layout, target, recency)
    ramps = days.finish(days.layout.ramps, slopes, mean_mw)
    equations = {MEASURED if trusts_hours else REBUILT: ramps}
    if trusts_hours:
        rest = target - columns.T @ by_term
        if not was_measured.all():
            own = days.only(was_measured), rest[was_measured], recency[was_measured]
            equations[MEASURED] = refit_weather(*own, mean_mw)
        # Where it can, the second equation learns from the first and not from load, whose noise
        # would set the two apart on the few extreme days.
        taught = Equation(equations[MEASURED])(days.indices, dates).on(day_off, age)
        rest = np.where(was_measured[:, None], taught, rest)
        rebuilt = days_under(hours, others, rebuilt=True)
        equations[REBUILT] = refit_weather(rebuilt, rest, recency, mean_mw, was_measured)

    fitted_c = hours.loc[dates].to_numpy()[load.notna().to_numpy()]
    model = ThermalModel(
        day_terms=day_terms,
        calendar_mw=pd.DataFrame(by_term, index=[*calendar, *level], columns=HOURS),
        log_level=pd.Series(log_level, index=list(level)),
        elasticities=driver_table,
        equations=equations,
        normal_years=tuple(sorted(normal_years)),
        temperature_range_c=(float(fitted_c.min()), float(fitted_c.max())),
        statistics={},
        variables=verdict_table(verdicts),
        station_weights=weights,
    )
    fitted = model.predict(dates, record, measured, drivers, weather=weather, stations_c=stations_c)
    return replace(model, statistics=_statistics(load.to_numpy(), fitted.to_numpy()))


def _seen_terms(terms: Terms) -> Terms:
    for name, (values, _) in terms.items():
        if name.startswith(EVENT) and not values.any():
            warn(f"The event '{name.removeprefix(EVENT)}' is on no fitted day, so has no effect.")
    return {name: term for name, term in terms.items() if term[0].any()}


def _statistics(actual: np.ndarray, fitted: np.ndarray) -> dict[str, float]:
    known = np.isfinite(actual)
    load, error = actual[known], (fitted - actual)[known]
    base = np.maximum(np.abs(load), inputs.LEAST_SHARE * np.abs(load).mean())
    return {
        "days": float(len(actual)),
        "hours": float(known.sum()),
        "mape_pct": float(100 * np.mean(np.abs(error) / base)),
        "bias_pct": float(100 * error.sum() / load.sum()),
        "rmse_mw": float(np.sqrt(np.mean(error**2))),
        "r_squared": float(1 - np.mean(error**2) / load.var()) if load.var() else np.nan,
    }
