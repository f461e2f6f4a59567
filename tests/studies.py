"""Small simulated studies, written as ordinary files, and ways to run them.

The load here follows a formula of its own, not the product's equations.
"""

import io
import os
import subprocess
import sys
import time
import warnings
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from assets.forecast.scenarios.scenario_store import update_scenarios
from assets.graph import GRAPH
from assets.vetting import open_study
from pipeline.cli import main
from resources.warehouse import open_warehouse

ROOT = Path(__file__).parent.parent
PYTHONPATH = os.pathsep.join(map(str, (ROOT, ROOT / "tests")))  # the latter for sitecustomize.py
ZONE = "America/New_York"

HEAD = """name = "Small"
timezone = "{zone}"
forecast_years = "2023-2024"
weather_years = "2015-"
"""
REGION = """
[[region]]
name = "{name}"
holidays = "{holidays}"

[[region.load]]
files = "load.csv"
time = "time"
value = "mw"
clock = "UTC"
stamp = "start"

[[region.station]]
name = "airport"
daily = {{ files = "weather.csv", time = "date", min = "low", max = "high", unit = "C" }}
"""


def daily_weather(south=False, seed=1):
    """Lows and highs for 2010 to 2022."""
    dates, rng = pd.date_range("2010-01-01", "2022-12-31", name="date"), np.random.default_rng(seed)
    summer = np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 200) / 365.25) * (
        -1 if south else 1
    )
    mean = 12 + 11 * summer + lfilter([2.4], [1, -0.7], rng.standard_normal(len(dates)))
    spread = rng.uniform(3, 7, len(dates))
    return pd.DataFrame({"low": mean - spread, "high": mean + spread}, index=dates).round(1)


def hourly_load(weather, first, last, zone=ZONE, seed=2):
    """Lowest at 06:00 and highest at 18:00 on the wall clock; higher in heat and in cold."""
    times = pd.date_range(f"{first}-01-01", f"{last}-12-31 23:00", freq="h", tz=zone)
    local, rng = times.tz_localize(None), np.random.default_rng(seed)
    mean = weather.mean(axis=1)
    day = 1 + 0.0009 * (mean - 14) ** 2 - 0.08 * (mean.index.day_of_week >= 5)
    day *= np.exp(lfilter([0.01], [1, -0.5], rng.standard_normal(len(day))))
    shape = 1 + 0.2 * np.cos(2 * np.pi * (local.hour.to_numpy() - 18) / 24)
    level = day[local.normalize()].rolling(7, center=True, min_periods=1).mean()  # no midnight jump
    mw = 1000 * level.to_numpy() * shape + rng.normal(0, 4, len(times))
    return pd.Series(mw.round(1), index=times.tz_convert(None).rename("time"), name="mw")


def write_weather(folder, until="2018-12-31", south=False):
    daily_weather(south)[:until].to_csv(Path(folder) / "weather.csv")


def write_study(folder, *, zone=ZONE, holidays="US", south=False, load_years=(2016, 2018), more=""):
    """Two forecast years by four weather years, 2015 to 2018. `more` is added at the end."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    write_weather(folder, south=south)
    hourly_load(daily_weather(south), *load_years, zone).to_csv(folder / "load.csv")
    text = HEAD.format(zone=zone) + REGION.format(name="town", holidays=holidays) + more
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def build(study_file, out=None, *, only=None):
    """Every stage into the real warehouse, without Dagster's few seconds of bookkeeping.

    With `only`, just that asset of the groundwork and those that it rests on.
    """
    study = open_study(study_file, out)
    study.out.mkdir(parents=True, exist_ok=True)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        for stage in GRAPH.groundwork_for(only) if only else GRAPH.groundwork:
            stage.update(warehouse, study)
        if only:
            return None
        written = update_scenarios(warehouse, study)
        for stage in GRAPH.answers:
            stage.update(warehouse, study)
    return written


def _connect(path):
    """A run that Dagster reports as ended may take a moment more to close the file."""
    for _ in range(100):
        with suppress(duckdb.IOException):
            return duckdb.connect(path, read_only=True)
        time.sleep(0.2)
    return duckdb.connect(path, read_only=True)


def query(where, sql, *parameters):
    """`where` is a study file with its output beside it, or an output folder."""
    out = where.parent / "output" if where.is_file() else where
    with _connect(out / "study.duckdb") as connection:
        return connection.execute(sql, parameters).df()


def tables(where, names):
    """Each table whole and sorted, through one connection."""
    with _connect(where / "study.duckdb") as connection:
        return {name: connection.execute(f"FROM {name} ORDER BY ALL").df() for name in names}


def scenarios(where):
    return query(where, "FROM scenario_hourly_load ORDER BY ALL")


def start(*arguments, env=None, **options):
    """The command line, in a process of its own."""
    return subprocess.Popen(
        [sys.executable, "-m", "pipeline", *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": PYTHONPATH, "PYTHONUTF8": "1"} | (env or {}),
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"} | options,
    )


def _in_own_process(arguments, options):
    process = start(*arguments, **options)
    return *process.communicate(timeout=900), process.returncode


def _in_this_process(arguments):
    """The same entry point, without the seconds that a new process spends on imports."""
    out, err = io.StringIO(), io.StringIO()
    with (
        redirect_stdout(out),
        redirect_stderr(err),
        warnings.catch_warnings(record=True) as caught,
        pytest.raises(SystemExit) as ended,
    ):
        for hidden in (DeprecationWarning, PendingDeprecationWarning, ResourceWarning):
            warnings.simplefilter("ignore", hidden)  # as Python itself does
        main([str(argument) for argument in arguments])
    shown = "".join(f"{one.category.__name__}: {one.message}\n" for one in caught)
    code = ended.value.code
    return out.getvalue(), err.getvalue() + shown + (f"{code}\n" if code else ""), code


def command(*arguments, ok=True, **options):
    """What the command printed: its output if it should succeed, else its one message.

    It gets a process of its own if there are `options` for one.
    """
    out, err, code = _in_own_process(arguments, options) if options else _in_this_process(arguments)
    assert "Traceback" not in err, err
    assert (code == 0) == ok, out + err
    if ok:
        assert "Warning:" not in err, err
        return out
    assert err.count("Error:") == 1, err
    return err[err.index("Error:") :]
