"""What the thermal fit makes of humidity, wind, sun and single stations."""

from collections.abc import Iterator

from assets.engine.columns import HOUR_ENDING, STATION
from resources.warehouse.table import Column, Table, measures
from weatheryears.calendars.years import spell_years
from weatheryears.thermal.forecaster import ThermalForecaster
from weatheryears.variables import REGIONAL

ASSET = "thermal_fit"
LABELS = {variable.name: variable.label for variable in REGIONAL}

THERMAL_VARIABLES = Table(
    "thermal_variables",
    "Whether humidity, wind and sun helped on load that was left out of a trial fit.",
    Column("variable", "VARCHAR", "dew_point_c, wind_m_s or sun_w_m2"),
    Column("is_kept", "BOOLEAN", "Whether the model uses it"),
    Column("measured_days", "INTEGER", "The fitted days that have all its hours"),
    Column("left_out", "VARCHAR", "years, or months in a short record; NULL if too short to try"),
    *measures(
        error_without_pct="The hourly error about its monthly level, with the other kept variables",
        error_with_pct="The same with this one too",
        gain_pct="The share of the error that it takes away",
    ),
    asset=ASSET,
)
THERMAL_OTHER_WEATHER = Table(
    "thermal_other_weather",
    "The straight pieces of the response to humidity, wind and sun.",
    Column("hours", "VARCHAR", "For measured or for rebuilt hourly temperature"),
    Column("weather_index", "VARCHAR", "Dryness (C), mugginess (hPa), wind (m/s) or sun (W/m2)"),
    Column("side", "VARCHAR", "Whether the piece runs below or above its start"),
    Column("segment", "INTEGER", "The piece's number"),
    Column("times", "VARCHAR", "What multiplies it, such as tens of degrees of cold or heat"),
    HOUR_ENDING,
    *measures(start="Where the piece starts", width="How far it runs", mw_per_unit="Its slope"),
    asset=ASSET,
)
THERMAL_STATION_WEIGHTS = Table(
    "thermal_station_weights",
    "Each station's share of the model's temperature. Empty unless station_weights = \"fitted\".",
    STATION,
    *measures(
        heating_weight="Its fitted share in cold weather",
        cooling_weight="Its fitted share in warm weather",
        given_heating_weight="Its share of the regional temperature in cold weather",
        given_cooling_weight="The same in warm weather",
    ),
    asset=ASSET,
)
MORE_WEATHER_TABLES = [THERMAL_VARIABLES, THERMAL_OTHER_WEATHER, THERMAL_STATION_WEIGHTS]


def notes(fitted: ThermalForecaster) -> Iterator[str]:
    """On the variables that were tried and dropped, and on the years that borrow one."""
    dates = fitted.temperature_c.dropna().index
    for row in fitted.model.variables.dropna().itertuples():
        if not row.is_kept:
            yield (
                f"The thermal model does not use the {LABELS[row.variable]}, which did not help "
                f"on {row.left_out} left out of the fit."
            )
            continue
        lacks = fitted.weather[row.variable].reindex(dates).isna().any(axis=1)
        days = lacks.groupby(dates.year).sum()
        if years := days.index[days > 31].tolist():
            yield (
                f"Over a month of {LABELS[row.variable]} is lacking in {spell_years(years)}. Each "
                "such day borrows that of the measured day most like it in season and temperature."
            )
