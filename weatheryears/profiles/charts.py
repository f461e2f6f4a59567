"""Figures for the tables of `analyze_profiles`, each for one region."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from weatheryears.charts import BLUE, GREY, RED, label_dates, new_chart, new_panels, with_legend
from weatheryears.profiles.anova import F2_LIMITS, SIZES
from weatheryears.profiles.days import TWO_PEAKS
from weatheryears.profiles.two_peaks import PARAMETERS

COLOURS = {"morning": RED, "evening": BLUE, "base": GREY}


def peak_times_chart(daily_profiles: pd.DataFrame) -> Figure:
    """The hour of each day's two peaks."""
    figure, axes = new_chart("", "Time of peak (clock hour)")
    for peak in ("evening", "morning"):
        hours = daily_profiles[f"{peak}_hour"]
        axes.plot(
            daily_profiles["date"], hours, ".", ms=2, c=COLOURS[peak], label=peak.capitalize()
        )
    others = daily_profiles.loc[daily_profiles["shape"] != TWO_PEAKS, "date"]
    axes.plot(
        others, np.full(len(others), 3), "|", c="0.6", alpha=0.5, label="Day without two peaks"
    )
    axes.set(ylim=(2, 24), yticks=range(6, 25, 3))
    label_dates(axes)
    return with_legend(figure, axes, marker_scale=2.5)


def trends_chart(profile_trends: pd.DataFrame) -> Figure:
    """The 100-day mean of each deseasonalized parameter. The times are shown about their means."""
    means = profile_trends.pivot(
        index="date", columns="parameter", values="deseasonalized_mean_100_days"
    ).asfreq("D")
    # Lone days without two peaks would dash the line; a season of them should break it.
    gap = means.isna().all(axis=1)
    short = gap.groupby((~gap).cumsum()).transform("sum") <= 14
    means = means.fillna(means.interpolate(limit_area="inside")[short])
    panels = {
        "_mw": "Base (MW)",
        "_mwh": "Energy of peak (MWh)",
        "_hour": "Time of peak, less its mean (h)",
        "_width_h": "Width of peak (h)",
    }
    figure, grid = new_panels(2, 2, share_x=True)
    for axes, (suffix, title) in zip(grid, panels.items(), strict=True):
        for name in (name for name in PARAMETERS if name.endswith(suffix)):
            part = name.removesuffix(suffix)
            line = means[name] - (means[name].mean() if suffix == "_hour" else 0)
            axes.plot(line.index, line, c=COLOURS[part], lw=1.2, label=part.capitalize())
        axes.set_title(title, loc="left", fontsize="medium")
        label_dates(axes, few=True)
    figure.legend(handles=grid[1].lines, loc="outside upper center", ncols=2, frameon=False)
    return figure


def effect_sizes_chart(profile_anova: pd.DataFrame) -> Figure:
    """Cohen's f2 of each calendar factor on each parameter, shaded by its size class."""
    terms = profile_anova["term"]
    shown = profile_anova[~terms.str.contains(" x ") & ~terms.isin(["error", "total"])]
    f2 = shown.pivot(index="term", columns="parameter", values="cohens_f2")
    f2 = f2.loc[shown["term"].unique(), list(PARAMETERS)]
    classes = np.digitize(f2, F2_LIMITS, right=True)
    figure, (axes,) = new_panels(1, 1)
    axes.imshow(classes, cmap="Blues", vmin=0, vmax=5.5, aspect="auto")
    for (row, column), value in np.ndenumerate(f2.to_numpy()):
        text = f"{value:.2f}\n{SIZES[classes[row, column]]}"
        axes.text(column, row, text, ha="center", va="center", fontsize="small")
    names = [
        f"{peak}\n{what}" for peak in ("Morning", "Evening") for what in ("energy", "time", "width")
    ]
    axes.set_xticks(range(len(PARAMETERS)), ["Base", *names])
    rows = f2.index.str.replace("model", "all, with\ninteractions").str.replace("_", " ")
    axes.set_yticks(range(len(f2)), rows.str.capitalize())
    axes.set_title(
        "Cohen's f²: variance explained over variance left", loc="left", fontsize="medium"
    )
    return figure
