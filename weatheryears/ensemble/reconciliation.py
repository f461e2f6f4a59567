"""Bringing a forecast year's ensemble to an official energy and median peak."""

import numpy as np

from weatheryears.errors import InputError, warn

LARGE_CHANGE = 0.1


def reconcile(
    load_mw: np.ndarray, energy_mwh: float | None, median_peak_mw: float | None
) -> tuple[float, float]:
    """The offset in MW and the scale that take every hour to offset + scale x load.

    `load_mw` has a row for each weather year. One straight line for all of them keeps their order
    and the shape of their spread. With one target the line passes through zero.
    """
    mean, peak = float(load_mw.mean()), float(np.median(load_mw.max(axis=1)))
    new_mean = None if energy_mwh is None else energy_mwh / load_mw.shape[1]
    if new_mean is not None and median_peak_mw is not None:
        scale = (median_peak_mw - new_mean) / (peak - mean)
        offset = new_mean - scale * mean
    else:
        offset, scale = 0.0, new_mean / mean if new_mean else (median_peak_mw or peak) / peak
    asked = (
        f"a mean of {mean:,.0f} MW to {offset + scale * mean:,.0f} MW and a median peak of "
        f"{peak:,.0f} MW to {offset + scale * peak:,.0f} MW"
    )
    lowest = float(load_mw.min())
    if not 0.2 < scale < 5 or (lowest > 0 >= offset + scale * lowest):
        raise InputError(
            f"[region.reconcile] would take {asked}, which leaves no plausible shape. Check that "
            "the energy is in MWh and the peak in MW."
        )
    if max(abs(offset / value + scale - 1) for value in (mean, peak)) > LARGE_CHANGE:
        warn(f"Reconciliation takes {asked}. Check that both forecasts cover the same load.")
    return offset, scale
