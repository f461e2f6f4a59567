"""Draws of a model's own error, for any model.

A scenario is a conditional mean, so its peak is lower than a real year's with the same weather.
A draw puts back what the model missed in the backtest.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import rows_to_grid, year_dates
from weatheryears.errors import InputError, warn
from weatheryears.hollow import grid_lift_mw

BLOCK_DAYS = 14
SEASON_REACH_DAYS = 21
LEAST_KNOWN_SHARE = 0.9
YEARS_FOR_LEVEL = 3


def relative_residuals(actual_mw: pd.DataFrame, predicted_mw: pd.DataFrame) -> pd.DataFrame:
    """The grid of actual over predicted load, less 1."""
    return actual_mw / predicted_mw - 1


class ModelError:
    """From a grid of out-of-sample `relative_residuals` for each test year, NaN where missing.

    A year's mean residual is its level error, and `level_sd` the root mean square of those. What
    is left is drawn in two-week blocks, which keep the error's persistence and daily shape.
    The residuals are those of load with `lift_mw` added, if solar hollows it out.
    """

    def __init__(self, residuals: Sequence[pd.DataFrame], lift_mw: float = 0.0) -> None:
        self.lift_mw = lift_mw
        grids = [grid.asfreq("D") for grid in residuals if grid.notna().any(axis=None)]
        if not grids:
            raise InputError(
                "Model error is drawn from the backtest's residuals, and there are none. Supply "
                "at least two years of load, or turn model error off."
            )
        ratios = [1 + grid.to_numpy(float) for grid in grids]
        if any(((ratio <= 0) | np.isinf(ratio)).any() for ratio in ratios):
            raise InputError(
                "The backtest has an hour whose actual or predicted load is not positive, so its "
                "errors cannot be drawn as ratios. Mend the load, or turn model error off."
            )
        levels = np.array([np.nanmean(ratio) for ratio in ratios])
        self.level_sd = float(np.sqrt(np.mean(np.log(levels) ** 2)))
        if len(grids) < YEARS_FOR_LEVEL:
            warn(
                f"Model error rests on {len(grids)} backtest year{'s' * (len(grids) > 1)}, too few "
                "to show how far a year's level can miss. Its spread may be too narrow."
            )
        shapes = pd.DataFrame(
            np.vstack([r / level for r, level in zip(ratios, levels, strict=True)])
        )
        # A short gap inside a block takes the same hours of a week nearby.
        self._shapes = shapes.fillna(shapes.shift(7)).fillna(shapes.shift(-7)).fillna(1).to_numpy()

        starts, first = [], 0
        for grid in grids:
            known = grid.notna().mean(axis=1).rolling(BLOCK_DAYS).mean().shift(1 - BLOCK_DAYS)
            places = pd.Series(first + np.arange(len(grid)), index=grid.index)
            starts.append(places[known >= LEAST_KNOWN_SHARE])
            first += len(grid)
        every = pd.concat(starts)
        self._starts = {  # by weekday: where each block begins, and on which day of the year
            weekday: (own.to_numpy(), np.asarray(own.index.day_of_year))
            for weekday, own in every.groupby(every.index.day_of_week)
        }
        if len(self._starts) < 7:
            raise InputError(
                "The backtest's residuals have no three weeks without long gaps to draw model "
                "error from. Fill the gaps in the load, or turn model error off."
            )
        self._years: dict[int, tuple[list[np.ndarray], np.ndarray]] = {}

    @classmethod
    def from_backtest(cls, hours: pd.DataFrame) -> "ModelError":
        """From one model's rows of the backtest's `hours`, in any order."""
        if "model" in hours and hours["model"].nunique() > 1:
            raise InputError("These backtest hours are of several models. Give the rows of one.")
        years = hours.sort_values(["date", "hour_ending"]).groupby("test_year")
        return cls.of_years(
            [(rows_to_grid(r, "actual_mw"), rows_to_grid(r, "predicted_mw")) for _, r in years]
        )

    @classmethod
    def of_years(cls, years: Sequence[tuple[pd.DataFrame, pd.DataFrame]]) -> "ModelError":
        """From each test year's grids of actual and of predicted load."""
        lift = max((grid_lift_mw(grid) for pair in years for grid in pair), default=0.0)
        return cls([relative_residuals(real + lift, ours + lift) for real, ours in years], lift)

    def applied(self, load_mw: np.ndarray, factors: np.ndarray) -> np.ndarray:
        """The load under factors from `draw` or `shapes`."""
        if not self.lift_mw:
            return load_mw * factors
        return (load_mw + self.lift_mw) * factors - self.lift_mw

    def draw(self, seed: int, forecast_year: int, weather_year: int, draw: int = 0) -> np.ndarray:
        """Factors of mean 1 for a scenario's days and hours. They depend on these four alone."""
        if min(seed, draw) < 0:
            raise InputError(f"The seed is {seed} and the draw {draw}. Neither may be negative.")
        random = np.random.default_rng([seed, forecast_year, weather_year, draw])
        level = np.exp(self.level_sd * random.standard_normal() - self.level_sd**2 / 2)
        return self._draw(forecast_year, random, level)

    def shapes(self, seed: int, forecast_year: int, count: int) -> np.ndarray:
        """So many draws without the year's level. Every year uses the same random numbers."""
        randoms = (np.random.default_rng([seed, draw]) for draw in range(count))
        return np.stack([self._draw(forecast_year, random, 1.0) for random in randoms])

    def _draw(self, year: int, random: np.random.Generator, level: float) -> np.ndarray:
        choices, usual = self._year(year)
        mirrored = random.random() < 0.5
        picks = zip(choices, random.random(len(choices)).tolist(), strict=True)
        starts = np.array([blocks[int(share * len(blocks))] for blocks, share in picks])
        shape = self._blocks(starts).reshape(-1, 24)[: len(usual)]
        # A refit learns from a season's past misses, so their size is expected again but not
        # their sign. Only their mean is mirrored: an outage turned over would be a false peak.
        return level * shape / usual * (2 - usual if mirrored else usual)

    def _blocks(self, starts: np.ndarray) -> np.ndarray:
        return self._shapes[starts[:, None] + np.arange(BLOCK_DAYS)]

    def _year(self, year: int) -> tuple[list[np.ndarray], np.ndarray]:
        """The blocks to choose from for each two weeks of the year, and their mean by hour."""
        if year not in self._years:
            dates = year_dates(year)
            choices = [self._blocks_for(first) for first in dates[::BLOCK_DAYS]]
            usual = np.vstack([self._blocks(starts).mean(axis=0) for starts in choices])
            self._years[year] = choices, usual[: len(dates)]
        return self._years[year]

    def _blocks_for(self, first: pd.Timestamp) -> np.ndarray:
        """The blocks that start on this weekday in this season, or else the nearest there are."""
        starts, days = self._starts[first.day_of_week]
        apart = np.abs(days - first.day_of_year)
        apart = np.minimum(apart, 365 - apart)
        return starts[apart <= max(SEASON_REACH_DAYS, apart.min() + 7)]
