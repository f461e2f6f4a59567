"""Components joined into one state space."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import block_diag, solve_discrete_lyapunov
from scipy.signal import lfilter

from weatheryears.components.state_space.parts import Component, Lags
from weatheryears.components.state_space.regressors import Regression
from weatheryears.errors import InputError


@dataclass(frozen=True)
class System:
    """A state space whose unknown constants are held apart from its state.

    The constants are the fixed coefficients and the starts of the non-stationary states. Column 0
    of `series` and of `start` belongs to the response, and each other column to one constant: the
    response less the constants times their series follows the state space, from the start less
    the constants times theirs.
    """

    index: pd.Index
    observed: np.ndarray
    series: np.ndarray  # time x column
    start: np.ndarray  # state x column
    start_covariance: np.ndarray
    design: np.ndarray  # time x state
    transition: np.ndarray  # time x state x state, or one for all times
    disturbance: np.ndarray
    states: list[tuple[str, str]]  # (component, label), as are the constants
    constants: list[tuple[str, str]]
    effects: dict[str, np.ndarray]  # what a unit of each constant adds to a component directly
    scale: float


def first_full_run(observed: np.ndarray, length: int) -> int | None:
    """Where the first `length` observations in a row begin."""
    total = np.r_[0, np.cumsum(observed)]
    runs = np.flatnonzero(total[length:] - total[: len(total[length:])] == length)
    return int(runs[0]) if len(runs) else None


def assemble(
    response: pd.Series, components: Sequence[Component], values: Mapping[str, float], scale: float
) -> System:
    """Join `components` at the parameter `values`. `scale` is a variance of the data's size."""
    lags = next((component for component in components if isinstance(component, Lags)), None)
    depth = lags.longest if lags else 0
    first = first_full_run(response.notna().to_numpy(), depth)
    if first is None:
        raise InputError(
            f"The lags need {depth} observations in a row to start from, and the response has no "
            "such run. Shorten the lags, or model the response without them."
        )
    index, y = response.index[first:], response.to_numpy(float)[first:]
    blocks = {
        c.name: c.block(
            {label: values[f"{c.name}.{label}"] for p in c.parameters() for label in p.labels},
            index,
        )
        for c in components
    }
    regressions = [c for c in components if isinstance(c, Regression) and c.variance == 0]
    fixed = {c.name: blocks.pop(c.name) for c in regressions}
    states = [(name, label) for name, block in blocks.items() for label in block.states]
    unknown = [
        i
        for i, (name, _) in enumerate(states)
        if not blocks[name].stationary and not (lags and name == lags.name)
    ]
    # Starts come first, so that a regressor which repeats one is the constant found redundant.
    constants = [states[i] for i in unknown]
    constants += [(name, label) for name, block in fixed.items() for label in block.states]
    owners = np.array([name for name, _ in constants], str)

    regressors = np.hstack([np.zeros((len(y), len(unknown))), *(b.design for b in fixed.values())])
    effects = {name: regressors[depth:] * (owners == name) for name in fixed}
    series = np.column_stack([np.nan_to_num(y), regressors])
    start = np.zeros((len(states), series.shape[1]))
    start[:, 1 : 1 + len(unknown)] = -np.eye(len(states))[:, unknown]
    design = np.hstack(
        [np.broadcast_to(b.design, (len(y), len(b.states))) for b in blocks.values()]
    )
    design = design[depth:]
    transition = block_diag(*(block.transition for block in blocks.values()))[None]

    start_covariance = block_diag(
        *(
            solve_discrete_lyapunov(b.transition, b.disturbance, method="direct")
            if b.stationary
            else 0 * b.transition
            for b in blocks.values()
        )
    )
    # Extra doubt about a wholly unknown start changes no result. It keeps the first prediction's
    # variance above zero in a model with no irregular.
    reach = np.abs(design[:, unknown]).max(axis=0, initial=0)
    start_covariance[unknown, unknown] = scale / np.where(reach > 0, reach, 1) ** 2

    if lags:
        newest = states.index((lags.name, "lag1"))
        if (design != design[:1]).any():
            transition = transition.repeat(len(design), axis=0)
        transition[:, newest] = design[: len(transition)]
        carried = np.r_[False, np.isin(owners, [c.name for c in regressions if not c.before_lags])]
        series[:depth, carried] = 0
        polynomial = np.r_[1, -blocks[lags.name].design]
        series[:, carried] = lfilter([1], polynomial, series[:, carried], axis=0)
        start[newest : newest + depth] = series[:depth][::-1]
        effects[lags.name] = (series[:, 1:] - regressors)[depth:]
    return System(
        index=index[depth:],
        observed=np.isfinite(y[depth:]),
        series=series[depth:],
        start=start,
        start_covariance=start_covariance,
        design=design,
        transition=transition,
        disturbance=block_diag(*(block.disturbance for block in blocks.values())),
        states=states,
        constants=constants,
        effects=effects,
        scale=scale,
    )
