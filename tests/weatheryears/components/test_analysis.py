import tomllib
from datetime import date

import numpy as np
import pandas as pd
import pytest
from backtest_sets import read_load
from scipy.signal import lfilter

from weatheryears.components import analyze_components, charts
from weatheryears.components.analysis import daily_means
from weatheryears.components.events import load_breaks
from weatheryears.errors import StudyWarning

DATES = pd.date_range("2019-05-14", periods=760, name="date")


def simulate(days):
    """Daily load about 1000 MW with a bent response to temperature, and that temperature."""
    dates, noise = DATES[:days], np.random.default_rng(0).normal(size=(2, days))
    season = 12 - 11 * np.cos(2 * np.pi * np.asarray(dates.day_of_year) / 365)
    temperature = pd.Series(season + lfilter([3], [1, -0.6], noise[0]), dates)
    weather = 0.8 * (temperature - 15) ** 2
    weekly = np.where(dates.day_of_week > 4, -100, 40)
    return 1000 + weather - weather.mean() + weekly + lfilter(
        [10], [1, -0.5], noise[1]
    ), temperature


def grid_of(daily):
    return pd.DataFrame(np.outer(daily, np.linspace(0.8, 1.2, 24)), index=daily.index)


def pasted(table):
    return tomllib.loads(f"events = [{', '.join(table['event'].dropna())}]")["events"]


@pytest.fixture(scope="module")
def planted():
    daily, temperature = simulate(760)
    daily["2020-08-12":] -= 90
    daily["2019-10-09"] -= 150
    daily["2020-02-01":"2020-02-20"] = np.nan
    daily[daily.index.strftime("%m-%d") == "07-04"] -= 200
    return analyze_components(grid_of(daily), temperature, "US")


def test_a_planted_shift_and_outlier_are_found_and_nothing_else(planted):
    assert pasted(planted["load_breaks"]) == [
        {"name": "outlier_2019_10_09", "start": date(2019, 10, 9), "end": date(2019, 10, 9)},
        {"name": "shift_2020_08_12", "start": date(2020, 8, 12)},
    ]
    assert planted["load_breaks"]["size_mw"].tolist() == pytest.approx([-150, -90], rel=0.15)


def test_the_trend_is_the_planted_one_under_the_weather(planted):
    days = planted["daily_components"].set_index("date")
    truth = 1000 - 90 * (days.index >= "2020-08-12")
    np.testing.assert_allclose(days["trend_mw"], truth, atol=8)


def test_the_components_add_up_to_the_load(planted):
    days = planted["daily_components"].dropna(subset="load_mw")
    parts = ["trend", "weekday", "annual", "holiday", "temperature", "outlier", "irregular"]
    np.testing.assert_allclose(days[[f"{p}_mw" for p in parts]].sum(axis=1), days["load_mw"])


def test_both_models_are_scored_on_the_last_sixty_days(planted):
    models = planted["component_models"].set_index("model")
    assert models[["fitted_days", "held_back_days"]].values.tolist() == [[680, 60]] * 2
    last = planted["daily_components"].tail(60)
    for name in ("basic_structural", "airline"):
        error = (last[f"{name}_forecast_mw"] - last["load_mw"]).abs()
        assert models.loc[name, "held_back_sae_mw"] == pytest.approx(error.sum())
        assert error.mean() < 30
    # The simulation is a basic structural model.
    assert models["aic"].idxmin() == "basic_structural"


def test_the_charts_mark_the_breaks_and_the_held_back_days(planted):
    axes = charts.trend_chart(planted["daily_components"], planted["load_breaks"]).axes[0]
    assert axes.get_legend_handles_labels()[1][-2:] == ["Outlier", "Shift"]
    lines = charts.held_back_chart(planted["daily_components"]).axes[0].lines
    assert [len(line.get_ydata()) for line in lines] == [60] * 3


def test_a_long_history_is_cut_and_a_short_temperature_left_out_with_notices():
    daily, temperature = simulate(400)
    with pytest.warns(StudyWarning) as notices:
        tables = analyze_components(grid_of(daily), temperature[:50], max_days=190)
    said = " ".join(str(notice.message) for notice in notices)
    assert "leave temperature out" in said
    assert "190 of the 400 days with load, from 2019-12-10 to 2020-06-16" in said
    assert "includes the seasons" in said
    assert not tables["component_models"]["uses_temperature"].any()
    assert tables["daily_components"]["temperature_mw"].isna().all()


@pytest.mark.parametrize("days", [0, 30, 179])
def test_under_180_days_are_skipped_with_a_notice(days):
    with pytest.warns(StudyWarning, match=r"need 120 days.*60 more"):
        assert analyze_components(grid_of(simulate(200)[0][:days])) == {}


def test_a_day_may_lack_three_hours_but_not_four():
    load = grid_of(pd.Series(100.0, DATES[:3]))
    load.iloc[1, 5:8] = load.iloc[2, 5:9] = np.nan
    np.testing.assert_allclose(daily_means(load), [100, 100, np.nan])


def shifts_table(*shifts, wander=0):
    """The events for shifts given as (day number, length, size), on a trend made of them."""
    days = np.arange(len(DATES))
    trend = wander + sum(size * np.clip((days - day + 1) / n, 0, 1) for day, n, size in shifts)
    rows = [("level shift", DATES[day], n, size, 1.0, size) for day, n, size in shifts]
    columns = ["kind", "time", "length", "size", "std_error", "t_stat"]
    return load_breaks(pd.DataFrame(rows, columns=columns), pd.Series(trend, DATES))


def test_a_fall_and_its_recovery_are_one_event_with_an_end():
    assert pasted(shifts_table((318, 1, -100), (384, 1, 95))) == [
        {"name": "spell_2020_03_27", "start": date(2020, 3, 27), "end": date(2020, 5, 31)}
    ]


def test_a_recovery_that_overshoots_far_stays_a_shift_of_its_own():
    table = shifts_table((318, 1, -100), (384, 1, 300))
    assert table["kind"].tolist() == ["temporary shift", "level shift"]


def test_a_gradual_shift_is_an_event_for_the_way_and_one_for_the_level():
    assert pasted(shifts_table((318, 14, 100))) == [
        {"name": "ramp_2020_03_27", "start": date(2020, 3, 27), "end": date(2020, 4, 9)},
        {"name": "shift_2020_04_10", "start": date(2020, 4, 10)},
    ]


def test_a_shift_that_only_ends_a_brief_wander_has_no_event():
    table = shifts_table((318, 1, -100), wander=np.interp(range(760), [280, 317], [0, 100]))
    assert table["kind"].tolist() == ["rebound"]
    assert pasted(table) == []


@pytest.mark.real_data
def test_eskom_rises_out_of_lockdown_in_may_and_june_2020(shared):
    load = read_load(shared / "data/series/eskom.csv")
    breaks = analyze_components(load, None, "ZA")["load_breaks"]
    rise = breaks.loc[breaks["t_stat"].abs().idxmax()]
    assert rise["kind"] == "gradual shift"
    assert pd.Timestamp("2020-04-15") <= rise["first_date"] <= pd.Timestamp("2020-05-05")
    assert pd.Timestamp("2020-06-01") <= rise["last_date"] <= pd.Timestamp("2020-06-30")
    # How much more than in the next year load rose from April to July.
    month = load.mean(axis=1).resample("MS").mean()
    rises = [month[f"{year}-07-01"] - month[f"{year}-04-01"] for year in (2020, 2021)]
    assert rise["size_mw"] == pytest.approx(rises[0] - rises[1], rel=0.2)
