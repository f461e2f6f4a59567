"""The command line with one more model, added as docs/architecture.md says."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from assets.engine.model import Model
from assets.engine.stage import RegionalStage
from assets.history.region_history import HISTORY_KEYS, HISTORY_READS, history_of
from assets.models import MODELS
from resources.warehouse.table import Table, measures
from weatheryears.calendars.clock import year_dates
from weatheryears.report.document import Text


@dataclass(frozen=True)
class Level:
    """The mean load, in every hour and any weather."""

    mw: float

    def predict(self, dates):
        return pd.DataFrame(self.mw, index=dates, columns=range(24))

    def replay(self, forecast_year, weather_year, shift_days=0):
        return self.predict(year_dates(forecast_year)).to_numpy()

    def warmed(self, warming_c):
        return replace(self)

    def normal_hours(self, years):
        return self.predict(year_dates(*years))

    def weather_ratio(self, dates):
        return pd.Series(1.0, dates)

    def growth_since(self, day, dates):
        return pd.DataFrame(index=dates)


FLAT_FIT = Table("flat_fit", "The mean load.", *measures(mean_mw="Over the fitted hours"))


def build(work):
    return {FLAT_FIT: pd.DataFrame({"mean_mw": [Flat().fit(history_of(work), work.region).mw]})}


class Flat(Model):
    name = "flat"
    stages = (RegionalStage(name, [FLAT_FIT], HISTORY_READS, build, keys=HISTORY_KEYS, model=name),)
    reads = (FLAT_FIT,)

    def fit(self, history, region):
        return Level(np.nanmean(history.load_mw))

    def rebuild(self, work):
        return Level(work.read(FLAT_FIT)["mean_mw"].item())

    def summary(self, warehouse, region):
        return "one level"

    def report(self, warehouse, region):
        yield Text(f"Flat at {warehouse.read(FLAT_FIT, region)['mean_mw'].item():.0f} MW.")


if __name__ == "__main__":
    MODELS.append(Flat())  # in place of its line in the registry

    import sys

    from pipeline.cli import main

    for command in sys.argv[2:]:
        try:
            main([command, sys.argv[1]])
        except SystemExit as ended:
            if ended.code:
                raise
