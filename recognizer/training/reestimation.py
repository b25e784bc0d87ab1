"""Re-estimates Gaussian mixtures from frames whose states an alignment has fixed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.units import Floats, Ints

_VARIANCE_FLOOR = 0.02  # of the variance of all frames
_WEIGHT_FLOOR = 1e-5
_SPLIT_DISTANCE = 0.25  # standard deviations
_CHUNK = 20_000  # frames scored at once


@dataclass(frozen=True)
class Statistics:
    """What the Gaussians saw, each frame shared among them by its posterior."""

    state_counts: Floats  # [state, Gaussian]
    counts: Floats  # [codebook, Gaussian]
    sums: Floats  # [codebook, Gaussian, feature]
    squares: Floats  # [codebook, Gaussian, feature]
    log_likelihood: float  # for each frame


def single_gaussians(projection: Floats, features: Floats, states: Ints, state_count: int) -> Mixtures:
    """One Gaussian a state. A state with few frames stays near the Gaussian of all the frames."""
    shape = (state_count, 1, features.shape[1])
    flat = Mixtures(
        projection,
        offset=np.zeros(features.shape[1], np.float32),
        means=np.broadcast_to(features.mean(axis=0), shape),
        variances=np.broadcast_to(features.var(axis=0) + 1e-6, shape),
        codebooks=np.arange(state_count),
        weights=np.ones(shape[:2], np.float32),
    )
    return update(flat, accumulate(flat, features, states))


def posteriors(mixtures: Mixtures, features: Floats, states: Ints) -> Iterator[tuple[int, Ints, Floats, Floats]]:
    """Groups of frames that share a state: the state, their rows, [row, Gaussian], their log likelihoods."""
    order = np.argsort(states, kind="stable")
    present, firsts = np.unique(states[order], return_index=True)
    for state, all_rows in zip(present, np.split(order, firsts[1:]), strict=True):
        for rows in np.split(all_rows, range(_CHUNK, len(all_rows), _CHUNK)):
            joint = mixtures.log_densities(features[rows], mixtures.codebooks[state : state + 1])[:, :, 0]
            joint += np.log(mixtures.weights[state])
            peaks = joint.max(axis=1, keepdims=True)
            shares = np.exp(np.maximum(joint - peaks, -50))
            totals = shares.sum(axis=1, keepdims=True)
            yield state, rows, shares / totals, (np.log(totals) + peaks)[:, 0]


def accumulate(mixtures: Mixtures, features: Floats, states: Ints, occupancies: Floats | None = None) -> Statistics:
    """The expectation step. `occupancies` says how much each row counts, if not in full."""
    state_counts, counts = np.zeros(mixtures.weights.shape), np.zeros(mixtures.means.shape[:2])
    sums, squares = np.zeros(mixtures.means.shape), np.zeros(mixtures.means.shape)
    total = 0.0
    for state, rows, shares, log_likelihoods in posteriors(mixtures, features, states):
        codebook, seen = mixtures.codebooks[state], features[rows]
        shares = shares if occupancies is None else shares * occupancies[rows, None]
        state_counts[state] += shares.sum(axis=0)
        sums[codebook] += shares.T @ seen
        squares[codebook] += shares.T @ seen**2
        total += float(log_likelihoods.sum(dtype=np.float64))
    np.add.at(counts, mixtures.codebooks, state_counts)
    return Statistics(state_counts, counts, sums, squares, total / len(features))


def update(mixtures: Mixtures, statistics: Statistics, prior_frames: float = 2.0) -> Mixtures:
    """The maximisation step, with each old Gaussian counting for `prior_frames` frames.

    A small prior only steadies Gaussians that saw next to nothing. A large one is MAP adaptation.
    """
    counts = statistics.counts[:, :, None] + prior_frames
    means = (statistics.sums + prior_frames * mixtures.means) / counts
    squares = (statistics.squares + prior_frames * (mixtures.variances + mixtures.means**2)) / counts
    frames = statistics.counts.sum()
    overall = statistics.squares.sum(axis=(0, 1)) / frames - (statistics.sums.sum(axis=(0, 1)) / frames) ** 2
    variances = np.maximum(squares - means**2, _VARIANCE_FLOOR * overall + 1e-8)
    weights = statistics.state_counts + prior_frames * mixtures.weights
    weights = np.maximum(weights / weights.sum(axis=1, keepdims=True), _WEIGHT_FLOOR)
    return replace(
        mixtures,
        means=means.astype(np.float32),
        variances=variances.astype(np.float32),
        weights=(weights / weights.sum(axis=1, keepdims=True)).astype(np.float32),
    )


def grow(mixtures: Mixtures, size: int) -> Mixtures:
    """Split each codebook's heaviest Gaussians until it has `size`, which is at most twice what it has."""
    load = np.zeros(mixtures.means.shape[:2])
    np.add.at(load, mixtures.codebooks, mixtures.weights)
    chosen = np.argsort(-load, axis=1).take(range(size - mixtures.means.shape[1]), axis=1)
    split = np.arange(len(load))[:, None], chosen
    directions = np.random.default_rng(size).choice(np.array([-1, 1], np.float32), mixtures.means[split].shape)
    shift = _SPLIT_DISTANCE * np.sqrt(mixtures.variances[split]) * directions
    means, weights = mixtures.means.copy(), mixtures.weights.copy()
    means[split] += shift
    halved = np.arange(len(weights))[:, None], chosen[mixtures.codebooks]
    weights[halved] /= 2
    return replace(
        mixtures,
        means=np.hstack([means, mixtures.means[split] - shift]),
        variances=np.hstack([mixtures.variances, mixtures.variances[split]]),
        weights=np.hstack([weights, weights[halved]]),
    )


def fit(mixtures: Mixtures, features: Floats, states: Ints, size: int, iterations: int = 2) -> tuple[Mixtures, float]:
    """Re-estimate, growing the codebooks to `size` on the way. Also gives the last log likelihood a frame."""
    while True:
        if mixtures.means.shape[1] < size:
            mixtures = grow(mixtures, min(size, 2 * mixtures.means.shape[1]))
        for _ in range(iterations):
            statistics = accumulate(mixtures, features, states)
            mixtures = update(mixtures, statistics)
        if mixtures.means.shape[1] >= size:
            return mixtures, statistics.log_likelihood
