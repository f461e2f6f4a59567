"""Regression components: linear or spline, with fixed or random-walk coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import BSpline

from weatheryears.components.state_space.parameters import Parameter
from weatheryears.components.state_space.parts import Block, Values
from weatheryears.errors import InputError


@dataclass(frozen=True, eq=False)
class Regression:
    """The effect of the columns of `regressors`, which are matched to the response by index.

    With `variance` 0 the coefficients are fixed. Otherwise each is a random walk, and they share
    that variance, or an estimated one if it is None.

    Beside `Lags`, the paper lets an effect carry on through the lags. `before_lags` instead takes
    a fixed effect out of the response first, which makes a regression with ARIMA errors.
    `elsewhere` is the regressors' value at times that they do not list, such as future ones.
    """

    regressors: pd.DataFrame
    variance: float | None = 0.0
    name: str = "regression"
    before_lags: bool = False
    elsewhere: float = np.nan

    def __post_init__(self) -> None:
        if self.before_lags and self.variance != 0:
            raise InputError(
                f"'{self.name}' has moving coefficients, which cannot be taken out before the "
                "lags. Set its variance to 0, or leave before_lags out."
            )

    def parameters(self) -> list[Parameter]:
        if self.variance == 0:
            return []
        size = np.nanmean(self.regressors.to_numpy(float) ** 2)
        return [Parameter("variance", "variance", self.variance, typical=0.1 / (size or 1))]

    def block(self, values: Values, index: pd.Index) -> Block:
        columns = self.regressors.reindex(index, fill_value=self.elsewhere).to_numpy(float)
        if not np.isfinite(columns).all():
            row, column = np.argwhere(~np.isfinite(columns))[0]
            raise InputError(
                f"The regressor '{self.regressors.columns[column]}' of '{self.name}' has no value "
                f"at {index[row]}. Give it one for every time, forecasts included; where the "
                "response is missing too, an interpolated one will do."
            )
        identity = np.eye(columns.shape[1])
        states = [str(column) for column in self.regressors]
        return Block(columns, identity, values.get("variance", 0) * identity, states)


def spline_regression(
    regressor: pd.Series,
    knots: Sequence[float],
    degree: int = 3,
    variance: float | None = 0.0,
    name: str = "spline",
    before_lags: bool = False,
) -> Regression:
    """A smooth curve of `regressor` with the interior `knots`.

    Its mean over the regressor's values is zero, so the trend is the response at average
    conditions.
    """
    known = regressor.dropna()
    low, high = known.min(), known.max()
    if not (np.diff([low, *knots, high]) > 0).all():
        raise InputError(
            f"The knots {list(knots)} of '{name}' must rise strictly between the regressor's least "
            f"and greatest values, {low:g} and {high:g}. Move or drop those that do not."
        )
    sequence = np.r_[[low] * (degree + 1), knots, [high] * (degree + 1)]
    basis = BSpline.design_matrix(known.to_numpy(float), sequence, degree).toarray()
    return Regression(_centred(basis, basis.mean(axis=0), known.index), variance, name, before_lags)


def spline_season(
    index: pd.Index,
    length: float,
    knots: Sequence[float],
    degree: int = 3,
    variance: float | None = 0.0,
    name: str = "season",
) -> Regression:
    """A long season as a periodic spline that averages zero, for the times in `index`.

    `knots` are positions in the season, from 0 at the first time of `index` up to `length`.
    """
    if len(knots) < 2 or knots[0] < 0 or not (np.diff([*knots, length]) > 0).all():
        raise InputError(
            f"The knots {list(knots)} of '{name}' do not suit a season of length {length}. Give "
            "two or more, rising from 0 or above to less than the length."
        )
    count = len(knots)
    laps, place = np.divmod(np.arange(-degree, count + degree + 1), count)
    sequence = np.asarray(knots, float)[place] + laps * length
    # The splines that run off the season's end are those that enter at its start.
    wrapped = np.eye(count)[np.arange(count + degree) % count]
    spline = BSpline(sequence, wrapped, degree, extrapolate="periodic")
    mean = spline.integrate(0, length) / length
    return Regression(_centred(spline(np.arange(len(index))), mean, index), variance, name)


def _centred(basis: np.ndarray, mean: np.ndarray, index: pd.Index) -> pd.DataFrame:
    # B-splines sum to 1, so once they are centred, one is redundant.
    names = [f"spline{i}" for i in range(1, basis.shape[1])]
    return pd.DataFrame((basis - mean)[:, 1:], index=index, columns=names)
