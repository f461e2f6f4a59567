"""The rules of time zones: those of the `tzdata` package, on every machine.

Left to itself `zoneinfo` prefers the operating system's copy, which may be years older. pandas, and
pyarrow's conversions to Python, ask `zoneinfo` for a zone by its name, so its search path is the
one place to settle this. Arrow's own functions and DuckDB have other copies: give them no zones.
"""

import zoneinfo
from functools import cache
from pathlib import Path

import tzdata

from weatheryears.errors import InputError

FOLDER = Path(tzdata.__file__).parent / "zoneinfo"


def prefer_tzdata() -> None:
    """Put the package first for this process, and for no other that it starts.

    The system's folders stay behind it, so an importing program keeps names like "localtime".
    """
    if zoneinfo.TZPATH[:1] != (str(FOLDER),):
        zoneinfo.reset_tzpath([str(FOLDER), *zoneinfo.TZPATH])
        zoneinfo.ZoneInfo.clear_cache()


@cache
def zone_names() -> frozenset[str]:
    return frozenset((FOLDER.parent / "zones").read_text("utf-8").split())


@cache
def require_same_rules(timezone: str) -> None:
    """Refuse a zone whose other rules pandas read before we were imported, and keeps for good."""
    import pandas as pd  # every command imports this module, and --help must be quick

    if timezone not in zone_names():
        return
    days = pd.date_range("1970", "2050", freq="7D", tz="UTC")
    zone = zoneinfo.ZoneInfo(timezone)
    own = [day.astimezone(zone).replace(tzinfo=None) for day in days.to_pydatetime()]
    if len(differing := days[days.tz_convert(timezone).tz_localize(None) != pd.Index(own)]):
        raise InputError(
            f"pandas has already read this machine's rules for {timezone}, which differ from the "
            f"tzdata package's in {differing[0]:%B %Y}. Start Python again, and import "
            "weatheryears before any work with time zones."
        )


def present_name(timezone: str) -> str:
    """The zone that a former or second name stands for. It may lie in another country."""
    lines = map(str.split, (FOLDER / "tzdata.zi").read_text("utf-8").splitlines())
    return next((words[1] for words in lines if words[::2] == ["L", timezone]), timezone)


def countries(timezone: str) -> list[str]:
    """The code of the zone's country. A former name has those of all that share its clocks."""
    for table, name in (("zone.tab", timezone), ("zone1970.tab", present_name(timezone))):
        for line in (FOLDER / table).read_text("utf-8").splitlines():
            if not line.startswith("#") and line.split("\t")[2] == name:
                return line.split("\t")[0].split(",")
    return []
