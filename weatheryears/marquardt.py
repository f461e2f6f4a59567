"""Levenberg-Marquardt on many small least-squares problems at once.

scipy solves one problem a call, and on 24 points nearly all of that call is overhead.
"""

from collections.abc import Callable

import numpy as np

# From parameters (problems x p) and those problems' row numbers to their residuals (problems x n)
# and Jacobians (problems x p x n).
Residuals = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


def minimize_squares(
    residuals: Residuals,
    start: np.ndarray,
    lower: np.ndarray | float = -np.inf,
    upper: np.ndarray | float = np.inf,
    tolerance: float = 1e-9,
    max_steps: int = 100,
) -> np.ndarray:
    """The parameters, within bounds, at a least sum of squares: one row for each row of `start`.

    A problem stops once a step gains less than `tolerance` of its sum of squares. No problem's
    result depends on the others. The parameters should have similar scales.
    """
    solution = np.clip(start, lower, upper)
    rows = np.arange(len(start))
    cost, gradient, curvature = _quadratic(*residuals(solution, rows))
    damping = np.full(len(start), 1e-3)
    identity = np.eye(start.shape[1])
    for _ in range(max_steps):
        if not len(rows):
            break
        now = solution[rows]
        # A parameter that presses on its bound sits out, or it would spoil the others' step.
        free = ~(((now <= lower) & (gradient > 0)) | ((now >= upper) & (gradient < 0)))
        system = curvature * (free[:, :, None] & free[:, None, :])
        size = np.einsum("kii->ki", curvature)
        size = size + 1e-9 * size.max(axis=1, keepdims=True)
        system += (damping[:, None] * size)[:, :, None] * identity
        step = np.linalg.solve(system, -(gradient * free)[:, :, None])[:, :, 0]
        trial = np.clip(now + step, lower, upper)
        new_cost, new_gradient, new_curvature = _quadratic(*residuals(trial, rows))

        better = new_cost < cost
        settled = np.abs(cost - new_cost) <= tolerance * cost
        solution[rows[better]] = trial[better]
        cost[better] = new_cost[better]
        gradient[better] = new_gradient[better]
        curvature[better] = new_curvature[better]
        damping = np.where(better, np.maximum(damping / 5, 1e-12), damping * 8)

        going = ~settled & (damping < 1e8)
        rows, cost, damping = rows[going], cost[going], damping[going]
        gradient, curvature = gradient[going], curvature[going]
    return solution


def _quadratic(error: np.ndarray, jacobian: np.ndarray) -> tuple[np.ndarray, ...]:
    return (
        np.einsum("kn,kn->k", error, error),
        (jacobian @ error[:, :, None])[:, :, 0],
        jacobian @ jacobian.transpose(0, 2, 1),
    )
