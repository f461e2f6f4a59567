"""The paper's semigroup channel: a small Elman network that carries a short series forward.

    hidden(t) = tanh(W hidden(t-1) + u c(t) + b)
    c(t+1)    = v . hidden(t) + a c(t) + d

The same weights act every year, so two steps of a year are one step of two: the semigroup
property. The direct path holds steady growth exactly, and the hidden units bend it.

The paper does not say how so many weights are kept from memorizing so few years. Here they decay
in proportion to the series' noise: a noisy series is carried to its mean, a clean one onward.
"""

import numpy as np

from weatheryears.marquardt import minimize_squares

HIDDEN = 2
WEIGHTS = HIDDEN * (HIDDEN + 3) + 2  # in the order W, u, b, v, a, d
PRIOR = 0.5  # each weight's standard deviation before training, for a series of unit variance


def extrapolate(
    series: np.ndarray, noise: np.ndarray, steps: int = 1, seed: int = 0, *, continued: bool = True
) -> np.ndarray:
    """The value of each row of `series`, `steps` after its last, from a network of its own.

    `noise` is each row's standard deviation about its smooth path. Unless `continued`, the weights
    stay as the last year of training left them.
    """
    mean, spread = series.mean(axis=1, keepdims=True), series.std(axis=1, keepdims=True)
    unit = np.where(spread > 0, spread, 1)
    scaled = (series - mean) / unit
    stages = train(scaled, np.clip(noise / unit[:, 0], 1e-6, 1e3), seed)
    weights = continue_changes(stages) if continued else stages[-1]
    for _ in range(steps):
        scaled = np.column_stack([scaled, run(weights, scaled)[0][:, -1]])
        weights = stages[-1]  # no data have tried the continued ones: year on year they run away
    return mean[:, 0] + spread[:, 0] * scaled[:, -1]


def continue_changes(stages: np.ndarray) -> np.ndarray:
    """The weights that one more year of training would leave, from stage x network x weight.

    This is the paper's semigroup property in the space of weights, in its simplest form: each
    change is the one before times a ratio, which is fitted to a network's changes by least squares.
    Changes may not grow, and a single change gives no ratio and is not continued.
    """
    changes = np.diff(stages, axis=0)
    earlier, later = changes[:-1], changes[1:]
    size = (earlier**2).sum(axis=(0, 2))
    ratio = (earlier * later).sum(axis=(0, 2)) / np.where(size > 0, size, 1)
    return stages[-1] + np.clip(ratio, -1, 1)[:, None] * changes[-1]


def train(series: np.ndarray, noise: np.ndarray, seed: int) -> np.ndarray:
    """Train to convergence on ever longer prefixes, each from the weights that the last left.

    Returns the weights after each prefix, from the first two values to all of them.

    Each prefix is also the paper's extrapolation test, on the value that follows it. The direct
    path is trained alone as well, and the hidden units are kept only if they do better in those
    tests by more than the noise.
    """
    start = np.random.default_rng(seed).normal(0, PRIOR, (len(series), WEIGHTS))
    start[:, -2 - HIDDEN :] = 0
    # Hidden units with no weights at all have no gradient, so in `direct` they stay off.
    full, direct = start.copy(), np.zeros_like(start)
    advantage = np.zeros(len(series))
    # Two values are too few to start the next prefix from, or to test on.
    stages = [tuple(_converge(one, series[:, :2], noise) for one in (full, direct))]
    for length in range(3, series.shape[1] + 1):
        # For the same reason, units that have decayed to nothing need waking.
        asleep = np.abs(full[:, -2 - HIDDEN : -2]).max(axis=1) < 1e-3
        full = full.copy()
        full[asleep, :-2] = start[asleep, :-2]
        prefix = series[:, :length]
        full, direct = _converge(full, prefix, noise), _converge(direct, prefix, noise)
        stages.append((full, direct))
        if length < series.shape[1]:
            misses = [run(one, prefix)[0][:, -1] - series[:, length] for one in (direct, full)]
            advantage += misses[0] ** 2 - misses[1] ** 2
    return np.stack([np.where((advantage > noise**2)[:, None], *stage) for stage in stages])


def run(weights: np.ndarray, series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The prediction that follows each value of `series`, and its derivative by each weight."""
    count, square = len(series), HIDDEN * HIDDEN
    recurrent = weights[:, :square].reshape(count, HIDDEN, HIDDEN)
    inward, bias, outward = np.split(weights[:, square:-2], 3, axis=1)
    hidden, sensitivity = np.zeros((count, HIDDEN)), np.zeros((count, HIDDEN, WEIGHTS))
    predictions, jacobian = np.empty(series.shape), np.empty((count, WEIGHTS, series.shape[1]))
    units = np.arange(HIDDEN)
    for t, value in enumerate(series.T):
        sensitivity = recurrent @ sensitivity
        for unit in units:
            sensitivity[:, unit, unit * HIDDEN + units] += hidden
        sensitivity[:, units, square + units] += value[:, None]
        sensitivity[:, units, square + HIDDEN + units] += 1
        hidden = np.tanh(
            np.einsum("kij,kj->ki", recurrent, hidden) + inward * value[:, None] + bias
        )
        sensitivity *= (1 - hidden**2)[:, :, None]
        read_out = np.column_stack([hidden, value, np.ones(count)])
        predictions[:, t] = (weights[:, -2 - HIDDEN :] * read_out).sum(axis=1)
        jacobian[:, :, t] = np.einsum("ki,kiw->kw", outward, sensitivity)
        jacobian[:, -2 - HIDDEN :, t] = read_out
    return predictions, jacobian


def _converge(weights: np.ndarray, series: np.ndarray, noise: np.ndarray) -> np.ndarray:
    def residuals(trial: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        predictions, jacobian = run(trial, series[rows, :-1])
        decay = noise[rows, None] / PRIOR
        return (
            np.hstack([predictions - series[rows, 1:], decay * trial]),
            np.concatenate([jacobian, decay[:, :, None] * np.eye(WEIGHTS)], axis=2),
        )

    return minimize_squares(residuals, weights)
