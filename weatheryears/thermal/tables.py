"""A thermal model's fields as tidy tables, and back."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS
from weatheryears.calendars.seasons import WEEKDAYS
from weatheryears.calendars.special_days import SATURDAY_AND_SUNDAY
from weatheryears.calendars.years import parse_years, spell_years
from weatheryears.errors import InputError
from weatheryears.thermal.day_terms import DayTerms
from weatheryears.thermal.weather.curves import Ramp
from weatheryears.thermal.weather.others import INDICES, variable_of
from weatheryears.thermal.weather.selection import VERDICTS, verdict_table
from weatheryears.thermal.weather.stations import GIVEN, USES

RAMP_KEY = ["hours", "temperature_index", "side", "segment", "times"]
RAMP_VALUES = ["start_c", "width_c", "mw_per_c"]
COLUMNS = {
    "thermal_fit": [
        *("timezone", "holidays", "normal_years", "first_date", "last_date"),
        *("lowest_temperature_c", "highest_temperature_c"),
        *("days", "hours", "mape_pct", "bias_pct", "rmse_mw", "r_squared"),
    ],
    "thermal_calendar": ["term", "hour_ending", "coefficient_mw"],
    "thermal_weather": [*RAMP_KEY, "hour_ending", *RAMP_VALUES],
    "thermal_level": ["term", "log_coefficient"],
    "thermal_drivers": ["driver", "elasticity", "std_error", "is_given", "reference_level"],
    "thermal_special_days": ["kind", "name", "first_date", "last_date"],
}
# Humidity, wind and sun have ramps like those of temperature, but not in degrees.
OTHER_NAMES = {
    "temperature_index": "weather_index",
    "start_c": "start",
    "width_c": "width",
    "mw_per_c": "mw_per_unit",
}
OTHER_SIDES = {"cold": "below", "heat": "above"}
# A model has these only if it was given more than one temperature.
FURTHER_COLUMNS = {
    "thermal_other_weather": [OTHER_NAMES.get(name, name) for name in COLUMNS["thermal_weather"]],
    "thermal_variables": list(VERDICTS),
    "thermal_station_weights": ["station", *USES, *GIVEN],
}
STATISTICS = COLUMNS["thermal_fit"][-6:]


def write_tables(
    day_terms: DayTerms,
    calendar_mw: pd.DataFrame,
    log_level: pd.Series,
    elasticities: pd.DataFrame,
    equations: Mapping[str, Sequence[Ramp]],
    normal_years: Sequence[int],
    temperature_range_c: tuple[float, float],
    statistics: Mapping[str, float],
    variables: pd.DataFrame,
    station_weights: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    days = day_terms
    settings = days.timezone, days.holidays, spell_years(normal_years)
    span = days.first_date, days.last_date
    weekend = " ".join(WEEKDAYS[day] for day in days.weekend) or "none"

    def ramp_rows(of_others: bool) -> list[tuple]:
        return [
            (kind, r.index, OTHER_SIDES[r.side] if of_others else r.side, r.segment, r.times, *row)
            for kind, ramps in equations.items()
            for r in ramps
            if bool(variable_of(r)) == of_others
            for row in zip(range(1, 25), r.start_c, r.width_c, r.mw_per_c, strict=True)
        ]

    rows: dict[str, Any] = {
        "thermal_fit": [(*settings, *span, *temperature_range_c, *map(statistics.get, STATISTICS))],
        "thermal_calendar": [(term, h + 1, mw) for (term, h), mw in calendar_mw.stack().items()],
        "thermal_weather": ramp_rows(False),
        "thermal_other_weather": ramp_rows(True),
        "thermal_variables": variables.copy(),
        "thermal_station_weights": station_weights.reset_index(),
        "thermal_level": list(log_level.items()),
        "thermal_drivers": elasticities.copy(),
        "thermal_special_days": [
            *(("holiday", name, None, None) for name in days.seen_holidays),
            *(("event", name, *dates) for name, spans in days.events.items() for dates in spans),
            *[("weekend", weekend, None, None)] * (days.weekend != SATURDAY_AND_SUNDAY),
        ],
    }
    columns = COLUMNS | {name: own for name, own in FURTHER_COLUMNS.items() if len(rows[name])}
    stored = {name: pd.DataFrame(rows[name], columns=columns[name]) for name in columns}
    dated = dict.fromkeys(["first_date", "last_date"], "datetime64[us]")
    types = {
        "thermal_fit": dated | {"holidays": "str", "days": "int64", "hours": "int64"},
        "thermal_special_days": dated | {"kind": "str", "name": "str"},
    }
    return {name: table.astype(types.get(name, {})) for name, table in stored.items()}


def read_tables(stored: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    further = {name: own for name, own in FURTHER_COLUMNS.items() if name in stored}
    for name, columns in (COLUMNS | further).items():
        if name not in stored or not set(columns) <= set(stored[name]):
            raise InputError(
                f"The thermal model needs the table {name}, with the columns {', '.join(columns)}. "
                "Fit the model again."
            )
    if len(stored["thermal_fit"]) != 1:
        raise InputError(
            f"The table thermal_fit has {len(stored['thermal_fit'])} rows, but a model has one. "
            "Give the rows of one region."
        )
    fit = stored["thermal_fit"].iloc[0]
    special = stored["thermal_special_days"]
    events: dict[str, list[Any]] = {}
    for row in special[special["kind"] == "event"].itertuples():
        span = pd.Timestamp(row.first_date).date(), pd.Timestamp(row.last_date).date()
        events.setdefault(row.name, []).append(span)

    weekend = " ".join(special["name"][special["kind"] == "weekend"])
    others, variables, weights = (
        stored.get(name, pd.DataFrame(columns=own))[own] for name, own in FURTHER_COLUMNS.items()
    )
    others = others.set_axis(COLUMNS["thermal_weather"], axis=1)
    others["side"] = others["side"].map({word: side for side, word in OTHER_SIDES.items()})
    if lacking := set(variables["variable"][variables["is_kept"].astype(bool)]) - {
        INDICES[index][0] for index in others["temperature_index"]
    }:
        raise InputError(
            f"The thermal model has kept {min(lacking)}, so it needs that variable's rows of the "
            "table thermal_other_weather. Fit the model again."
        )
    ramps = pd.concat([rows for rows in (stored["thermal_weather"], others) if len(rows)])
    equations: dict[str, list[Ramp]] = {}
    for key, rows in ramps.sort_values("hour_ending").groupby(RAMP_KEY):
        kind, index, side, segment, times = key
        values = np.ascontiguousarray(rows[RAMP_VALUES].to_numpy(float).T)
        equations.setdefault(kind, []).append(Ramp(index, side, int(segment), times, *values))

    calendar = stored["thermal_calendar"].pivot(
        index="term", columns="hour_ending", values="coefficient_mw"
    )
    years = fit["normal_years"]
    return {
        "day_terms": DayTerms(
            timezone=fit["timezone"],
            holidays=None if pd.isna(fit["holidays"]) else fit["holidays"],
            seen_holidays=tuple(sorted(special["name"][special["kind"] == "holiday"])),
            events=events,
            first_date=pd.Timestamp(fit["first_date"]),
            last_date=pd.Timestamp(fit["last_date"]),
            weekend=tuple(i for i, day in enumerate(WEEKDAYS) if day in weekend)
            if weekend
            else SATURDAY_AND_SUNDAY,
        ),
        "calendar_mw": calendar.set_axis(HOURS, axis=1),
        "log_level": stored["thermal_level"].set_index("term")["log_coefficient"],
        "elasticities": stored["thermal_drivers"][COLUMNS["thermal_drivers"]],
        "equations": equations,
        "normal_years": () if years == spell_years([]) else parse_years(years).listed,
        "temperature_range_c": (
            float(fit["lowest_temperature_c"]),
            float(fit["highest_temperature_c"]),
        ),
        "statistics": {name: float(fit[name]) for name in STATISTICS},
        "variables": verdict_table(variables.to_numpy().tolist()),
        "station_weights": weights.set_index("station").astype(float).sort_index(),
    }
