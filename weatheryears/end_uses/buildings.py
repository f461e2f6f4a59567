"""The heat and cooling that a fleet's mean home needs."""

import numpy as np
import pandas as pd

from weatheryears.end_uses.weather import in_a_row, like

BALANCE_C = 15.0
COOLING_BALANCE_C = 20.0
INERTIA_HOURS = 24.0
SEASON_HOURS = 7 * 24.0


def past_mean(temperature_c: pd.DataFrame, half_life_hours: float) -> pd.DataFrame:
    """The exponential mean of the hours so far. The past goes on fading during a gap."""
    if not half_life_hours:
        return temperature_c
    return like(temperature_c, in_a_row(temperature_c).ewm(halflife=half_life_hours).mean())


def felt_temperature(
    temperature_c: pd.DataFrame, inertia_hours: float = INERTIA_HOURS
) -> pd.DataFrame:
    """The outdoor temperature as a building feels it, in C.

    Half is the hour's own, for windows and draughts. Half is the past's, for the walls, with a
    half-life of `inertia_hours`. Demand.ninja (Staffell, Pfenninger and Johnson 2023) likewise
    halves each day's weight. `benchmarks/end_uses.py` tries the split on Quebec's load.
    """
    return (temperature_c + past_mean(temperature_c, inertia_hours)) / 2


def heating_on(
    temperature_c: pd.DataFrame, felt_c: pd.DataFrame, balance_c: float = BALANCE_C
) -> pd.DataFrame:
    """The share of homes whose heating is switched on, from 0 to 1.

    Homes switch off for the summer as the last weeks' mean rises from the balance temperature to
    1 C above it, so a cool night draws nothing. Real cold overrules the season, as when a front
    ends a warm December in Texas: they switch on again from 5 to 10 C under the balance.
    These thresholds are assumptions.
    """
    in_season = balance_c + 1 - past_mean(temperature_c, SEASON_HOURS)
    too_cold = (balance_c - 5 - felt_c) / 5
    return np.clip(np.maximum(in_season, too_cold), 0, 1)


def need_kw(
    felt_c: pd.DataFrame, design_kw: float, design_temperature_c: float, balance_c: float
) -> pd.DataFrame:
    """Heat or cooling in kW: a line from nothing at `balance_c` through the design point.

    The defaults' balances are near Demand.ninja's, which are 14 C for heat and 20 C for cooling.
    """
    return np.maximum(design_kw * (felt_c - balance_c) / (design_temperature_c - balance_c), 0)
