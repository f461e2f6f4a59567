"""The daily equation with GARCH errors and Bollerslev-Wooldridge standard errors."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

# At the optimiser's own 1e-6 it may stop short, so that a last bit of the data moves the load.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class GarchFit:
    """`parameters` holds the mean's coefficients, then those named in `variance_terms`."""

    parameters: np.ndarray
    std_error: np.ndarray
    variance_terms: list[str]
    volatility: np.ndarray
    log_likelihood: float
    converged: bool


def fit_garch(
    y: np.ndarray,
    x: np.ndarray,
    arch_terms: int = 2,
    garch_terms: int = 1,
    *,
    inference: bool = True,
) -> GarchFit:
    """Quasi maximum likelihood with `arch`, on data that the AR filter has already been through.

    `arch`'s own ARX would lag the load and not the error, and its coefficients could then not be
    split into weather and the rest.
    """
    from arch.univariate import GARCH, LS  # a second to import, and often not needed

    # The optimiser wants unrelated parameters, and is three times as quick if each has a standard
    # error of 1. So it sees orthonormal columns and least squares' residuals at unit variance, and
    # the answer is mapped back.
    n, k = x.shape
    basis, triangle = np.linalg.qr(x)
    start = linalg.solve_triangular(triangle, basis.T @ y)
    residuals = y - x @ start
    sigma = residuals.std()

    def model(columns: np.ndarray) -> LS:
        process = GARCH(p=arch_terms, q=garch_terms)
        return LS(residuals / sigma, columns, constant=False, volatility=process)

    result = model(basis).fit(
        disp="off", show_warning=False, tol=TOLERANCE, options={"maxiter": 300}
    )
    found, unchanged = np.asarray(result.params), np.eye(arch_terms + garch_terms)
    back = linalg.block_diag(np.linalg.inv(triangle) * sigma, sigma**2, unchanged)
    parameters = back @ found
    parameters[:k] += start

    covariance = np.full(back.shape, np.nan)
    if inference:  # the numerical Hessian costs many times the fit
        # Its steps would be lost in rounding, unless the columns are longer.
        stretch = np.r_[np.full(k, np.sqrt(n)), np.ones(len(found) - k)]
        longer = model(basis * np.sqrt(n))
        longer.fix(found / stretch)
        covariance = longer.compute_param_cov(found / stretch, robust=True)
        covariance *= np.outer(stretch, stretch)
    return GarchFit(
        parameters=parameters,
        std_error=np.sqrt(np.diag(back @ covariance @ back.T)),
        variance_terms=[
            "VARIANCE:C",
            *(f"VARIANCE:RESID(-{lag})^2" for lag in range(1, arch_terms + 1)),
            *(f"VARIANCE:GARCH(-{lag})" for lag in range(1, garch_terms + 1)),
        ],
        volatility=np.asarray(result.conditional_volatility) * sigma,
        log_likelihood=result.loglikelihood - n * np.log(sigma),
        converged=result.convergence_flag == 0,
    )
