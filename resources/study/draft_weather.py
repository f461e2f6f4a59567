"""What a draft study can say of the weather: a file's other variables, and a place's zone."""

from pathlib import Path

from weatheryears.errors import InputError, quietly
from weatheryears.reading import Source, find_files, read_hourly_temperature
from weatheryears.reading.weather import find_weather


def offered_weather(station: Source, timezone: str) -> list[tuple[str, str, str | None]]:
    """The key and column of each variable in the files, and what it needs first, if anything."""
    last = station.model_copy(update={"files": str(find_files(station, Path())[-1].absolute())})
    named = find_weather(last, Path())

    def obstacle(keys: dict[str, str]) -> str | None:
        try:
            with quietly():
                read_hourly_temperature(last.model_copy(update=keys), timezone, Path())
        except InputError as error:
            return str(error)
        return None

    is_sound = not named or obstacle(named) is None
    needs = {key: None if is_sound else obstacle({key: name}) for key, name in named.items()}
    for lesser, better in (("humidity", "dew_point"), ("cloud", "sun")):
        if better in needs and needs[better] is None:
            needs.pop(lesser, None)
    if "cloud" in needs and needs["cloud"] is None:
        needs["cloud"] = "Cloud stands in for sun once the station has `latitude` and `longitude`."
    return [(key, named[key], need) for key, need in needs.items()]


def zone_at(latitude: float, longitude: float) -> str:
    """The time zone of a place on land."""
    from tzfpy import get_tz  # only this use needs its map

    found = get_tz(longitude, latitude)
    if not found or found.startswith("Etc/"):
        raise InputError(
            f"{latitude:g},{longitude:g} is at sea. Give the latitude first, with a minus sign "
            "for south and for west. If the place is right, give --timezone too."
        )
    return found
