"""What can be read from an unobserved-components model at its parameter values."""

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.tools.numdiff import approx_hess3

from weatheryears.components import diagnostics
from weatheryears.components.state_space.kalman import Filter
from weatheryears.components.state_space.specification import Specification
from weatheryears.errors import InputError, suggest

Model = TypeVar("Model", bound=Specification)


@dataclass(frozen=True, eq=False)
class ComponentsFit(Generic[Model]):
    """A model at its parameter values.

    Estimates come as the columns `estimate`, `std_error`, `lower` and `upper`. Their intervals
    hold `coverage` of the probability, taking the parameters, but not the coefficients, as known.
    """

    model: Model
    parameters: dict[str, float]
    filtered: Filter
    optimum: np.ndarray | None = None

    @property
    def log_likelihood(self) -> float:
        return self.filtered.log_likelihood

    @property
    def observations(self) -> int:
        return self.filtered.observations

    def information_criteria(self) -> dict[str, float]:
        free = len(self.model.labels(free_only=True))
        return diagnostics.information_criteria(self.log_likelihood, free, self.observations)

    def summary(self) -> pd.DataFrame:
        """The free parameters, with standard errors from the likelihood's curvature.

        A variance at zero, or any other parameter in which the likelihood is flat, has none.
        """
        estimates = pd.Series(self.parameters)[self.model.labels(free_only=True)]

        def log_likelihood(shares: np.ndarray, labels: pd.Index) -> float:
            moved = (estimates[labels] * shares).to_dict()
            return self.model.filter(self.parameters | moved).log_likelihood

        inner = estimates.index[
            [
                abs(log_likelihood(np.array([0.5]), estimates.index[[i]]) - self.log_likelihood)
                > 1e-6
                for i in range(len(estimates))
            ]
        ]
        errors = pd.Series(np.nan, index=estimates.index)
        if len(inner):
            curvature = -approx_hess3(np.ones(len(inner)), log_likelihood, 4e-5, (inner,))
            if (np.linalg.eigvalsh(curvature) > 0).all():
                errors[inner] = np.sqrt(np.diag(np.linalg.inv(curvature))) * estimates[inner].abs()
        return diagnostics.significance(estimates, errors)

    def coefficients(self, name: str) -> pd.DataFrame:
        """The fixed coefficients of the regression `name`."""
        self._check(name)
        if name not in self.filtered.system.effects:
            raise InputError(f"'{name}' has no fixed coefficients. Use state() for moving ones.")
        constants = self.filtered.system.constants
        own = [i for i, (owner, _) in enumerate(constants) if owner == name]
        estimate, variance = self.filtered.resolve(-np.eye(len(constants) + 1)[1:][own])
        labels = [constants[i][1] for i in own]
        return diagnostics.significance(pd.Series(estimate, labels), np.sqrt(variance))

    def component(self, *names: str, coverage: float = 0.95) -> pd.DataFrame:
        """The smoothed sum of the named components at each time."""
        self._check(*names)
        system = self.filtered.system
        loading = system.design * np.isin([owner for owner, _ in system.states], names)
        direct = sum(effect for name, effect in system.effects.items() if name in names)
        return self._smooth(loading, direct, coverage)

    def state(self, name: str, label: str, coverage: float = 0.95) -> pd.DataFrame:
        """One smoothed state: ("trend", "slope"), or a regression and a moving coefficient."""
        self._check(name)
        system = self.filtered.system
        if (name, label) not in system.states:
            known = [state for owner, state in system.states if owner == name]
            cure = suggest(label, known) if known else "Use coefficients() for fixed ones."
            raise InputError(f"'{name}' has no state '{label}'. {cure}")
        loading = np.zeros_like(system.design)
        loading[:, system.states.index((name, label))] = 1
        return self._smooth(loading, 0, coverage)

    def interpolate(self, coverage: float = 0.95) -> pd.DataFrame:
        """The response where it was seen, and its estimate where it was not."""
        return self.component(*(c.name for c in self.model.components), coverage=coverage)

    def forecast(self, future: pd.Index | None = None, coverage: float = 0.95) -> pd.DataFrame:
        """The response at the held-back times, and at the `future` ones that follow its last."""
        fit, model = self, self.model
        if future is not None:
            longer = model.response.reindex(model.response.index.append(future))
            hidden = model.hold_back + len(future)
            model = replace(model, response=longer, hold_back=hidden)
            fit = ComponentsFit(model, self.parameters, model.filter(self.parameters))
        return fit.interpolate(coverage).tail(fit.model.hold_back)

    def residuals(self) -> pd.DataFrame:
        """One-step-ahead errors, with the coefficients at their full-sample estimates."""
        system = self.filtered.system
        error = np.where(system.observed, self.filtered.resolve(self.filtered.errors)[0], np.nan)
        standardized = error * np.sqrt(self.filtered.precision)
        return pd.DataFrame({"error": error, "standardized": standardized}, index=system.index)

    def diagnostics(self, lags: int = 14) -> dict[str, float]:
        """Fit statistics and tests of the residuals; see `diagnostics.residual_statistics`."""
        return diagnostics.residual_statistics(self.residuals(), self.model.response, lags)

    def _check(self, *names: str) -> None:
        known = [component.name for component in self.model.components]
        for name in names:
            if name not in known:
                raise InputError(f"The model has no component '{name}'. {suggest(name, known)}")

    def _smooth(
        self, loading: np.ndarray, direct: np.ndarray | int, coverage: float
    ) -> pd.DataFrame:
        if not 0 < coverage < 1:
            raise InputError(f"A coverage of {coverage} is no probability. Give one such as 0.95.")
        smoothed = self.filtered.smoothed
        columns = (loading[:, None, :] @ smoothed.states)[:, 0]
        columns[:, 1:] -= direct
        estimate, variance = self.filtered.resolve(columns)
        variance += np.einsum("ti,tij,tj->t", loading, smoothed.state_covariance, loading)
        error = np.sqrt(np.maximum(variance, 0))
        half = stats.norm.ppf((1 + coverage) / 2) * error
        return pd.DataFrame(
            {
                "estimate": estimate,
                "std_error": error,
                "lower": estimate - half,
                "upper": estimate + half,
            },
            index=self.filtered.system.index,
        )
