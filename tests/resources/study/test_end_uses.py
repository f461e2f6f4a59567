import pytest
from pydantic import ValidationError

from resources.study.end_uses import Curve, HeatPump, Solar, Vehicles

KINDS = {"heat_pump": HeatPump, "ev": Vehicles, "solar": Solar, "curve": Curve}


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("heat_pump", {"technology": "cold-climate"}, "Did you mean 'cold_climate'"),
        ("heat_pump", {"technology": [[0, 3], [5, 4]]}, r"\[temperature_c, cop, capacity\]"),
        ("heat_pump", {"technology": [[0, 3, 9], [5, 4, 10]]}, "capacity must be from 0 to 3"),
        ("heat_pump", {"technology": [[0, 0.8, 3], [5, 1, 3]]}, "cop must be from 1 to 10"),
        ("heat_pump", {"design_temperature_c": 17}, "check that both are in Celsius"),
        ("heat_pump", {"design_cooling_kw": 5, "cooling_balance_temperature_c": 12}, "under `cool"),
        ("heat_pump", {"lockout_c": [-5, -5]}, "the first and the last stop"),
        ("ev", {"charging": "home", "shape": [1] * 24}, "not both"),
        ("ev", {"shape": [1] * 12}, "give 24 hours"),
        ("ev", {"shape": [0] * 24}, "above zero"),
        ("ev", {"shape": [-1] + [1] * 23}, "negative"),
        ("solar", {"latitude": 40}, "give both"),
        ("curve", {"kw_by_temperature_c": [[0, 1]]}, "two or more points"),
        ("curve", {"kw_by_temperature_c": [[0, 1], [0, 2]]}, "same temperature"),
        ("curve", {"kw_by_temperature_c": [[65, 0], [95, 2]]}, "temperature_c must be from"),
    ],
)
def test_keys_that_cannot_be_meant_are_refused_with_the_cure(kind, keys, message):
    with pytest.raises(ValidationError, match=message):
        KINDS[kind](kind=kind, **keys)
