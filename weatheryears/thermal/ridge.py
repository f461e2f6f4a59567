"""Penalised least squares with signed coefficients, made robust by reweighting."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular

HUBER_SIGMAS = 1.5
SIGMAS_PER_MEDIAN = 1.4826  # for normal errors, over the median absolute residual


def solve_ridge(
    design: np.ndarray,
    target: np.ndarray,
    weights: np.ndarray,
    penalty: np.ndarray,
    not_negative: np.ndarray,
) -> np.ndarray:
    """The b with least sum(w (y - X b)^2) + b' P b, and b >= 0 wherever `not_negative` is true.

    `design` has a row for each term. A day of weight 0 must still have a finite target.
    """
    from scipy.optimize import nnls  # slow to import, and only a thermal fit needs it

    root = np.sqrt(weights)
    scaled = design * root
    gram, moment = scaled @ scaled.T + penalty, scaled @ (target * root)
    # With the signed terms last, the Cholesky factor's corner is their problem on its own.
    order = np.argsort(not_negative, kind="stable")
    free = len(order) - np.count_nonzero(not_negative)
    upper = np.triu(cho_factor(gram[np.ix_(order, order)])[0])
    rotated = solve_triangular(upper, moment[order], trans="T")
    if free < len(order):
        corner = upper[free:, free:]
        rotated[free:] = corner @ nnls(corner, rotated[free:])[0]
    coefficients = np.empty(len(order))
    coefficients[order] = solve_triangular(upper, rotated)
    return np.where(not_negative, np.maximum(coefficients, 0), coefficients)


def huber_weights(residuals: np.ndarray) -> np.ndarray:
    """1 for ordinary residuals, less for outages and meter faults, 0 for NaN."""
    size = np.abs(residuals)
    limit = max(HUBER_SIGMAS * SIGMAS_PER_MEDIAN * float(np.nanmedian(size)), 1e-9)
    return np.nan_to_num(limit / np.maximum(size, limit))


def standard_errors(
    design: np.ndarray, residuals: np.ndarray, weights: np.ndarray, penalty: np.ndarray
) -> np.ndarray:
    """Of a fit to days in order, widened for the likeness of one day's error to the next."""
    errors = residuals * np.sqrt(weights)
    squares = max(errors @ errors, 1e-18)
    likeness = np.clip(errors[1:] @ errors[:-1] / squares, 0, 0.99)
    variance = squares / weights.sum() * (1 + likeness) / (1 - likeness)
    factor = cho_factor((design * weights) @ design.T + penalty)
    return np.sqrt(variance * np.diag(cho_solve(factor, np.eye(len(design)))))
