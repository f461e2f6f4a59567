"""The components of Selukar's models that need no regressor, each as a block of a state space.

Everywhere, a parameter left as None is estimated and a number fixes it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from weatheryears.components.state_space.parameters import Parameter
from weatheryears.errors import InputError

# Each of a component's parameters by its label.
Values = Mapping[str, float]


@dataclass(frozen=True)
class Block:
    """component(t) = design state(t), and state(t+1) = transition state(t) + a disturbance.

    `design` is one row, or a row for each time. A `stationary` state starts from its long-run
    distribution; of any other, nothing is known at the start.
    """

    design: np.ndarray
    transition: np.ndarray
    disturbance: np.ndarray
    states: Sequence[str]
    stationary: bool = False


class Component(Protocol):
    @property
    def name(self) -> str: ...

    def parameters(self) -> list[Parameter]: ...

    def block(self, values: Values, index: pd.Index) -> Block: ...


@dataclass(frozen=True)
class Level:
    """The random-walk trend; a constant if its variance is 0."""

    variance: float | None = None
    name: str = "trend"

    def parameters(self) -> list[Parameter]:
        return [Parameter("variance", "variance", self.variance, typical=0.1)]

    def block(self, values: Values, index: pd.Index) -> Block:
        return Block(np.ones(1), np.eye(1), np.diag([values["variance"]]), ["level"])


@dataclass(frozen=True)
class LevelAndSlope:
    """The locally linear trend; a straight line if both variances are 0."""

    level_variance: float | None = None
    slope_variance: float | None = None
    name: str = "trend"

    def parameters(self) -> list[Parameter]:
        return [
            Parameter("level_variance", "variance", self.level_variance, typical=0.1),
            Parameter("slope_variance", "variance", self.slope_variance, typical=0.001),
        ]

    def block(self, values: Values, index: pd.Index) -> Block:
        variances = np.diag([values["level_variance"], values["slope_variance"]])
        return Block(np.eye(2)[0], np.triu(np.ones((2, 2))), variances, ["level", "slope"])


@dataclass(frozen=True)
class Cycle:
    """A wave whose amplitude and phase wander. It is stationary unless `damping` is 1."""

    period: float | None = None
    damping: float | None = None
    variance: float | None = None
    name: str = "cycle"

    def parameters(self) -> list[Parameter]:
        return [
            Parameter("period", "period", self.period),
            Parameter("damping", "damping", self.damping),
            Parameter("variance", "variance", self.variance, typical=0.1),
        ]

    def block(self, values: Values, index: pd.Index) -> Block:
        return Block(
            np.eye(2)[0],
            values["damping"] * _rotation(values["period"]),
            values["variance"] * np.eye(2),
            ["cycle", "conjugate"],
            stationary=self.damping != 1,
        )


@dataclass(frozen=True)
class DummySeason:
    """An effect for each of `length` positions; any `length` in a row sum to a disturbance."""

    length: int
    variance: float | None = None
    name: str = "season"

    def __post_init__(self) -> None:
        if self.length < 2:
            raise InputError(f"The season '{self.name}' has length {self.length}. Give 2 or more.")

    def parameters(self) -> list[Parameter]:
        return [Parameter("variance", "variance", self.variance, typical=0.01)]

    def block(self, values: Values, index: pd.Index) -> Block:
        size = self.length - 1
        transition, first = np.eye(size, k=-1), np.eye(size)[0]
        transition[0] = -1
        states = [f"lag{i}" for i in range(size)]
        return Block(first, transition, values["variance"] * np.diag(first), states)


@dataclass(frozen=True)
class TrigonometricSeason:
    """A sum of undamped cycles at the chosen `harmonics` of `length`; by default, all."""

    length: float
    harmonics: Sequence[int] | None = None
    variance: float | None = None
    name: str = "season"

    def __post_init__(self) -> None:
        if not self._kept or not all(1 <= harmonic <= self.length / 2 for harmonic in self._kept):
            raise InputError(
                f"The season '{self.name}' of length {self.length} cannot have the harmonics "
                f"{self._kept}. Give at least one, each from 1 to half the length."
            )

    @property
    def _kept(self) -> list[int]:
        every = range(1, int(self.length // 2) + 1)
        return sorted(set(every if self.harmonics is None else self.harmonics))

    def parameters(self) -> list[Parameter]:
        return [Parameter("variance", "variance", self.variance, typical=0.001)]

    def block(self, values: Values, index: pd.Index) -> Block:
        # A wave of period 2 only changes sign, so it has no sine.
        waves = {
            harmonic: -np.eye(1)
            if 2 * harmonic == self.length
            else _rotation(self.length / harmonic)
            for harmonic in self._kept
        }
        states = [f"{side}{h}" for h, wave in waves.items() for side in ("cos", "sin")[: len(wave)]]
        design = np.array([state.startswith("cos") for state in states], float)
        disturbance = values["variance"] * np.eye(len(states))
        return Block(design, block_diag(*waves.values()), disturbance, states)


@dataclass(frozen=True)
class Irregular:
    """White noise, or ARMA(`ar`, `ma`) x (`seasonal_ar`, `seasonal_ma`) at `season_length`.

    Signs are statsmodels': e(t) = ar1 e(t-1) + a(t) + ma1 a(t-1).
    """

    variance: float | None = None
    ar: int = 0
    ma: int = 0
    seasonal_ar: int = 0
    seasonal_ma: int = 0
    season_length: int = 0
    name: str = "irregular"

    def __post_init__(self) -> None:
        if (self.seasonal_ar or self.seasonal_ma) and self.season_length < 2:
            raise InputError(
                "A seasonal irregular has no season. Give a season_length of 2 or more."
            )

    def parameters(self) -> list[Parameter]:
        polynomials = [
            Parameter("ar", "ar", order=self.ar),
            Parameter("ma", "ma", order=self.ma),
            Parameter("seasonal_ar", "ar", order=self.seasonal_ar),
            Parameter("seasonal_ma", "ma", order=self.seasonal_ma),
        ]
        variance = Parameter("variance", "variance", self.variance)
        return [variance, *(polynomial for polynomial in polynomials if polynomial.order)]

    def block(self, values: Values, index: pd.Index) -> Block:
        def factor(name: str, sign: int, step: int) -> np.ndarray:
            orders = range(1, getattr(self, name) + 1)
            return _polynomial({step * i: sign * values[f"{name}{i}"] for i in orders})

        ar = np.convolve(factor("ar", -1, 1), factor("seasonal_ar", -1, self.season_length))
        ma = np.convolve(factor("ma", 1, 1), factor("seasonal_ma", 1, self.season_length))
        size = max(len(ar) - 1, len(ma))
        transition = np.eye(size, k=1)
        transition[: len(ar) - 1, 0] = -ar[1:]
        shock = np.pad(ma, (0, size - len(ma)))
        disturbance = values["variance"] * np.outer(shock, shock)
        states = [f"arma{i}" for i in range(size)]
        return Block(np.eye(size)[0], transition, disturbance, states, stationary=True)


@dataclass(frozen=True)
class Lags:
    """Past values of the response, as a product of `factors`, each a map of lag to coefficient.

    `[{1: None, 2: None}]` estimates two lags; `[{1: 1}, {7: 1}]` takes a daily and a weekly
    difference. The likelihood is conditional on the first unbroken run of observations as long
    as the longest lag of the product; what precedes that run is not used.
    """

    factors: Sequence[Mapping[int, float | None]]
    name: str = "lags"

    def __post_init__(self) -> None:
        if not self.factors or not all(factor and min(factor) >= 1 for factor in self.factors):
            raise InputError(
                f"The lags {self.factors} are not usable. Give one or more factors, each with "
                "lags of 1 or more, such as [{1: 1}, {7: 1}]."
            )

    @property
    def longest(self) -> int:
        return sum(max(factor) for factor in self.factors)

    def parameters(self) -> list[Parameter]:
        return [
            Parameter(f"factor{i}_lag{lag}", "lag", coefficient)
            for i, factor in enumerate(self.factors, 1)
            for lag, coefficient in factor.items()
        ]

    def block(self, values: Values, index: pd.Index) -> Block:
        """The transition's first row, which takes in the whole response, is left to the model."""
        product = np.ones(1)
        for i, factor in enumerate(self.factors, 1):
            terms = {lag: -values[f"factor{i}_lag{lag}"] for lag in factor}
            product = np.convolve(product, _polynomial(terms))
        size = self.longest
        states = [f"lag{lag}" for lag in range(1, size + 1)]
        return Block(-product[1:], np.eye(size, k=-1), np.zeros((size, size)), states)


def _rotation(period: float) -> np.ndarray:
    cos, sin = np.cos(2 * np.pi / period), np.sin(2 * np.pi / period)
    return np.array([[cos, sin], [-sin, cos]])


def _polynomial(terms: Mapping[int, float]) -> np.ndarray:
    """The coefficients, by power, of 1 plus the `terms`."""
    return np.array([1, *(terms.get(power, 0) for power in range(1, max(terms, default=0) + 1))])
