"""The `tzdata` package decides, on a machine whose own database says that Vancouver is in Japan."""

import os
import subprocess
import sys
from importlib.resources import files

import pytest

from tests.conftest import ROOT


@pytest.fixture
def python(tmp_path):
    tokyo = files("tzdata").joinpath("zoneinfo/Asia/Tokyo").read_bytes()
    (tmp_path / "America").mkdir()
    for name in ("America/Vancouver", "Office"):
        (tmp_path / name).write_bytes(tokyo)

    def run(code):
        env = os.environ | {"PYTHONTZPATH": str(tmp_path)}
        done = subprocess.run(
            [sys.executable, "-c", code], cwd=ROOT, env=env, capture_output=True, text=True
        )
        return done.stdout.split(), done.stderr

    return run


def test_zoneinfo_pandas_and_pyarrow_follow_the_package_and_the_host_keeps_its_own_names(python):
    """British Columbia stays on UTC-7 from 2026, so noon in UTC is 05:00 in January too."""
    printed, error = python("""
import os, zoneinfo
zoneinfo.ZoneInfo("America/Vancouver")
before = dict(os.environ)
import weatheryears.units  # as a worker does, on being handed a task
print(dict(os.environ) == before, zoneinfo.ZoneInfo("Office"))
import pandas as pd, pyarrow as pa
noon = pd.DatetimeIndex(["2030-01-15 12:00"], tz="UTC").tz_convert("America/Vancouver")
print(noon.hour[0], pa.array(noon)[0].as_py().hour, pa.array(noon).to_pandas().dt.hour[0])
""")
    assert printed == ["True", "Office", "5", "5", "5"], error


def test_other_rules_that_pandas_has_already_read_are_refused(python):
    _, error = python("""
import pandas as pd
pd.date_range("2030", periods=2, tz="UTC").tz_convert("America/Vancouver").hour
from weatheryears.calendars.zone_database import require_same_rules
require_same_rules("America/Toronto")
require_same_rules("America/Vancouver")
""")
    assert "pandas has already read this machine's rules for America/Vancouver" in error
