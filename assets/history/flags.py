"""Flagged values, told briefly."""

import pandas as pd

from weatheryears.screening import KEPT

OWN_REASONS = (KEPT, "dropped")  # the study's own doing, so no news to its author


def count_flags(reasons: pd.Series, unit: str) -> str | None:
    """For example "12 hours (10 zero, 2 spike)"; None if the screening set nothing aside."""
    counts = reasons[~reasons.isin(OWN_REASONS)].value_counts()
    if counts.empty:
        return None
    kinds = ", ".join(f"{count:,} {reason}" for reason, count in counts.items())
    return f"{counts.sum():,} {unit}{'s' * int(counts.sum() > 1)} ({kinds})"
