"""The archive has a thermal model's tables and what the first release predicted from them.

It was fitted to simulated load under Israel's holidays, when every weekend was Saturday and Sunday.
"""

import tarfile
from pathlib import Path

import numpy as np
import pandas as pd

from weatheryears.errors import quietly
from weatheryears.thermal import ThermalModel


def test_a_released_thermal_model_predicts_as_it_did():
    with tarfile.open(Path(__file__).with_name("thermal-1.tar.xz")) as archive:
        tables = {Path(one.name).stem: pd.read_csv(archive.extractfile(one)) for one in archive}
    dates = pd.DatetimeIndex(tables["temperature_c"].pop("date"))
    record = pd.DataFrame(tables["temperature_c"].to_numpy(), dates)
    drivers = pd.DataFrame({"people": np.linspace(100, 110, 1461)[-365:]}, dates)
    measured = pd.Series(dates.day < 15, dates)
    with quietly():
        load = ThermalModel.from_tables(tables).predict(dates, record, measured, drivers)
    expected = tables["predicted_mw"][["mean", "evening"]]
    np.testing.assert_allclose(np.column_stack([load.mean(axis=1), load[18]]), expected, rtol=1e-8)
