"""The report's evidence for the model: the fit, its tests, and the backtest."""

from collections.abc import Iterator

from assets.answers.report.results import Results
from assets.backtest.backtest_years import BY_MODEL
from assets.models import model_of
from weatheryears.calendars.years import spell_years
from weatheryears.report import charts
from weatheryears.report.document import Block, Chart, Grid, Heading, Text, megawatts


def the_fit(results: Results) -> Iterator[Block]:
    yield Heading("The fit")
    for region in results.charted:
        yield from results.heading(region)
        yield from model_of(results.study).report(results.warehouse, region)
        days = results.table("normalized_history", region).dropna().set_index("date")
        years = days[["load_mw", "normal_mw"]].rolling("365D", min_periods=300).mean().dropna()
        if len(years) > 130:
            yield Chart.of(
                "History at normal weather",
                "Each point is the mean of the year before it. The blue line is growth "
                "without the weather.",
                charts.plot_history(years[65::7].reset_index()),
            )
        yield Grid(
            results.table("normal_load_comparison", region).tail(10),
            {
                "forecast_year": ("Year", None),
                "weather_normal_mw": ("Weather-normal", megawatts),
                "layers_mw": ("Layers", megawatts),
                "reconciliation_mw": ("Reconciliation", megawatts),
                "scenario_mean_mw": ("Mean of the scenarios", megawatts),
                "difference_pct": ("Difference, %", "+.2f"),
            },
            "Normal load against the scenarios, in MW",
        )
        yield Grid(
            results.table("record_temperatures", region),
            {
                "month": ("Month", None),
                "highest_c": ("Warmest day, \N{DEGREE SIGN}C", ".1f"),
                "highest_year": ("Year", "d"),
                "lowest_c": ("Coldest day, \N{DEGREE SIGN}C", ".1f"),
                "lowest_year": ("Year", "d"),
            },
            "Record days among the weather years",
        )


def the_backtest(results: Results) -> Iterator[Block]:
    yield Text(
        "Each test year is predicted from earlier load only, given its real weather and drivers. "
        f"This study uses '{results.study.model}'; 'hong' is the field's usual benchmark, and "
        "'basis' sees no weather."
    )
    yield Grid(
        results.warehouse.query(BY_MODEL),
        {
            "region": ("Region", None),
            "model": ("Model", None),
            "test_years": ("Test years", spell_years),
            "hourly_pct": ("Hours", ".2f"),
            "peak_days_pct": ("Peak days", ".2f"),
            "annual_peak_pct": ("Annual peak", ".2f"),
            "energy_pct": ("Energy", ".2f"),
        },
        "Mean absolute error, in %",
    )
    for region in results.charted:
        bands = results.table("backtest_bands", region, "model = ?", results.study.model)
        if bands.empty:
            continue
        yield from results.heading(region)
        for by, label in (("month", "Month"), ("hour_ending", "Hour ending")):
            errors = results.table(f"backtest_by_{by.removesuffix('_ending')}", region)
            reading = "Lower is better. Each line is the mean over that model's test years."
            yield Chart.of(
                f"Error by {label.lower()}", reading, charts.plot_backtest_errors(errors, by, label)
            )
        yield Grid(
            bands.assign(error=bands["has_model_error"].map({True: "with", False: "without"})),
            {
                "test_year": ("Test year", None),
                "error": ("Model error", None),
                "pinball_mw": ("Pinball loss, MW", megawatts),
                "coverage_10_90_pct": ("Hours in the 10-90% band, %", ".0f"),
                "actual_peak_percentile": ("Percentile of the real peak", ".0f"),
            },
            "Without the test year's weather. An honest band holds about 80% of the hours.",
        )
