"""One affine map that moves a speaker's features to where the mixtures expect them (feature-space MLLR)."""

from dataclasses import replace

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.training.reestimation import posteriors
from recognizer.units import Floats, Ints

_ITERATIONS = 15


def transform_features(mixtures: Mixtures, features: Floats, states: Ints) -> Mixtures:
    """The same mixtures, with the likeliest map for these features folded into their projection."""
    # A frame's Gaussians, weighted by posterior, act on it as one Gaussian with these natural parameters.
    precisions, pulls = np.empty(features.shape), np.empty(features.shape)
    for state, rows, shares, _ in posteriors(mixtures, features, states):
        codebook = mixtures.codebooks[state]
        precisions[rows] = shares @ (1 / mixtures.variances[codebook])
        pulls[rows] = shares @ (mixtures.means[codebook] / mixtures.variances[codebook])

    count, size = features.shape
    extended = np.column_stack([features, np.ones(count)])
    ridge = 1e-3 * np.eye(size + 1)
    inverses = [np.linalg.inv((extended.T * column) @ extended + ridge) for column in precisions.T]
    targets, transform = pulls.T @ extended, np.eye(size, size + 1)
    for _ in range(_ITERATIONS):
        for row, inverse in enumerate(inverses):
            # The best row is (a * cofactors + target) @ inverse, where a is the positive root of a quadratic.
            cofactors = np.append(np.linalg.inv(transform[:, :size])[:, row], 0)
            square, linear = cofactors @ inverse @ cofactors, cofactors @ inverse @ targets[row]
            root = (np.sqrt(linear**2 + 4 * square * count) - linear) / (2 * square)
            transform[row] = (root * cofactors + targets[row]) @ inverse

    matrix, shift = transform[:, :size].T.astype(np.float32), transform[:, size].astype(np.float32)
    return replace(mixtures, projection=mixtures.projection @ matrix, offset=mixtures.offset @ matrix + shift)
