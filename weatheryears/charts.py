"""The common look of every chart."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, RED, GREY, GOLD = "#1f5fa8", "#c8452d", "#777777", "#d98e04"


def new_chart(x_label: str, y_label: str) -> tuple["Figure", "Axes"]:
    from matplotlib.figure import Figure  # slow to import, and most commands draw nothing

    figure = Figure(figsize=(8, 3.2))
    # Fixed margins: an automatic layout draws every chart twice.
    axes = figure.add_axes((0.1, 0.15, 0.88, 0.74), xlabel=x_label, ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axes.grid(alpha=0.25)
    axes.set_axisbelow(True)
    return figure, axes


def new_panels(rows: int, columns: int, *, share_x: bool = False) -> tuple["Figure", list["Axes"]]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.2), layout="constrained")
    return figure, list(figure.subplots(rows, columns, sharex=share_x, squeeze=False).flat)


def label_dates(axes: "Axes", *, few: bool = False) -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    locator = AutoDateLocator(minticks=2, maxticks=6) if few else AutoDateLocator()
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))


def with_legend(figure: "Figure", axes: "Axes", marker_scale: float = 1.5) -> "Figure":
    """Above the plot, where it hides no data."""
    axes.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=5,
        frameon=False,
        borderpad=0,
        markerscale=marker_scale,
        fontsize=9,
    )
    return figure
