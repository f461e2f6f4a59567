"""A component's parameters, and the unbounded form in which the optimizer moves them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from statsmodels.tsa.statespace.tools import constrain_stationary_univariate

from weatheryears.errors import InputError

# Just short of a unit root, where a stationary start would cease to exist.
ALMOST_ONE = 0.9999


@dataclass(frozen=True)
class Parameter:
    """One number, or the `order` coefficients of one polynomial. `fixed` is None to estimate it.

    `typical` is the usual size of a variance, as a share of that of the response's changes.
    """

    name: str
    kind: Literal["variance", "damping", "period", "ar", "ma", "lag"]
    fixed: float | None = None
    order: int = 1
    typical: float = 1.0

    def __post_init__(self) -> None:
        value = self.fixed
        if value is None:
            return
        allowed, rule = {
            "variance": (0 <= value < np.inf, "zero or more"),
            "damping": (0 <= value <= 1, "from 0 to 1"),
            "period": (2 < value < np.inf, "above 2"),
        }.get(self.kind, (np.isfinite(value), "that is finite"))
        if not allowed:
            raise InputError(f"The {self.name} is fixed at {value}. Give a number {rule}.")

    @property
    def labels(self) -> list[str]:
        if self.kind in ("ar", "ma"):
            return [f"{self.name}{lag}" for lag in range(1, self.order + 1)]
        return [self.name]

    def constrain(self, free: np.ndarray, scale: float) -> np.ndarray:
        """The values for the optimizer's `free`.

        Squares and sines, unlike exponentials, let it reach a zero variance or the edge of
        invertibility in a few steps, and both are common answers.
        """
        if self.kind == "variance":
            return scale * self.typical * free**2
        if self.kind == "damping":
            return ALMOST_ONE * np.sin(free) ** 2
        if self.kind == "period":
            return 2 + np.exp(np.clip(free, -20, 20))
        if self.kind == "lag":
            return free
        partial = ALMOST_ONE * np.sin(free)
        ar = constrain_stationary_univariate(-partial / np.sqrt(1 - partial**2))
        return ar if self.kind == "ar" else -ar

    def starts(self, observations: int) -> np.ndarray:
        """Free values worth trying before the search. The first is the neutral one."""
        if self.kind == "period":
            # The likelihood has a summit at many periods.
            return np.linspace(0, np.log(max(observations / 2, 2)), 40)
        return np.array(
            {"variance": [0.5, 0.05, 0.2, 1.0, 3.0], "damping": [1.25]}.get(
                self.kind, [0, 0.4, 0.9]
            )
        )
