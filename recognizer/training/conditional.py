"""Gaussians that are conditional on an earlier frame (Digalakis and Murveit 1994, section 3)."""

from dataclasses import replace

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.signal.normalisation import FRAME_WIDTH
from recognizer.training.reestimation import posteriors
from recognizer.units import Floats, Ints

_PRIOR_FRAMES = 10.0
_VARIANCE_FLOOR = 0.05  # of the unconditional variance


def with_history(projection: Floats) -> Floats:
    """A projection to the features and then to those of 20 ms earlier. The window's first frame repeats."""
    earlier = np.vstack([projection[FRAME_WIDTH:], np.zeros_like(projection[:FRAME_WIDTH])])
    earlier[:FRAME_WIDTH] += projection[:FRAME_WIDTH]
    return np.hstack([projection, earlier])


def conditioned(mixtures: Mixtures, features: Floats, states: Ints) -> Mixtures:
    """Regress each Gaussian's features on their history. `features` come from `with_history`."""
    now, earlier = np.hsplit(features, 2)
    means, variances = mixtures.means.astype(np.float64), mixtures.variances
    # The prior is the old Gaussian, for both frames, with no correlation between them.
    sums = _PRIOR_FRAMES * np.stack([means**0, means, means, means**2 + variances, means**2 + variances, means**2])
    for state, rows, shares, _ in posteriors(mixtures, now, states):
        x, h = now[rows], earlier[rows]
        sums[:, mixtures.codebooks[state]] += shares.T @ np.stack([x**0, x, h, x * x, h * h, x * h])
    x, h, xx, hh, xh = sums[1:] / sums[0]
    slopes = (xh - x * h) / (hh - h * h)
    return replace(
        mixtures,
        projection=with_history(mixtures.projection),
        offset=np.tile(mixtures.offset, 2),
        means=(x - slopes * h).astype(np.float32),
        variances=np.maximum(xx - x * x - slopes * (xh - x * h), _VARIANCE_FLOOR * variances).astype(np.float32),
        slopes=slopes.astype(np.float32),
    )
