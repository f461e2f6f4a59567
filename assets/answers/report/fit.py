"""The report's evidence for the model: the fit, its tests, and the backtest."""

from collections.abc import Iterator

import pandas as pd

from assets.answers.report.results import Results
from assets.backtest.backtest_years import BY_MODEL
from weatheryears.calendars.years import spell_years
from weatheryears.council.charts import plot_effects
from weatheryears.report import charts
from weatheryears.report.document import Block, Chart, Columns, Grid, Heading, Text, megawatts

ESTIMATOR = {"estimator": ("Estimator", None)}
STATISTICS = {
    "observations": ("Days", ",.0f"),
    "r_squared": ("R\N{SUPERSCRIPT TWO}", ".3f"),
    "standard_error": ("Standard error", ".2%"),
    "akaike": ("AIC", ".3f"),
    "durbin_watson": ("Durbin-Watson", ".2f"),
    "largest_root_modulus": ("Largest AR root", ".2f"),
    "breusch_godfrey": ("Breusch-Godfrey p", ".3f"),
    "arch_lm": ("ARCH LM p", ".3f"),
}


def the_fit(results: Results) -> Iterator[Block]:
    yield Heading("The fit")
    for region in results.charted:
        yield from results.heading(region)
        yield from (_thermal if results.study.model == "thermal" else _council)(results, region)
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


def _council(results: Results, region: str) -> Iterator[Block]:
    used = results.table("daily_coefficients", region, "is_used")
    yield Text(
        "The Council's model: the logarithm of each day's load on seasons, weekdays, holidays, "
        "growth and the temperature's departure from normal. Estimator in use: "
        f"{used['estimator'].iloc[0]}."
    )
    statistics = results.table("daily_fit_statistics", region).pivot(
        index="estimator", columns="statistic", values="value"
    )
    tests = results.table("daily_fit_tests", region).pivot(
        index="estimator", columns="test", values="p_value"
    )
    table = pd.concat([tests, statistics], axis=1).sort_index(key=lambda names: names != "ols")
    caption = "The daily equation. A small p means that the errors still have that pattern."
    yield Grid(table.reset_index(), ESTIMATOR | STATISTICS, caption)
    yield Chart.of(
        "What weather does to a day's load",
        "The band is the range of the recorded weather on each day of the year.",
        plot_effects(results.table("weather_effects", region).set_index("date")["effect"]),
    )
    columns = {
        "term": ("Term", None),
        "coefficient": ("Coefficient", ".4g"),
        "std_error": ("Standard error", ".2g"),
        "p_value": ("p", ".3f"),
    }
    main = used[~used["term"].str.fullmatch(r"[SC]\d+(_W)?(\*[SC]\d)?")]
    yield Grid(main, columns, "Its terms, apart from those of season and weekday alone")


def _thermal(results: Results, region: str) -> Iterator[Block]:
    yield Text("The thermal model: each hour's load from its weather and that of the days before.")
    columns: Columns = {
        "first_date": ("From", "%Y-%m-%d"),
        "last_date": ("To", "%Y-%m-%d"),
        "r_squared": ("R\N{SUPERSCRIPT TWO}", ".3f"),
        "mape_pct": ("Mean hourly error, %", ".2f"),
        "rmse_mw": ("RMSE, MW", megawatts),
        "lowest_temperature_c": ("Coldest hour, \N{DEGREE SIGN}C", ".1f"),
        "highest_temperature_c": ("Hottest hour, \N{DEGREE SIGN}C", ".1f"),
    }
    yield Grid(results.table("thermal_fit", region), columns, "On the fitted hours")
    drivers = {
        "driver": ("Driver", None),
        "elasticity": ("Elasticity", ".2f"),
        "std_error": ("Standard error", ".2f"),
    }
    yield Grid(results.table("thermal_drivers", region), drivers, "Drivers")
    yield Chart.of(
        "The response to temperature",
        "Load above that of the mildest weather, in a steady spell. Dotted parts are extrapolated.",
        charts.plot_response(results.table("thermal_response", region)),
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
