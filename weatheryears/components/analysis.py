"""What is the trend under the weather, and when did it break? Selukar's models, as tables."""

import numpy as np
import pandas as pd
from scipy import stats

from weatheryears.components.breaks import find_breaks
from weatheryears.components.electricity import (
    AIRLINE_LAGS,
    airline,
    basic_structural,
    covers_two_years,
    load_regressions,
)
from weatheryears.components.events import load_breaks
from weatheryears.components.fit import ComponentsFit
from weatheryears.components.state_space.system import first_full_run
from weatheryears.errors import warn
from weatheryears.history import daily_mean

HELD_BACK_DAYS = 60
MIN_FITTED_DAYS = 120
LONGEST_FILLED_HOURS = 3
SHIFT_LENGTHS = (1, 7, 14, 28, 56)
MAX_BREAKS = 30
# The chance that a history without breaks is given one, if the model's assumptions hold.
FALSE_ALARM = 0.05


def analyze_components(
    load: pd.DataFrame,
    temperature: pd.Series | None = None,
    holidays: str | None = None,
    max_days: int = 2922,
) -> dict[str, pd.DataFrame]:
    """Compare the two models on the daily means of the grid `load`, then search it for breaks.

    `temperature` is each date's mean. The latest `max_days` dates are used, eight years by
    default. Returns `component_models`, `daily_components` and `load_breaks`, or nothing, with a
    `StudyWarning`, if there are under 180 days.
    """
    daily = daily_means(load)
    used = _usable(daily, max_days)
    if used is None:
        warn(
            f"Unobserved components are skipped: they need {MIN_FITTED_DAYS} days of varying load "
            f"that begin with {AIRLINE_LAGS.longest} in a row, and {HELD_BACK_DAYS} more to hold "
            f"back. There are {daily.count()} in all."
        )
        return {}
    if temperature is not None:
        temperature = temperature.dropna()
        both = _usable(daily.where(daily.index.isin(temperature.index)), max_days)
        if both is None or np.ptp(temperature.reindex(both.index).dropna()) == 0:
            warn(
                "Unobserved components leave temperature out, so the trend includes the weather: "
                f"they need {MIN_FITTED_DAYS + HELD_BACK_DAYS} days with both load and a varying "
                "temperature."
            )
            temperature = None
        else:
            used = both
    if used.count() < daily.count():
        warn(
            f"Unobserved components use {used.count()} of the {daily.count()} days with load, from "
            f"{used.index[0]:%Y-%m-%d} to {used.index[-1]:%Y-%m-%d}. Breaks on other days are not "
            "listed."
        )
    if not covers_two_years(used.dropna().index):
        warn(
            "The unobserved components' trend includes the seasons, and a listed shift may be "
            "seasonal: telling them apart needs two years of load."
        )

    regressions = load_regressions(used, temperature, holidays, HELD_BACK_DAYS)
    fits = {
        model.__name__: model(used, regressions, HELD_BACK_DAYS).fit()
        for model in (basic_structural, airline)
    }
    whole = basic_structural(used, load_regressions(used, temperature, holidays))
    # Bonferroni's bound for an outlier and a shift on each day. Ramps of neighbouring days and
    # lengths are nearly the same test, and add little.
    threshold = stats.norm.isf(FALSE_ALARM / 2 / (2 * used.count()))
    breaks, final = find_breaks(
        whole.fit(start=fits["basic_structural"]), threshold, MAX_BREAKS, SHIFT_LENGTHS, margin=7
    )
    if len(breaks) == MAX_BREAKS:
        warn(f"Only the {MAX_BREAKS} strongest outliers and level shifts are listed.")

    forecasts = {name: fit.forecast()["estimate"] for name, fit in fits.items()}
    components = _daily_components(daily.loc[used.index], final, temperature)
    for name, forecast in forecasts.items():
        components[f"{name}_forecast_mw"] = forecast.where(used.notna())
    return {
        "component_models": pd.DataFrame(
            [_comparison(name, fit, forecasts[name]) for name, fit in fits.items()]
        ),
        "daily_components": components.rename_axis("date").reset_index(),
        "load_breaks": load_breaks(breaks, components["trend_mw"]),
    }


def daily_means(load: pd.DataFrame) -> pd.Series:
    """Each date's mean. A day that lacks a few hours has them interpolated; a worse one is NaN."""
    means = daily_mean(load, LONGEST_FILLED_HOURS)
    return means.where(load.isna().sum(axis=1) <= LONGEST_FILLED_HOURS)


def _usable(daily: pd.Series, max_days: int) -> pd.Series | None:
    """The latest stretch that both models can start on, so that their likelihoods compare."""
    recent = daily.loc[: daily.last_valid_index()].tail(max_days)
    first = first_full_run(recent.notna().to_numpy(), AIRLINE_LAGS.longest)
    if first is None:
        return None
    fitted = recent.iloc[first:-HELD_BACK_DAYS].dropna()
    return (
        recent.iloc[first:] if len(fitted) >= MIN_FITTED_DAYS and fitted.diff().var() > 0 else None
    )


def _comparison(name: str, fit: ComponentsFit, forecast: pd.Series) -> dict[str, object]:
    load = fit.model.response
    error = (forecast - load).abs().dropna()
    residuals = fit.diagnostics()
    return {
        "model": name,
        "first_date": load.index[0],
        "last_date": load.index[-1],
        "fitted_days": load.count() - len(error),
        "uses_temperature": any(c.name == "temperature" for c in fit.model.components),
        "log_likelihood": fit.log_likelihood,
        **fit.information_criteria(),
        "held_back_days": len(error),
        "held_back_sae_mw": error.sum(),
        "held_back_mape_pct": 100 * (error / load.abs()).mean(),
        "one_step_rmse_mw": residuals.pop("rmse"),
        "one_step_mape_pct": residuals.pop("mape_pct"),
        **residuals,
    }


def _daily_components(
    load: pd.Series, fit: ComponentsFit, temperature: pd.Series | None
) -> pd.DataFrame:
    present = {component.name for component in fit.model.components}

    def total(*names: str) -> pd.Series | float:
        """NaN for what the model lacks: a zero would say that it had been measured."""
        kept = present.intersection(names)
        return fit.component(*kept)["estimate"] if kept else np.nan

    trend = fit.component(*present.intersection(["trend", "shifts"]))
    table = pd.DataFrame(
        {
            "load_mw": load,
            "trend_mw": trend["estimate"],
            "trend_lower_mw": trend["lower"],
            "trend_upper_mw": trend["upper"],
            "weekday_mw": total("weekday"),
            "annual_mw": total("annual"),
            "holiday_mw": total("holiday"),
            "temperature_mw": total("temperature", "yesterday"),
            "outlier_mw": total("outliers") if "outliers" in present else 0.0,
            "irregular_mw": total("irregular"),
        }
    )
    table.loc[fit.model.response.isna(), "irregular_mw"] = np.nan
    if temperature is not None:
        table.loc[~table.index.isin(temperature.index), "temperature_mw"] = np.nan
    return table
