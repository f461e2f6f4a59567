"""The report's evidence for the model: the fit, its tests, and the backtest."""

from collections.abc import Iterator

from assets.answers.report.results import Results
from assets.backtest.backtest_years import BY_HORIZON, BY_MODEL
from assets.models import model_of
from weatheryears.calendars.years import spell_years
from weatheryears.report import charts
from weatheryears.report.document import Block, Grid, Items, Panel, Plot, Text, megawatts


def the_method(results: Results) -> Iterator[Block]:
    settings = results.study.model_error
    lines = [
        "A model of hourly load is fitted to past load, weather and calendar. Each forecast year "
        "is then replayed under the weather of each past year. Growth scales the modelled load, "
        "and layers are added hour by hour. All cases share one fit.",
        "The 1-in-2, 1-in-10 and 1-in-20 peaks are the 50th, 90th and 95th percentiles of those "
        "years' peaks, with each weather year shifted onto each of the seven weekdays.",
        "A replay is the load expected in its weather, so under weather alone it understates real "
        "peaks. Model error adds the misses of past years that the fit had not seen. The "
        "uncertainty of the level grows with the years since the last fitted load.",
        "A past peak at normal weather is that year's median peak over the same weather years, "
        "brought to the level of the season's highest metered hours. So it compares with the "
        "1-in-2. A year or season that lacks a tenth of its hours is left out.",
    ]
    if settings.draws:
        lines.append("The stored scenarios, and so the explorer, include draws of model error.")
    if settings.shift_days:
        lines.append(
            f"Each stored scenario's weather is shifted by up to {settings.shift_days} days."
        )
    yield Items(lines)
    yield from the_fit(results)


def the_fit(results: Results) -> Iterator[Block]:
    yield from results.which_regions()
    for region in results.charted:
        yield from results.heading(region)
        yield from model_of(results.study).report(results.warehouse, region)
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
        yield from results.heading(region)
        yield Grid(
            results.warehouse.query(BY_HORIZON, region, results.study.model),
            {
                "years_ahead": ("Years ahead", None),
                "test_years": ("Test years", spell_years),
                "hourly_pct": ("Hours", ".2f"),
                "annual_peak_pct": ("Annual peak", ".2f"),
                "energy_pct": ("Energy", ".2f"),
                "bias_pct": ("Its bias", "+.2f"),
            },
            "Error by years ahead, in %. A negative bias is growth that was not foreseen",
        )
        if bands.empty:
            continue
        plots = []
        for by, label in (("month", "Month"), ("hour_ending", "Hour ending")):
            errors = results.table(f"backtest_by_{by.removesuffix('_ending')}", region)
            reading = "Lower is better. Each line is the mean over that model's test years."
            figure = charts.plot_backtest_errors(errors, by, label)
            plots.append(Plot(f"Error by {label.lower()}", reading, figure))
        yield Panel(plots, style="abreast")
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
