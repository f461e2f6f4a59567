"""Figures for the tables of `analyze_components`, each for one region, and for any fit."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from weatheryears.charts import BLUE, RED, label_dates, new_chart, new_panels, with_legend
from weatheryears.components.breaks import OUTLIER
from weatheryears.components.diagnostics import autocorrelations, cumulative_sums

LOAD = "Daily mean load (MW)"


def trend_chart(daily_components: pd.DataFrame, load_breaks: pd.DataFrame) -> Figure:
    """Daily load, the trend under it, and the breaks."""
    figure, axes = new_chart("", LOAD)
    days = daily_components.set_index("date")
    axes.plot(days["load_mw"], c="0.75", lw=0.5, label="Load")
    band = days["trend_lower_mw"], days["trend_upper_mw"]
    axes.fill_between(days.index, *band, color=BLUE, alpha=0.25, lw=0, zorder=2)
    axes.plot(days["trend_mw"], c=BLUE, lw=1.3, label="Trend, with 95% interval")
    outlier = load_breaks["kind"] == OUTLIER
    if outlier.any():
        at = days.loc[load_breaks.loc[outlier, "first_date"], "load_mw"]
        axes.plot(at, "o", mfc="none", c=RED, ms=5, label="Outlier")
    for i, shift in enumerate(load_breaks[~outlier].itertuples()):
        last = shift.first_date if pd.isna(shift.last_date) else shift.last_date
        axes.axvspan(shift.first_date, last, color=RED, alpha=0.3, label=None if i else "Shift")
    label_dates(axes)
    return with_legend(figure, axes)


def held_back_chart(daily_components: pd.DataFrame) -> Figure:
    """Both models' forecasts of the days that they were not shown."""
    figure, axes = new_chart("", LOAD)
    days = daily_components.set_index("date")
    days = days[days["airline_forecast_mw"].first_valid_index() :]
    axes.plot(days["load_mw"], c="black", lw=1.3, label="Load")
    axes.plot(days["basic_structural_forecast_mw"], c=BLUE, label="Basic structural model")
    axes.plot(days["airline_forecast_mw"], "--", c=RED, label="Airline model")
    label_dates(axes)
    return with_legend(figure, axes)


def residuals_chart(standardized: pd.Series, lags: int = 14) -> Figure:
    """The paper's diagnostic panel, for the `standardized` column of a fit's `residuals()`."""
    figure, (histogram, quantiles, *correlograms, cusum, squares) = new_panels(3, 2)
    seen = standardized.dropna()
    histogram.hist(seen, bins="sqrt", color=BLUE)
    histogram.set_title("Residuals (standard deviations)", fontsize="small")
    quantiles.plot(*stats.probplot(seen, fit=False), ".", c=BLUE, ms=3)
    quantiles.axline((0, 0), slope=1, c="0.6", lw=0.8)
    quantiles.set_title("Against normal quantiles", fontsize="small")
    correlations = autocorrelations(standardized, min(lags, len(seen) - 1))
    titles = "Autocorrelation by lag", "Partial autocorrelation by lag"
    for axes, column, title in zip(correlograms, correlations, titles, strict=True):
        axes.axhspan(*np.array([-2, 2]) / np.sqrt(len(seen)), color="0.9")
        axes.bar(correlations.index, correlations[column], color=BLUE)
        axes.set_title(title, fontsize="small")
    sums = cumulative_sums(standardized).reset_index(drop=True)
    titles = "Running sum by time step", "Running share of squares by time step"
    for axes, column, title in zip((cusum, squares), sums, titles, strict=True):
        axes.plot(sums[column], c=BLUE)
        axes.set_title(title, fontsize="small")
    return figure
