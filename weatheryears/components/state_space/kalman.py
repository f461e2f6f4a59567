"""The exact diffuse likelihood and smoother, by augmenting statsmodels' Kalman filter.

statsmodels' own diffuse start decides, one observation at a time and against a fixed tolerance,
whether a state has become known. That is fragile for a spline that a mild day barely touches or
a holiday that first comes months in. So its filter runs from a proper start, the series of each
unknown constant goes through the same gains, and the constants follow from one generalized
least-squares fit. The result is the same, with nothing to decide along the way.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import solve_triangular
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from weatheryears.components.state_space.system import System
from weatheryears.errors import InputError


@dataclass(frozen=True)
class Smoothed:
    """What the whole sample says at each time. The last axis of each is the system's columns.

    A `score` is the log likelihood's slope for a shock at that time, to the observation or to the
    states, and an `information` is the score's variance if the constants were known.
    """

    states: np.ndarray
    state_covariance: np.ndarray
    observation_score: np.ndarray
    observation_information: np.ndarray
    state_score: np.ndarray
    state_information: np.ndarray


class Filter:
    """One forward pass through a `System`."""

    def __init__(self, system: System) -> None:
        self.system = system
        filtered = self._state_space().filter()
        design, transition = system.design, system.transition
        self._covariance = system.scale * filtered.predicted_state_cov.transpose(2, 0, 1)[:-1]
        reach = np.einsum("tij,tj->ti", self._covariance, design)
        variance = np.einsum("ti,ti->t", design, reach)
        if not (variance[system.observed] > 1e-12 * system.scale).all():
            raise np.linalg.LinAlgError("the model leaves an observation no variance")
        self.precision = system.observed / np.where(system.observed, variance, 1)
        self._gain = (transition @ reach[:, :, None])[:, :, 0] * self.precision[:, None]
        self._carry = transition - self._gain[:, :, None] * design[:, None, :]

        predicted = np.empty((len(design) + 1, *system.start.shape))
        predicted[0] = system.start
        np.multiply(self._gain[:, :, None], system.series[:, None, :], out=predicted[1:])
        for carry, now, following in zip(self._carry, predicted, predicted[1:], strict=False):
            following += carry.dot(now)
        self._predicted = predicted[:-1]
        self.errors = system.series - (design[:, None, :] @ self._predicted)[:, 0]

        white = self.errors * np.sqrt(self.precision)[:, None]
        # With the response last, one triangle holds the constants' fit and its residual.
        self._triangle = np.asarray(np.linalg.qr(np.roll(white, -1, axis=1), mode="r"))

    def _state_space(self) -> KalmanSmoother:
        system = self.system
        # In units of the scale, because statsmodels' thresholds are absolute.
        space = KalmanSmoother(k_endog=1, k_states=len(system.states), tolerance=0)
        space.bind(np.where(system.observed, 0.0, np.nan)[:, None])
        space["design"] = system.design.T[None]
        space["transition"] = system.transition.transpose(1, 2, 0)
        space["selection"] = np.eye(len(system.states))
        space["state_cov"] = system.disturbance / system.scale
        space.initialize_known(np.zeros(len(system.states)), system.start_covariance / system.scale)
        return space

    @property
    def observations(self) -> int:
        """Those left once the constants have each used one up."""
        return int(self.system.observed.sum()) - len(self.system.constants)

    @property
    def log_likelihood(self) -> float:
        *pivots, residual = np.abs(np.diag(self._triangle))
        log_variances = -np.log(self.precision[self.system.observed]).sum()
        constant = self.observations * np.log(2 * np.pi)
        return -0.5 * float(constant + log_variances + 2 * np.log(pivots).sum() + residual**2)

    def redundant_constants(self) -> list[tuple[str, str]]:
        """Those that the observations cannot tell from the constants before them."""
        if self.observations < 1:
            raise InputError(
                f"The model has {len(self.system.constants)} coefficients and starting values, and "
                f"only {self.system.observed.sum()} observations. Simplify it or supply more."
            )
        triangle = self._triangle[:-1, :-1]
        lost = np.abs(np.diag(triangle)) <= 1e-8 * np.linalg.norm(triangle, axis=0)
        return [self.system.constants[i] for i in np.flatnonzero(lost)]

    @cached_property
    def _root(self) -> np.ndarray:
        """A square root of the constants' covariance."""
        return solve_triangular(self._triangle[:-1, :-1], np.eye(len(self._triangle) - 1))

    def resolve(self, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Column 0 less the constants times the others, and the variance that they bring."""
        spread = columns[..., 1:] @ self._root
        return columns[..., 0] - spread @ self._triangle[:-1, -1], (spread**2).sum(axis=-1)

    @cached_property
    def smoothed(self) -> Smoothed:
        system = self.system
        results = self._state_space().smooth()
        later_information = results.scaled_smoothed_estimator_cov.transpose(2, 0, 1) / system.scale
        weighted = self.errors * self.precision[:, None]
        score = np.zeros((len(weighted) + 1, *system.start.shape))
        score[:-1] = system.design[:, :, None] * weighted[:, None, :]
        for t in reversed(range(len(weighted))):
            score[t] += self._carry[t].T @ score[t + 1]
        gain = self._gain
        # A shock to the first state is no different from another start.
        first = np.full_like(later_information[:1], np.nan)
        return Smoothed(
            states=self._predicted + self._covariance @ score[:-1],
            state_covariance=system.scale * results.smoothed_state_cov.transpose(2, 0, 1),
            observation_score=weighted - (gain[:, None, :] @ score[1:])[:, 0],
            observation_information=self.precision
            + np.einsum("ti,tij,tj->t", gain, later_information, gain),
            state_score=score[:-1],
            state_information=np.concatenate([first, later_information[:-1]]),
        )

    def spread_shock(self, state: int, length: int) -> tuple[np.ndarray, np.ndarray]:
        """The score and information of a unit shock to `state`, spread over `length` times.

        There is a row for each time at which the whole spread can begin.
        """

        def window_sums(values: np.ndarray, width: int) -> np.ndarray:
            return sliding_window_view(values, width, axis=0).sum(axis=-1)

        covariance = self.smoothed.state_information[:, :, state]
        information = window_sums(covariance[:, state], length)
        for apart in range(1, length):
            # Now that of each time's score with the state's score `apart` times later.
            covariance = np.einsum("tji,tj->ti", self._carry[:-apart], covariance[1:])
            information += 2 * window_sums(covariance[:, state], length - apart)
        score = window_sums(self.smoothed.state_score[:, state], length)
        return score / length, information / length**2
