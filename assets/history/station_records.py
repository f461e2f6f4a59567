"""The screened stations as the methods take them, and what became of their reanalyses."""

import pandas as pd

from assets.engine.work import Frames, Work, stack
from assets.history.screened_temperature import (
    MEASURES,
    SCREENED_DAILY_TEMPERATURE,
    SCREENED_HOURLY_TEMPERATURE,
)
from assets.history.station_tables import REANALYSIS_CORRECTIONS, REANALYSIS_ERRORS
from resources.warehouse.notices import Notice
from weatheryears.calendars.clock import to_grid
from weatheryears.calendars.years import spell_years
from weatheryears.temperature.reanalysis.extension import Extension
from weatheryears.temperature.stations import Station

LONGER_YEARS = 5


def read_stations(work: Work) -> list[Station]:
    """A reanalysis beside a measured source becomes a station of its own, without weight."""
    daily, hourly = work.read(SCREENED_DAILY_TEMPERATURE), work.read(SCREENED_HOURLY_TEMPERATURE)
    stations = []
    for station in work.region.station:
        days = daily[daily["station"] == station.name].set_index("date")[list(MEASURES)]
        hours = hourly[hourly["station"] == station.name].set_index("time_utc")["temperature_c"]
        grid = to_grid(hours, work.timezone)
        for name in dict.fromkeys([station.name, *station.records.values()]):
            keys = {key for key, record in station.records.items() if record == name}
            is_own = name == station.name
            stations.append(
                Station(
                    name,
                    station.weights if is_own else [0.0] * 12,
                    days if "daily" in keys else days[:0],
                    grid if "hourly" in keys else grid[:0],
                    corrections=station.corrections_c if is_own else (),
                    is_reanalysis=keys <= station.reanalysed,
                    beside=None if is_own else station.name,
                )
            )
    return stations


def _describe(one: Extension) -> str:
    errors = one.errors.set_index("measure")
    days, cold, hot = (errors.loc[name] for name in ("days", "coldest days", "hottest days"))
    return (
        f"Station '{one.station}' takes {len(one.supplied):,} days from '{one.reanalysis}', "
        f"corrected to the days measured in {spell_years(set(one.learnt.year))}. On "
        f"{days['left_out']} left out, a day's error is {days['rmse_c']:.1f} C "
        f"({days['raw_rmse_c']:.1f} uncorrected). The coldest days are off by "
        f"{cold['bias_c']:+.1f} C ({cold['raw_bias_c']:+.1f}) and the hottest by "
        f"{hot['bias_c']:+.1f} C ({hot['raw_bias_c']:+.1f})."
    )


def note_reanalyses(work: Work, stations: list[Station], extensions: list[Extension]) -> None:
    notes = [_describe(extension) for extension in extensions]
    begun = max(station.dates()[0].year for station in stations if any(station.weights))
    for station in stations if not extensions else ():
        if station.hourly.empty or station.hourly.index[0].year > begun - LONGER_YEARS:
            continue
        if station.is_reanalysis and any(station.weights):
            cure = "Give this reanalysis `weight = 0`"
        elif not station.is_reanalysis and not any(station.weights):
            cure = "If it is a reanalysis, give it `reanalysis = true`"
        else:
            continue
        notes.append(
            f"Station '{station.name}' has hours from long before {begun}, when the last weighted "
            f"station begins. {cure}: its years then become weather years, with their extremes "
            "and hours corrected to each measured station."
        )
    work.notices.extend(Notice(work.region.name, "note", note) for note in notes)


def reanalysis_frames(extensions: list[Extension]) -> Frames:
    def errors(one: Extension) -> pd.DataFrame:
        return one.errors.assign(
            station=one.station,
            reanalysis=one.reanalysis,
            learnt_days=len(one.learnt),
            supplied_days=len(one.supplied),
        )

    return {
        REANALYSIS_ERRORS: stack(map(errors, extensions)),
        REANALYSIS_CORRECTIONS: stack(e.corrections.assign(station=e.station) for e in extensions),
    }
