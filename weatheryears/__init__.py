"""Hourly electricity load for every historical weather year.

These names, and those that docs/python.md shows, are the library's public interface. Each is
imported on first use, so that the command line starts quickly.

Importing the package makes `zoneinfo` look in the `tzdata` package first, in the whole process, so
that results are the same on every machine.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from weatheryears.calendars.zone_database import prefer_tzdata
from weatheryears.errors import InputError, StudyWarning

if TYPE_CHECKING:
    from weatheryears.calendars.clock import to_grid
    from weatheryears.council.model import fit_council
    from weatheryears.council.specification import DailySpecification
    from weatheryears.council.terms import Regressors
    from weatheryears.thermal import fit_thermal

__all__ = [
    "DailySpecification",
    "InputError",
    "Regressors",
    "StudyWarning",
    "fit_council",
    "fit_thermal",
    "to_grid",
]

_HOMES = {
    "DailySpecification": "council.specification",
    "Regressors": "council.terms",
    "fit_council": "council.model",
    "fit_thermal": "thermal",
    "to_grid": "calendars.clock",
}

prefer_tzdata()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'weatheryears' has no attribute {name!r}")
    return getattr(import_module(f"weatheryears.{_HOMES[name]}"), name)
