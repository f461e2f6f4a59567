"""The study file: what it may say, how it is opened, and its first draft."""

from resources.study.top_level import ALL_REGIONS, BASE, Horizon, Study

__all__ = ["ALL_REGIONS", "BASE", "Horizon", "Study"]
