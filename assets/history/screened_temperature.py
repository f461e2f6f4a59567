"""Station temperatures as reported and as used, side by side."""

import pandas as pd

from assets.engine.columns import DATE, REASON, STATION, TIME_UTC
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, stack
from assets.history.quality import count_flags
from assets.inputs.raw_temperature import RAW_DAILY_TEMPERATURE, RAW_HOURLY_TEMPERATURE
from resources.study.station import Station
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import to_local
from weatheryears.errors import warn
from weatheryears.screening import ScreenedStations, screen_stations

MEASURES = {"tmin_c": "minimum", "tmax_c": "maximum", "tmean_c": "mean"}
SCREENED_DAILY_TEMPERATURE = Table(
    "screened_daily_temperature",
    "Each station's days, with those that cannot be real set aside.",
    STATION,
    DATE,
    *(
        Column(f"reported_{name}", "DOUBLE", f"The {word} as read")
        for name, word in MEASURES.items()
    ),
    *(
        Column(name, "DOUBLE", f"The {word} used, with any correction; NULL where flagged")
        for name, word in MEASURES.items()
    ),
    REASON,
)
SCREENED_HOURLY_TEMPERATURE = Table(
    "screened_hourly_temperature",
    "The same for each station's hours.",
    STATION,
    TIME_UTC,
    Column("reported_c", "DOUBLE", "The temperature as read"),
    Column(
        "temperature_c", "DOUBLE", "The temperature used, with any correction; NULL where flagged"
    ),
    REASON,
    asset=SCREENED_DAILY_TEMPERATURE.name,
)


def _warn_of_idle_corrections(station: Station, screened: ScreenedStations, zone: str) -> None:
    records = []
    if station.name in screened.daily:
        records.append(pd.DatetimeIndex(screened.daily[station.name]["date"]))
    if station.corrections and station.name in screened.hourly:
        records.append(to_local(pd.DatetimeIndex(screened.hourly[station.name]["time_utc"]), zone))
    for number, correction in enumerate(station.corrections_c, 1):
        if not any(correction.covers(dates).any() for dates in records):
            warn(
                f"Entry {number} of the `corrections` of station '{station.name}' covers no date "
                "of its record, and so does nothing. Check its `start` and `end`."
            )


def build(work: Work) -> Frames:
    stations = work.region.station
    # Under its own name, a reanalysis is spared the station's `drop` and `corrections`.
    owners = {record: station for station in stations for record in station.records.values()}

    def read(table: Table, key: str) -> dict[str, pd.DataFrame]:
        return {owners[n].records[key]: rows for n, rows in work.read(table).groupby("station")}

    screened = screen_stations(
        read(RAW_DAILY_TEMPERATURE, "daily"),
        read(RAW_HOURLY_TEMPERATURE, "hourly"),
        work.timezone,
        keep={record: station.kept for record, station in owners.items()},
        drop={station.name: station.dropped for station in stations},
        corrections={station.name: station.corrections_c for station in stations},
    )
    for station in stations:
        _warn_of_idle_corrections(station, screened, work.timezone)
    frames, found = {}, []
    for table, records, unit in (
        (SCREENED_DAILY_TEMPERATURE, screened.daily, "day"),
        (SCREENED_HOURLY_TEMPERATURE, screened.hourly, "hour"),
    ):
        frames[table] = stack(rows.assign(station=owners[n].name) for n, rows in records.items())
        counts = {name: count_flags(rows["reason"], unit) for name, rows in records.items()}
        found += [f"{flagged} at '{name}'" for name, flagged in counts.items() if flagged]
    if found:
        warn(
            f"Temperature is flagged, and treated as missing, in {'; '.join(found)}. "
            "`weatheryears check` lists them; a station's `keep` overrules a flag."
        )
    return frames


STAGE = RegionalStage(
    "history",
    [SCREENED_DAILY_TEMPERATURE, SCREENED_HOURLY_TEMPERATURE],
    [RAW_DAILY_TEMPERATURE, RAW_HOURLY_TEMPERATURE],
    build,
    keys=["station"],
    is_heavy=True,
)
