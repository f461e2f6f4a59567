"""The folded sections' charts, as plotly's traces and layout."""

import html
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from weatheryears.charts import BLUE, GOLD, GREY, RED

Figure = dict[str, Any]
INK = "#1c2430"
# No two lines differ in colour alone.
LINES = [(BLUE, "solid"), (RED, "dash"), (GOLD, "dot"), (GREY, "dashdot"), (INK, "longdash")]


def numbers(values: Any, decimals: int = 3) -> list[float | None]:
    """For JSON, which has no NaN."""
    return [None if np.isnan(x) else x for x in np.asarray(values, float).round(decimals).tolist()]


def _line(name: str, x: Any, y: pd.Series, colour: str, dash: str = "solid", **more: Any) -> Figure:
    return {
        "name": html.escape(name, quote=False),  # plotly reads tags
        "x": numbers(x),
        "y": numbers(y),
        "yhoverformat": ",.0f" if y.abs().max() >= 100 else ".2f",
        "mode": "lines",
        "line": {"color": colour, "dash": dash},
    } | more


def _figure(traces: list[Figure], x_title: str, y_title: str, **more: Any) -> Figure:
    axes = {"xaxis": {"title": {"text": x_title}}, "yaxis": {"title": {"text": y_title}}}
    return {"data": traces, "layout": axes | {"showlegend": True} | more}


def plot_duration(duration: pd.DataFrame) -> Figure:
    share = duration["hours_pct"]
    band = {"fill": "tonexty", "fillcolor": f"{BLUE}22"}
    traces = [
        _line("Lowest weather year", share, duration["lowest_mw"], GREY, "dot"),
        _line("Highest", share, duration["highest_mw"], GREY, "dash", **band),
        _line("Median", share, duration["median_mw"], BLUE),
    ]
    return _figure(traces, "Share of the year's hours with a higher load, %", "Load, MW")


def plot_day_shapes(shapes: dict[str, pd.DataFrame]) -> Figure:
    """Rows of `day_shapes` for the cold season and then the warm, by the label to give each."""
    traces, styles = [], [(BLUE, "circle"), (RED, "triangle-up")]
    for (label, day), (colour, symbol) in zip(shapes.items(), styles, strict=False):
        marks = {"mode": "lines+markers", "marker": {"symbol": symbol}}
        for kind, dash in ("peak", "solid"), ("mean", "dot"):
            name, load = f"{label}, {kind} day", day[f"{kind}_day_mw"]
            traces.append(_line(name, day["hour_ending"], load, colour, dash, **marks))
    return _figure(traces, "Hour ending", "Load, MW")


def plot_load_and_temperature(history: pd.DataFrame, scenarios: pd.DataFrame) -> Figure:
    """Both have each day's `temperature_c` and `load_mw`; `history` has the fitted days."""
    traces, shapes = [], []
    for days, name, colour, size in (
        (scenarios, "Scenario days", "#a9c2e0", 6),
        (history, "Fitted days", INK, 3),
    ):
        days = days[["temperature_c", "load_mw"]].dropna()
        cell = (days.max() - days.min()) * size / 500  # dots closer than this hide each other
        days = days[~(days / cell).round().duplicated()]
        dots: Figure = {
            "mode": "markers",
            "marker": {"color": colour, "size": size},
            "xhoverformat": ".1f",
        }
        traces.append(_line(name, days["temperature_c"], days["load_mw"], colour, **dots))
    if len(history):
        low, high = numbers(history["temperature_c"].agg(["min", "max"]))
        span = {"type": "rect", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append(span | {"fillcolor": f"{GOLD}18", "line": {"width": 0}, "layer": "below"})
    titles = "The day's mean temperature, \N{DEGREE SIGN}C", "The day's mean net load, MW"
    return _figure(traces, *titles, shapes=shapes, hovermode="closest")


def plot_range_by_day(change_pct: pd.Series, y_title: str) -> Figure:
    """The range of a daily series on each day of the year."""
    by_day, traces = change_pct.groupby(change_pct.index.day_of_year), []
    for share, name, fill in ((0, "All years", "30"), (0.1, "Eight years in ten", "70")):
        low, high = by_day.quantile(share), by_day.quantile(1 - share)
        traces.append(_line(name, low.index, low, "#0000", showlegend=False))
        traces.append(_line(name, low.index, high, "#0000", fill="tonexty", fillcolor=BLUE + fill))
    return _figure(traces, "Day of the year", y_title)


def plot_backtest_errors(errors: pd.DataFrame, by: str, x_title: str) -> Figure:
    traces = []
    for (model, rows), style in zip(errors.groupby("model", sort=False), cycle(LINES)):
        mean = rows.groupby(by)["mape_pct"].mean()
        traces.append(_line(model, mean.index, mean, *style))
    figure = _figure(traces, x_title, "Mean absolute error, %")
    figure["layout"]["yaxis"]["rangemode"] = "tozero"
    return figure
