"""The report's charts, each from the table of the same subject."""

from itertools import cycle, product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from weatheryears.charts import BLUE, GOLD, GREY, RED, new_chart, with_legend

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_spread(summary: pd.DataFrame, median_mw: float) -> "Figure":
    """`summary` has `weather_year`, `peak_mw` and `is_extrapolated`."""
    figure, axes = new_chart("Weather year", "Peak (MW)")
    axes.axhline(median_mw, color=GREY, lw=1, label="50/50 peak")
    axes.vlines(summary["weather_year"], median_mw, summary["peak_mw"], color="#c5ccd6", lw=1)
    for is_beyond, label, colour in (
        (False, "Weather year", BLUE),
        (True, "With hours beyond the fitted temperatures", RED),
    ):
        years = summary[summary["is_extrapolated"] == is_beyond]
        if len(years):
            axes.plot(years["weather_year"], years["peak_mw"], "o", ms=4, color=colour, label=label)
    axes.locator_params(axis="x", integer=True)
    return with_legend(figure, axes)


def plot_exceedance(peaks: pd.DataFrame, statistics: pd.DataFrame) -> "Figure":
    """One period's rows of `scenario_peaks` and `peak_statistics`."""
    figure, axes = new_chart("Chance that a year's peak is higher (%)", "Peak (MW)")
    highest_first = np.sort(peaks["peak_mw"])[::-1]
    axes.plot(np.linspace(0, 100, len(peaks)), highest_first, ".-", color=BLUE, label="Scenarios")
    for row in statistics.itertuples():
        marks = [row.peak_1_in_20_mw, row.peak_90_10_mw, row.peak_50_50_mw]
        label, colour = (
            ("The same with model error", RED)
            if row.has_model_error
            else ("1-in-20, 90/10, 50/50", "black")
        )
        axes.plot([5, 10, 50], marks, "D", color=colour, mfc="none", label=label)
    return with_legend(figure, axes)


def plot_duration(duration: pd.DataFrame) -> "Figure":
    figure, axes = new_chart("Share of the year's hours with a higher load (%)", "Load (MW)")
    share, band = duration["hours_pct"], (duration["lowest_mw"], duration["highest_mw"])
    axes.fill_between(
        share, *band, color=BLUE, alpha=0.25, lw=0, label="Range of the weather years"
    )
    axes.plot(share, duration["median_mw"], color=BLUE, label="Median")
    return with_legend(figure, axes)


def plot_day_shapes(shapes: dict[str, pd.DataFrame]) -> "Figure":
    """Rows of `day_shapes` for the cold season and then the warm, by the label to give each."""
    figure, axes = new_chart("Hour ending", "Load (MW)")
    for (label, day), colour in zip(shapes.items(), (BLUE, RED), strict=False):
        axes.plot(day["hour_ending"], day["peak_day_mw"], color=colour, label=f"{label}, peak day")
        axes.plot(day["hour_ending"], day["mean_day_mw"], "--", color=colour, label="mean day")
    axes.set_xticks(range(2, 25, 2))
    return with_legend(figure, axes)


def plot_load_and_temperature(history: pd.DataFrame, scenarios: pd.DataFrame) -> "Figure":
    """Both have each day's `temperature_c` and `load_mw`; `history` has the fitted days."""
    figure, axes = new_chart(
        "The day's mean temperature (\N{DEGREE SIGN}C)", "The day's mean net load (MW)"
    )
    for days, label, colour in (
        (scenarios, "Scenario days", "#9db9dc"),
        (history, "Fitted days", "#1c2430"),
    ):
        if len(days):
            axes.plot(
                days["temperature_c"],
                days["load_mw"],
                ".",
                ms=2.5,
                mew=0,
                color=colour,
                label=label,
                rasterized=True,
            )
    if len(history):
        fitted = history["temperature_c"].min(), history["temperature_c"].max()
        axes.axvspan(*fitted, color=GOLD, alpha=0.1, lw=0, zorder=0, label="Fitted range")
    return with_legend(figure, axes)


def plot_history(years: pd.DataFrame) -> "Figure":
    """Mean `load_mw` and `normal_mw` over the year to each `date`."""
    figure, axes = new_chart("", "Mean net load (MW)")
    axes.plot(years["date"], years["load_mw"], color=GREY, label="As it was")
    axes.plot(years["date"], years["normal_mw"], color=BLUE, label="At normal weather")
    return with_legend(figure, axes)


def plot_backtest_errors(errors: pd.DataFrame, by: str, x_label: str) -> "Figure":
    figure, axes = new_chart(x_label, "Mean absolute error (%)")
    styles = product(("-", "--", ":"), (BLUE, RED, GOLD, GREY))
    for (model, rows), (line, colour) in zip(errors.groupby("model", sort=False), cycle(styles)):
        mean = rows.groupby(by)["mape_pct"].mean()
        axes.plot(mean.index, mean, f".{line}", color=colour, label=model)
    axes.set_ylim(bottom=0)
    axes.locator_params(axis="x", integer=True)
    return with_legend(figure, axes)
