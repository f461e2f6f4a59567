"""Screening of a load that is the sum of several meters or areas.

A fault in one part can hide in the total, so each part is screened. But with a dozen parts there
is nearly always a flag somewhere, so one that is too small to move the total does not count.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from weatheryears.errors import quietly
from weatheryears.screening.load import screen_load
from weatheryears.screening.reasons import KEPT, Spans

MATERIAL_SHARE = 0.02
ALWAYS_MATERIAL = ("zero", "wrong_sign", "wrong_units", "doubled_hour")


def _material_reasons(screened: pd.DataFrame, total: pd.Series) -> pd.Series:
    """The part's reasons, at the hours of the total where they matter."""
    hours = screened.set_index("time_utc")
    reasons = hours["reason"].where(~hours["reason"].isin(["few_hours", "dropped"]))
    sound = hours["load_mw"].where(reasons.isna())
    if sound.isna().all():  # not a load by itself, such as generation to be netted off
        return reasons.iloc[:0]
    by_hour = sound.groupby(pd.DatetimeIndex(hours.index).hour)
    likely = by_hour.transform(lambda days: days.interpolate(limit_direction="both"))
    share = (hours["reported_mw"] - likely).abs() / total.reindex(hours.index).abs()
    run = (reasons.isna() != reasons.isna().shift()).cumsum()
    large = ~(share.groupby(run).transform("quantile", 0.9) < MATERIAL_SHARE)
    found = reasons[large | reasons.isin(ALWAYS_MATERIAL)].dropna()
    return found[found.index.isin(total.index)]


def screen_parts(
    parts: Mapping[str, pd.Series],
    timezone: str,
    temperature: pd.Series | None = None,
    keep: Spans = (),
    drop: Spans = (),
    layers: pd.Series | None = None,
    tell_steps: bool = True,
) -> pd.DataFrame:
    """As `screen_load` for the sum of `parts`, at the hours that all of them have.

    The further column `part` names the part that caused a flag, where one did. The parts share
    `layers` by their size.
    """
    total = pd.concat(parts, axis=1, sort=True).sum(axis=1, skipna=False).dropna()
    if len(parts) == 1:
        return screen_load(total, timezone, temperature, keep, drop, layers, tell_steps).assign(
            part=None
        )
    reason, part = np.full((2, len(total)), None, dtype=object)
    for name, load in parts.items():
        own_layers = None if layers is None else layers * (load.mean() / total.mean())
        with quietly():
            # A lasting step matters only if it shows in the total, which is screened below.
            screened = screen_load(load, timezone, temperature, keep, drop, own_layers)
        found = _material_reasons(screened, total).reindex(total.index)
        new = found.notna().to_numpy() & pd.isna(reason)
        reason[new], part[new] = found[new], name
    usable = pd.isna(reason) | (reason == KEPT)
    rest = screen_load(total[usable], timezone, temperature, keep, drop, layers, tell_steps)
    rest = rest.set_index("time_utc").reindex(total.index)
    own = rest["reason"].notna().to_numpy()
    reason[own], part[own] = rest["reason"][own], None
    return pd.DataFrame(
        {
            "time_utc": pd.DatetimeIndex(total.index),
            "reported_mw": total.to_numpy(),
            "load_mw": rest["load_mw"].to_numpy(),
            "reason": pd.Series(reason, dtype=object),
            "part": pd.Series(part, dtype=object),
        }
    )
