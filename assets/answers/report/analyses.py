"""The companion analyses in the report."""

from collections.abc import Iterator

from assets.answers.report.results import Results
from weatheryears.report.document import Block, Chart, Grid, megawatts

DATE = "%Y-%m-%d"


def the_analyses(results: Results) -> Iterator[Block]:
    for region in results.charted:
        yield from results.heading(region)
        for asset, part in (
            ("daily_profiles", _profiles),
            ("daily_components", _components),
            ("basis_forecast", _basis),
        ):
            if not results.stale(asset):
                yield from part(results, region)


def _profiles(results: Results, region: str) -> Iterator[Block]:
    from weatheryears.profiles import charts

    if (
        len(days := results.table("daily_profiles", region))
        and (days["shape"] == "two peaks").any()
    ):
        share = (days["shape"] == "two peaks").mean()
        reading = f"Each dot is a fitted peak, on the {share:.0%} of days that have two."
        yield Chart.of("When the day peaks", reading, charts.peak_times_chart(days))
    if len(trends := results.table("profile_trends", region)):
        reading = (
            "100-day means without the calendar's effects. A drift is a change in the day's shape."
        )
        yield Chart.of("How the day's shape is changing", reading, charts.trends_chart(trends))
        reading = (
            "Cohen's f\N{SUPERSCRIPT TWO}: the darker a cell, the more that factor moves "
            "that parameter."
        )
        anova = results.table("profile_anova", region)
        yield Chart.of("What moves the day's shape", reading, charts.effect_sizes_chart(anova))


def _components(results: Results, region: str) -> Iterator[Block]:
    from weatheryears.components import charts

    if (days := results.table("daily_components", region)).empty:
        return
    breaks = results.table("load_breaks", region)
    reading = (
        "The line is daily load without weekdays, seasons and any known weather; marks are breaks."
    )
    yield Chart.of("The trend under the weather", reading, charts.trend_chart(days, breaks))
    reading = "Both models forecast these days unseen. The closer line is the better model."
    yield Chart.of("The held-back days", reading, charts.held_back_chart(days))
    models = {
        "model": ("Model", None),
        "aic": ("AIC", ",.0f"),
        "bic": ("BIC", ",.0f"),
        "one_step_mape_pct": ("Error a day ahead, %", ".2f"),
        "held_back_mape_pct": ("On the held-back days, %", ".2f"),
    }
    yield Grid(
        results.table("component_models", region), models, "The two models. Lower is better."
    )
    columns = {
        "kind": ("Kind", None),
        "first_date": ("From", DATE),
        "size_mw": ("MW", megawatts),
        "event": ("For `events`", None),
    }
    yield Grid(breaks, columns, "Breaks. Paste one into the study only if you know its cause.")


def _basis(results: Results, region: str) -> Iterator[Block]:
    from weatheryears.basis import charts

    if len(forecast := results.table("basis_forecast", region)):
        reading = "Each day's mean and range. With no weather in it, it understates peaks."
        yield Chart.of("Next year without weather data", reading, charts.forecast_chart(forecast))
    if len(errors := results.table("basis_errors", region)):
        reading = "The method is of use only where its error is below both yardsticks'."
        yield Chart.of("Its errors in past years", reading, charts.errors_chart(errors))
