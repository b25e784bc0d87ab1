"""Baum-Welch re-estimation: each frame is shared among the states that an alignment puts near it."""

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.system.kernels import kernel
from recognizer.training.reestimation import accumulate, posteriors, update
from recognizer.units import Floats, Frames, Ints

_TOLERANCE: Frames = 2  # how far a boundary between states may move
_LEAST_OCCUPANCY = 0.01


def baum_welch(mixtures: Mixtures, features: Floats, states: Ints) -> Mixtures:
    """One iteration. `states` is the aligned state of each frame."""
    times, near, occupancies = state_occupancies(mixtures, features, states)
    kept = occupancies >= _LEAST_OCCUPANCY
    return update(mixtures, accumulate(mixtures, features[times[kept]], near[kept], occupancies[kept]))


def state_occupancies(mixtures: Mixtures, features: Floats, states: Ints) -> tuple[Ints, Ints, Floats]:
    """Frames, states, and the probability of being in that state at that frame."""
    changes = np.diff(states, prepend=-1) != 0
    chain, link = states[changes], np.cumsum(changes) - 1
    padded = np.pad(link, _TOLERANCE, "edge")
    lowest, counts = padded[: len(link)], padded[2 * _TOLERANCE :] - padded[: len(link)] + 1
    firsts, times = np.append(0, np.cumsum(counts)), np.repeat(np.arange(len(link)), counts)
    near = chain[lowest[times] + np.arange(len(times)) - firsts[times]]
    scores = np.empty(len(times))
    for _, rows, _, log_likelihoods in posteriors(mixtures, features[times], near):
        scores[rows] = log_likelihoods
    emissions = np.exp(np.maximum(scores - np.maximum.reduceat(scores, firsts[:-1])[times], -30))
    return times, near, _forward_backward(emissions, firsts, lowest).astype(np.float32)


@kernel
def _forward_backward(emissions: Floats, firsts: Ints, lowest: Ints) -> Floats:
    """A frame's cells run from `firsts[frame]`, and stand for the chain's links from `lowest[frame]` on."""
    forward, backward = emissions.copy(), np.ones_like(emissions)
    for time in range(1, len(lowest)):
        before, now = forward[firsts[time - 1] : firsts[time]], forward[firsts[time] : firsts[time + 1]]
        for cell in range(len(now)):
            same = cell + lowest[time] - lowest[time - 1]
            now[cell] *= before[max(0, same - 1) : same + 1].sum()
        now /= now.sum()
    for time in range(len(lowest) - 1, -1, -1):
        now = backward[firsts[time] : firsts[time + 1]]
        for cell in range(len(now) * (time + 1 < len(lowest))):
            same = firsts[time + 1] + cell + lowest[time] - lowest[time + 1]
            now[cell] = 0
            for onward in range(max(same, firsts[time + 1]), min(same + 2, firsts[time + 2])):
                now[cell] += emissions[onward] * backward[onward]
        now /= now.sum()
        both = forward[firsts[time] : firsts[time + 1]]
        both *= now
        both /= both.sum()
    return forward
