"""Least squares with AR(2) errors: u(t) = r1 u(t-1) + r2 u(t-2) + e(t).

Rows are consecutive days, NaN where one is missing. A day is used only if it and the two before it
are whole, so the chain is never joined across a gap.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy import linalg

ORDER = 2
TOLERANCE = 1e-7
MAX_ITERATIONS = 500


def chained_days(whole: np.ndarray) -> np.ndarray:
    """The positions of the days that are whole and follow two whole days."""
    return np.flatnonzero(whole[2:] & whole[1:-1] & whole[:-2]) + ORDER


def solve(normal: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Solve normal equations, scaled so that the columns' units do not matter."""
    scale = 1 / np.sqrt(np.diag(normal))
    scaled = normal * scale
    scaled *= scale[:, None]
    factor = linalg.cho_factor(scaled.T, overwrite_a=True, check_finite=False)
    return (linalg.cho_solve(factor, (right.T * scale).T, check_finite=False).T * scale).T


def independent_columns(x: np.ndarray) -> np.ndarray:
    """Which columns add something to those before them."""
    return independent_products(x.T @ x)


def independent_products(gram: np.ndarray) -> np.ndarray:
    """`independent_columns`, from the columns' cross products."""
    gram = gram.copy()
    size = np.diag(gram).copy()
    keep = np.zeros(len(size), bool)
    for i in range(len(size)):
        keep[i] = gram[i, i] > 1e-10 * size[i] > 0
        if keep[i]:
            gram -= np.outer(gram[:, i], gram[i]) / gram[i, i]
    return keep


def inverted_roots(rho: np.ndarray) -> np.ndarray:
    """The errors are stationary if both lie inside the unit circle."""
    roots = np.roots([1, -rho[0], -rho[1]]).astype(complex)
    return roots[np.argsort(-np.abs(roots))]


class LaggedEquation:
    """One equation's data, with the cross `products` of its columns and their two lags.

    Every iteration, and every step of term selection, works on those small matrices, so the long
    columns are multiplied once. `products[i, j]` is lag i times lag j, with y last.
    """

    def __init__(self, y: np.ndarray, x: np.ndarray) -> None:
        self.data = np.empty((len(y), x.shape[1] + 1), order="F")
        self.data[:, :-1], self.data[:, -1] = x, y
        self.days = days = chained_days(np.isfinite(self.data @ np.ones(self.data.shape[1])))
        # Lagged once more, each run of days gains a row at its start and loses one at its end.
        is_first, is_last = np.diff(days, prepend=-2) > 1, np.diff(days, append=len(y) + 1) > 1
        gained, lost = days[is_first] - 1, days[is_last]
        today, width = self._lag(0), self.data.shape[1]
        self.products = np.empty((ORDER + 1, ORDER + 1, width, width))
        for i, j in combinations_with_replacement(range(ORDER + 1), 2):
            if i == 0:
                product = today.T @ (self._lag(j) if j else today)
            else:
                plus, minus = (
                    self.data[d - i + 1].T @ self.data[d - j + 1] for d in (gained, lost)
                )
                product = self.products[i - 1, j - 1] + plus - minus
            self.products[i, j], self.products[j, i] = product, product.T

    def _lag(self, lag: int, days: np.ndarray | None = None) -> np.ndarray:
        return self.data[as_rows((self.days if days is None else days) - lag)]

    def filtered(self, rho: np.ndarray, days: np.ndarray | None = None) -> np.ndarray:
        """The columns of x, then y, each less its AR part, on the days used or some of them."""
        filtered = self._lag(1, days) * -rho[0]
        filtered += self._lag(0, days)
        filtered -= rho[1] * self._lag(2, days)
        return filtered

    def lagged_errors(self, beta: np.ndarray) -> np.ndarray:
        errors = self.data @ np.r_[-beta, 1]
        return np.column_stack([errors[self.days - 1], errors[self.days - 2]])

    def innovations(self, beta: np.ndarray, rho: np.ndarray) -> np.ndarray:
        """e(t) on the days used."""
        errors = self.data @ np.r_[-beta, 1]
        return errors[self.days] - rho[0] * errors[self.days - 1] - rho[1] * errors[self.days - 2]


def as_rows(days: np.ndarray) -> slice | np.ndarray:
    """Rising positions, as a slice if they are unbroken, which saves copying."""
    is_unbroken = len(days) and days[-1] - days[0] + 1 == len(days)
    return slice(days[0], days[-1] + 1) if is_unbroken else days


def filtered_products(products: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """The cross products of `LaggedEquation.filtered`, for one equation or a stack of them."""
    weights = np.concatenate([np.ones_like(rho[..., :1]), -rho], axis=-1)
    return np.einsum(
        "...ij,...ijab->...ab", weights[..., :, None] * weights[..., None, :], products
    )


def regress_errors(
    products: np.ndarray, beta: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Regress u on its lags: the AR coefficients, the sum of squares, and inverse(X'X).

    For one equation or a stack of them.
    """
    weights = np.concatenate([-beta, np.ones_like(beta[..., :1])], axis=-1)[..., None, None, :]
    moments = np.vecdot((products @ weights[..., None])[..., 0], weights)
    # Rounding can take a perfect fit's sums of squares to zero or below.
    floor = 1e-15 * products[..., 0, 0, -1, -1]
    inverse = np.linalg.inv(moments[..., 1:, 1:] + floor[..., None, None] * np.eye(ORDER))
    rho = (inverse @ moments[..., 1:, :1])[..., 0]
    squares = moments[..., 0, 0] - np.vecdot(rho, moments[..., 1:, 0])
    return rho, np.maximum(squares, floor), inverse


@dataclass(frozen=True)
class ArFit:
    """`beta` has a place for every column of x, zero for those left out."""

    beta: np.ndarray
    std_error: np.ndarray
    rho: np.ndarray
    rho_std_error: np.ndarray
    degrees_of_freedom: int
    iterations: int
    converged: bool


def fit_ar2(equation: LaggedEquation, columns: Sequence[int] | None = None) -> ArFit:
    """Iterated least squares (Cochrane-Orcutt) on the chosen columns, by default all."""
    width = equation.data.shape[1] - 1
    chosen = np.arange(width) if columns is None else np.asarray(columns)
    beta, std_error, rho = np.zeros(width), np.zeros(width), np.zeros(ORDER)
    iterations, converged = 0, False
    while iterations < MAX_ITERATIONS and not converged:
        products = filtered_products(equation.products, rho)
        normal = products[np.ix_(chosen, chosen)]
        beta[chosen] = solve(normal, products[chosen, -1])
        previous = rho
        rho, squares, inverse = regress_errors(equation.products, beta)
        iterations, converged = iterations + 1, is_settled(rho, previous)
    freedom = len(equation.days) - len(chosen) - ORDER
    variance = squares / freedom
    std_error[chosen] = np.sqrt(variance * np.diag(solve(normal, np.eye(len(chosen)))))
    rho_error = np.sqrt(variance * np.diag(inverse))
    return ArFit(beta, std_error, rho, rho_error, freedom, iterations, converged)


def is_settled(rho: np.ndarray, previous: np.ndarray) -> bool:
    return bool(np.abs(rho - previous).max() < TOLERANCE)
