"""What is the same about ERA5, whichever service it comes from."""

from datetime import date

import pandas as pd

from resources.downloads.feeds.series import hours_of
from resources.downloads.web import BadReplyError

# Wider than any weather. They catch another unit, or a code for a missing value.
_BOUNDS = {
    "temperature_c": (-100, 65),
    "dew_point_c": (-110, 50),
    "wind_m_s": (0, 120),
    "ghi_w_m2": (-5, 1500),
}


def by_start_of_hour(hours: pd.DataFrame, first: date, last: date) -> pd.DataFrame:
    """ERA5's sun is the mean of the hour before its stamp, so `hours` should run past `last`."""
    if not hours.index.is_unique:
        raise BadReplyError("the reply repeated hours")
    for column, (low, high) in _BOUNDS.items():
        if len(odd := hours[column][(hours[column] < low) | (hours[column] > high)]):
            raise BadReplyError(f"the reply had {column} = {odd.iloc[0]:g} at {odd.index[0]}")
    wanted = hours_of(first, last)
    sun = hours["ghi_w_m2"].reindex(wanted + pd.Timedelta(hours=1)).clip(lower=0)
    return hours.reindex(wanted).assign(ghi_w_m2=sun.to_numpy())[[*_BOUNDS]]
