"""The thermal model's response to temperature, drawn."""

from typing import TYPE_CHECKING

import pandas as pd

from weatheryears.charts import BLUE, GOLD, GREY, RED, new_chart, with_legend

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_response(response: pd.DataFrame) -> "Figure":
    """`thermal_response` in the morning and the evening, in January and July."""
    figure, axes = new_chart(
        "The hour's temperature (\N{DEGREE SIGN}C)", "Load due to weather (MW)"
    )
    lines = (
        (1, 8, "January, 07-08 h", BLUE),
        (1, 18, "January, 17-18 h", GREY),
        (7, 8, "July, 07-08 h", GOLD),
        (7, 18, "July, 17-18 h", RED),
    )
    for month, hour, label, colour in lines:
        curve = response[(response["month"] == month) & (response["hour_ending"] == hour)]
        fitted = curve[curve["is_fitted"]]
        axes.plot(curve["temperature_c"], curve["weather_mw"], ":", color=colour)
        axes.plot(fitted["temperature_c"], fitted["weather_mw"], color=colour, label=label)
    return with_legend(figure, axes)
