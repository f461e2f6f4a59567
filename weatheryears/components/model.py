"""An unobserved-components model: specify, then fit or fix."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import optimize

from weatheryears.components.fit import ComponentsFit
from weatheryears.components.state_space.specification import Specification
from weatheryears.errors import InputError, warn


@dataclass(frozen=True, eq=False)
class UnobservedComponents(Specification):
    """`response` as the sum of `components`.

    The response is evenly spaced, with NaN where it is missing. Its last `hold_back` values are
    hidden from the estimates, the smoother and the forecasts alike.
    """

    def fix(self, values: Mapping[str, float]) -> ComponentsFit[Self]:
        """The result at given values of the free parameters, such as an earlier fit's."""
        free = self.labels(free_only=True)
        if absent := [label for label in free if label not in values]:
            raise InputError(f"No value was given for {absent}. Give one for each of {free}.")
        known = {key: p.fixed for key, p in self.parameters.items() if p.fixed is not None}
        known |= {label: float(values[label]) for label in free}
        filtered = self.filter(known)
        if redundant := filtered.redundant_constants():
            raise InputError(
                f"The observations cannot tell '{redundant[0][1]}' of '{redundant[0][0]}' from the "
                "model's other terms. Drop a regressor that is constant, repeats others, or is "
                "zero wherever the response is known."
            )
        return ComponentsFit(self, {label: known[label] for label in self.labels()}, filtered)

    def _values(self, free: np.ndarray) -> dict[str, float]:
        values: list[float] = []
        for p in self.parameters.values():
            if p.fixed is None:
                values.extend(p.constrain(free[: p.order], self._scale))
                free = free[p.order :]
            else:
                values.append(p.fixed)
        return dict(zip(self.labels(), values, strict=True))

    def _trials(self) -> list[np.ndarray]:
        free = [p for p in self.parameters.values() if p.fixed is None]
        return [p.starts(len(self.response)) for p in free for _ in range(p.order)]

    def redundant_coefficients(self) -> list[tuple[str, str]]:
        """The (component, label) of each that the observations cannot tell from earlier ones."""
        point = np.array([trial[0] for trial in self._trials()], float)
        return self.filter(self._values(point)).redundant_constants()

    def fit(self, start: ComponentsFit[Any] | None = None) -> ComponentsFit[Self]:
        """Maximize the diffuse likelihood, from the `start` of a fit with the same parameters."""
        trials = self._trials()
        point = np.array([trial[0] for trial in trials], float)
        neutral = self.fix(self._values(point))
        if not trials:
            return neutral

        def cost(point: np.ndarray) -> float:
            try:
                return -self.filter(self._values(point)).log_likelihood / neutral.observations
            except np.linalg.LinAlgError:
                # Finite, so that the line search backs away instead of stopping.
                return 1e3 - neutral.log_likelihood / neutral.observations

        if start is not None and start.optimum is not None:
            # At exactly zero, a variance has no slope to leave by.
            point = np.where(np.abs(start.optimum) < 0.01, 0.01, start.optimum)
        else:
            for i, trial in enumerate(trials):
                point = min((np.r_[point[:i], value, point[i + 1 :]] for value in trial), key=cost)
        found = optimize.minimize(
            cost, point, method="BFGS", options={"gtol": 1e-5, "maxiter": 200}
        )
        if np.abs(found.jac).max() > 1e-3:
            warn(
                "The unobserved-components likelihood was still rising when its search ended, so "
                "the estimates are approximate. Fewer components or fixed variances would help."
            )
        return replace(self.fix(self._values(found.x)), optimum=found.x)
