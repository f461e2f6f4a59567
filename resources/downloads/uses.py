"""Where a study uses public services: whether it may, and whom it must credit."""

from collections.abc import Iterator

from pydantic import BaseModel

from resources.downloads.feeds.catalogue import feed_of
from resources.study import Study
from resources.study.station import PlacedSource
from weatheryears.reading import Source

_CC_BY = "CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/)"
_COPERNICUS = (
    "Contains modified Copernicus Climate Change Service information: ERA5 (Hersbach and others, "
    f"2020), under {_CC_BY}. Neither the European Commission nor ECMWF is responsible for any use "
    "that may be made of it."
)
_CREDITS = {
    "open-meteo": [
        f"Weather data by Open-Meteo.com (https://open-meteo.com/), under {_CC_BY}, modified.",
        _COPERNICUS,
    ],
    "cds": [_COPERNICUS],
    "entsoe": [
        "Load from the ENTSO-E Transparency Platform (https://transparency.entsoe.eu/), averaged "
        "to hours and screened."
    ],
    "ghcn_daily": ["Daily temperature from NOAA NCEI's GHCN-Daily."],
    "ghcnh": ["Hourly temperature from NOAA NCEI's GHCNh."],
    "eia": ["Load from the U.S. Energy Information Administration, Form EIA-930."],
    "fred": ["Economic series retrieved from FRED, Federal Reserve Bank of St. Louis."],
}


def _uses(held: object, steps: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Source]]:
    """Every source that names a service, wherever it stands, and the way to it."""
    if isinstance(held, Source):
        if held.service:
            yield steps, held
    elif isinstance(held, BaseModel):
        for key, value in held:
            yield from _uses(value, (*steps, key))
    elif isinstance(held, list):
        for number, entry in enumerate(held, start=1):
            label = f"'{entry.name}'" if hasattr(entry, "name") else number
            yield from _uses(entry, (*steps[:-1], f"{steps[-1]} {label}"))


def credits(study: Study) -> list[str]:
    """A line of plain text for each service that the study uses, as its licence asks."""
    services = (source.reanalysis or str(source.service) for _, source in _uses(study))
    return list(dict.fromkeys(line for service in services for line in _CREDITS[service]))


def _fault(key: str, source: Source) -> str | None:
    if source.reanalysis and key != "hourly":
        return "`reanalysis` gives hourly weather. Use it only as a station's `hourly`."
    if source.reanalysis and not isinstance(source, PlacedSource):
        return "a reanalysis needs a place. Give the station `latitude` and `longitude`."
    if source.entsoe is not None and key != "load":
        return "`entsoe` gives load. Use it only under [[region.load]]."
    # A stated unit, clock or column could only contradict the files that we write.
    known = {str(source.service), "since", *PlacedSource.model_fields.keys() - Source.model_fields}
    if feed_of(source) and (stated := source.model_dump(exclude_defaults=True, exclude=known)):
        return f"`{next(iter(stated))}` describes files, and not `{source.service}`. Remove it."
    return None


def service_faults(study: Study) -> Iterator[str]:
    for steps, source in _uses(study):
        if fault := _fault(steps[-1].split()[0], source):
            yield f"in {', '.join(steps)}: {fault}"
