import pytest

from tests.weatheryears.thermal.planted import quiet_fit, true_load, weather, with_noise


@pytest.fixture(scope="session")
def record():
    return weather()


@pytest.fixture(scope="session")
def load(record):
    """Two and a half years that start in mid-year."""
    return with_noise(true_load(record.loc["2012-07-01":"2014"]))


@pytest.fixture(scope="session")
def model(load, record):
    return quiet_fit(load, record, holidays="US")
