"""What NOAA writes beside a value: whether it failed a check, and when it was observed."""

import numpy as np
import pandas as pd

from weatheryears.reading.publishers.presets import Preset
from weatheryears.reading.table import Table
from weatheryears.reading.words import squeezed

# In GHCNh's other sources, 5 means that a value passed every check.
_FIVE_MEANS_REMOVED = r"(?:22[0-3]|34[78])(?:\.0)?"
_MORNING = r"0?[1-9][0-5]\d|1[01][0-5]\d"


def _beside(table: Table, column: int, suffix: str) -> pd.Series | None:
    found = table.matches(table.names[column] + suffix)
    return table.text(found[0]) if found else None


def failed_checks(table: Table, preset: Preset, column: int) -> pd.Series:
    """The publisher's own code for each cell that failed its checks, and '' for the rest."""
    text = table.text(column)
    codes = text.where(np.zeros(len(text), bool), "")
    if preset.suspect:
        codes = codes.mask(text.str.fullmatch(preset.suspect), "suspect")
    if preset.quality and (flags := _beside(table, column, preset.quality[0])) is not None:
        bad = flags.str.fullmatch(preset.quality[1])
        if (origin := _beside(table, column, "_Source_Code")) is not None:
            bad |= flags.str.fullmatch(r"5(?:\.0)?") & origin.str.fullmatch(_FIVE_MEANS_REMOVED)
        shown = "flag " + flags.str.replace(r"^[^,]*,(.).*", r"\1", regex=True)
        codes = codes.mask(bad & (text != ""), shown)
    return codes


def observed_in_morning(table: Table, column: int) -> np.ndarray:
    """Which rows of a GHCN-Daily column were read from 01:00 to 11:59."""
    attributes = _beside(table, column, "_ATTRIBUTES")
    if attributes is not None:
        times = attributes.str.replace(r"^(?:[^,]*,){3}|.*", "", n=1, regex=True)
    elif [squeezed(name) for name in table.names[column + 4 : column + 5]] == ["timeofobservation"]:
        times = table.text(column + 4)  # older downloads, after three columns of flags
    else:
        return np.zeros(len(table.cells), bool)
    return np.asarray(times.str.strip().str.fullmatch(_MORNING), bool)
