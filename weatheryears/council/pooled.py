"""Pooled feasible GLS for equations that share some coefficients, each with AR(2) errors.

Stacked, the 24 hourly equations are a tall matrix that is mostly zeros. Each equation touches only
the shared columns and its own, so the normal equations are assembled from those blocks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weatheryears.council.autoregression import (
    MAX_ITERATIONS,
    ORDER,
    LaggedEquation,
    as_rows,
    filtered_products,
    is_settled,
    regress_errors,
    solve,
)

BATCH_DAYS = 512  # keeps the working arrays in the processor's cache


@dataclass(frozen=True)
class PooledFit:
    """`beta` holds the shared coefficients, then each equation's own; `places` finds them."""

    beta: np.ndarray
    std_error: np.ndarray
    places: np.ndarray
    rho: np.ndarray
    rho_std_error: np.ndarray
    weights: np.ndarray
    degrees_of_freedom: int
    converged: bool


def fit_pooled(
    equations: Sequence[LaggedEquation], shared: int, *, inference: bool = True
) -> PooledFit:
    """The first `shared` columns of every equation have common coefficients.

    As in the paper, an unweighted fit gives each equation its weight, once, and the coefficients
    are then iterated again. Standard errors are panel-corrected (Beck and Katz; EViews'
    cross-section SUR), with a correction for degrees of freedom.
    """
    own = equations[0].data.shape[1] - 1 - shared
    size = shared + own * len(equations)
    firsts = range(shared, size, own)
    places = np.array([np.r_[:shared, first : first + own] for first in firsts])
    products = np.stack([equation.products for equation in equations])
    counts = np.array([len(equation.days) for equation in equations])

    def iterate(weights: np.ndarray, rho: np.ndarray) -> tuple:
        for _ in range(MAX_ITERATIONS):
            blocks = filtered_products(products, rho) * weights[:, None, None]
            beta, previous = _solve_by_blocks(blocks, shared), rho
            rho, squares, inverses = regress_errors(products, beta[places])
            if is_settled(rho, previous):
                break
        return beta, rho, squares / counts, inverses, blocks, is_settled(rho, previous)

    _, rho, variances, *_ = iterate(np.ones(len(equations)), np.zeros((len(equations), ORDER)))
    weights = 1 / variances
    beta, rho, variances, inverses, blocks, converged = iterate(weights, rho)

    freedom = int(counts.sum()) - size - rho.size
    correction = counts.sum() / freedom
    variance = np.full(size, np.nan)
    if inference:
        normal = np.zeros((size, size))
        for place, block in zip(places, blocks, strict=True):
            normal[np.ix_(place, place)] += block[:-1, :-1]
        bread = solve(normal, np.eye(size))
        filling = _score_covariance(equations, shared, beta[places], rho, weights)
        variance = correction * np.vecdot(bread @ filling, bread.T)
    rho_variance = correction * variances[:, None] * np.diagonal(inverses, axis1=1, axis2=2)
    errors, rho_errors = np.sqrt(variance), np.sqrt(rho_variance)
    return PooledFit(beta, errors, places, rho, rho_errors, weights, freedom, converged)


def _solve_by_blocks(blocks: np.ndarray, shared: int) -> np.ndarray:
    """Eliminate each equation's own terms, solve for the shared ones, and substitute back.

    `blocks` are the equations' weighted cross products, with y last.
    """
    own, rest = slice(shared, -1), np.r_[:shared, -1]
    on_own = np.linalg.solve(blocks[:, own, own], blocks[:, own][:, :, rest])
    reduced = (blocks[:, :shared][:, :, rest] - blocks[:, :shared, own] @ on_own).sum(axis=0)
    common = solve(reduced[:, :-1], reduced[:, -1])
    return np.r_[common, (on_own @ np.r_[-common, 1]).ravel()]


def _score_covariance(
    equations: Sequence[LaggedEquation],
    shared: int,
    betas: np.ndarray,
    rho: np.ndarray,
    weights: np.ndarray,
) -> np.ndarray:
    """The sandwich's filling, where the errors of one day's equations are correlated."""
    days, count, own = len(equations[0].data), len(equations), betas.shape[1] - shared
    residuals, present = np.zeros((2, count, days))
    for i, equation in enumerate(equations):
        residuals[i, equation.days] = equation.innovations(betas[i], rho[i])
        present[i, equation.days] = 1
    between = residuals @ residuals.T / np.maximum(present @ present.T, 1)
    between *= np.outer(weights, weights)

    corner, edge = np.zeros((shared, shared)), np.zeros((count, shared, own))
    square = np.zeros((count * own, count * own))
    common, apart = np.empty((count, shared, BATCH_DAYS)), np.empty((count, own, BATCH_DAYS))
    for first in range(0, days, BATCH_DAYS):
        common[:] = apart[:] = 0
        for i, equation in enumerate(equations):
            places = np.flatnonzero(present[i, first : first + BATCH_DAYS])
            filtered, used = equation.filtered(rho[i], first + places).T, as_rows(places)
            common[i][:, used], apart[i][:, used] = filtered[:shared], filtered[shared:-1]
        # The shared columns are summed over equations first, which leaves a quarter of the work.
        mixed = np.tensordot(between, common, 1)
        corner += (mixed @ common.swapaxes(1, 2)).sum(axis=0)
        edge += mixed @ apart.swapaxes(1, 2)
        wide = apart.reshape(-1, BATCH_DAYS)
        square += wide @ wide.T
    side = np.hstack(list(edge))
    return np.block([[corner, side], [side.T, square * np.kron(between, np.ones((own, own)))]])
