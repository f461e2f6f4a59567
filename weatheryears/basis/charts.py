"""Figures for the tables of `analyze_basis`, each for one region."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from weatheryears.charts import BLUE, GREY, RED, label_dates, new_chart, with_legend

METHODS = {
    "basis": ("Basis extrapolation", BLUE),
    "last_year": ("Last year's load", RED),
    "mean_of_years": ("Mean of earlier years", GREY),
}


def forecast_chart(basis_forecast: pd.DataFrame) -> Figure:
    """The forecast year: each day's mean and its range over the hours."""
    days = basis_forecast.groupby("date")["load_mw"].agg(["min", "mean", "max"])
    figure, axes = new_chart("", f"Weather-blind load, {days.index[0].year} (MW)")
    axes.plot(days["mean"], c=BLUE, lw=1, label="Daily mean")
    band = days["min"], days["max"]
    axes.fill_between(
        days.index, *band, color=BLUE, alpha=0.2, lw=0, label="Lowest to highest hour"
    )
    axes.set_xlim(*days.index[[0, -1]])
    label_dates(axes)
    return with_legend(figure, axes)


def errors_chart(basis_errors: pd.DataFrame) -> Figure:
    """Each test year's error beside those of the two yardsticks."""
    errors = basis_errors.pivot(index="test_year", columns="method", values="mape_pct")
    errors = errors.reindex(columns=list(METHODS))
    figure, axes = new_chart("Year forecast", "Mean absolute hourly error (%)")
    for i, (method, (label, colour)) in enumerate(METHODS.items()):
        places = np.arange(len(errors)) + 0.27 * (i - 1)
        bars = axes.bar(places, errors[method], 0.25, color=colour, label=label)
        axes.bar_label(bars, fmt="%.1f", fontsize="small")
    axes.set_xticks(range(len(errors)), errors.index)
    axes.set_ymargin(0.1)
    return with_legend(figure, axes)
