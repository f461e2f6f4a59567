"""The weather that a station may report beside its temperature."""

from typing import NamedTuple


class Variable(NamedTuple):
    """`key` names its column in a source. No real hour is outside `lowest` to `highest`."""

    key: str
    name: str
    unit: str
    lowest: float
    highest: float

    @property
    def label(self) -> str:
        return self.key.replace("_", " ")


# The limits leave room for an instrument's offset: a damp sensor, a radiometer that cools at night.
DEW_POINT = Variable("dew_point", "dew_point_c", "C", -90, 37)
HUMIDITY = Variable("humidity", "humidity_pct", "%", 1, 105)
WIND = Variable("wind", "wind_m_s", "m/s", 0, 75)
SUN = Variable("sun", "sun_w_m2", "W/m2", -20, 1200)
CLOUD = Variable("cloud", "cloud_pct", "%", 0, 100)
VARIABLES = (DEW_POINT, HUMIDITY, WIND, SUN, CLOUD)
REGIONAL = (DEW_POINT, WIND, SUN)  # humidity becomes dew point, and cloud becomes sun
