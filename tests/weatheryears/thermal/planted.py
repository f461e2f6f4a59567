"""A made-up system whose response to everything is known."""

import warnings

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from weatheryears.errors import StudyWarning
from weatheryears.thermal import fit_thermal

ZONE = "America/New_York"
HEATING_MW_PER_C, COOLING_MW_PER_C = 15.0, 35.0
WEEKEND_MW, JULY_4_MW = -120.0, -200.0


def weather(first="2008-01-01", last="2016-12-31", seed=1):
    """Hours with a season, a daily swing, spells of several days and fronts of a few hours."""
    dates = pd.date_range(first, last, name="date")
    random = np.random.default_rng(seed)
    spells = lfilter([1], [1, -0.985], random.normal(0, 0.6, 24 * len(dates))).reshape(-1, 24)
    season = 13 - 11 * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 20) / 365)
    swing = 4 * np.cos(2 * np.pi * (np.arange(24) - 15) / 24)
    return pd.DataFrame(season[:, None] + swing + spells, index=dates)


def true_load(temperature, heating=HEATING_MW_PER_C, cooling=COOLING_MW_PER_C):
    dates = temperature.index
    days = WEEKEND_MW * (dates.day_of_week >= 5) + JULY_4_MW * (dates.strftime("%m%d") == "0704")
    base = 1000 + 150 * np.sin(2 * np.pi * (np.arange(24) - 9) / 24) + days[:, None]
    return (
        base
        + heating * (14 - temperature).clip(lower=0)
        + cooling * (temperature - 18).clip(lower=0)
    )


def with_noise(load, seed=2):
    return load * (1 + np.random.default_rng(seed).normal(0, 0.01, load.shape))


def quiet_fit(load, temperature, measured=True, **settings):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", StudyWarning)
        return fit_thermal(load, temperature, measured, timezone=ZONE, **settings)


def more_weather(temperature, seed=3):
    """Dew point, wind and sun, each in spells of its own."""
    random = np.random.default_rng(seed)

    def spells(sd):
        hours = lfilter([0.243], [1, -0.97], random.normal(0, sd, temperature.size))
        return pd.DataFrame(hours.reshape(-1, 24), index=temperature.index)

    arc = np.maximum(0, np.sin(np.pi * (np.arange(24) - 6) / 12))
    return {
        "dew_point_c": temperature - (7 + spells(3)).clip(lower=0),
        "wind_m_s": (4 + spells(2)).clip(lower=0),
        "sun_w_m2": (600 + spells(200)).clip(lower=0) * arc,
    }


def felt_load(temperature, more):
    """Humidity adds to the heat and wind to the cold. The sun does nothing."""
    sultry = (more["dew_point_c"] - temperature + 7) * (temperature - 18).clip(lower=0)
    chill = (more["wind_m_s"] - 4) * (14 - temperature).clip(lower=0)
    return true_load(temperature) + 2 * sultry + chill
