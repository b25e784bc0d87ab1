"""Gaussian mixtures with any degree of tying (Digalakis and Murveit 1994, section 2).

Each state weights the Gaussians of one codebook. One codebook for all states gives tied mixtures,
one for each phone phonetically tied mixtures, and one for each state a fully continuous model.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from recognizer.signal.cepstra import project
from recognizer.system.kernels import step
from recognizer.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class Mixtures:
    """Diagonal Gaussian mixtures over one stream of features."""

    projection: Floats  # [a window of frames, feature]
    offset: Floats  # [feature]
    means: Floats  # [codebook, Gaussian, feature]
    variances: Floats  # [codebook, Gaussian, feature]
    codebooks: Ints  # [state]
    weights: Floats  # [state, Gaussian], positive
    exponent: float = 1.0  # on each Gaussian; below 1, the weights count for more (equation 3)
    # [codebook, Gaussian, feature]. If given, the Gaussians are conditional (section 3): the projection gives
    # the features and then those of an earlier frame, and each mean moves with those by its slope.
    slopes: Floats | None = None

    def features(self, frames: Floats) -> Floats:
        """The features of all but the first and last `cepstra.REACH` frames."""
        return project(frames, self.projection) + self.offset

    @property
    def is_plain(self) -> bool:
        """Whether each state has Gaussians of its own, and they are not conditional."""
        return self.slopes is None and np.array_equal(self.codebooks, np.arange(len(self.codebooks)))

    def powers(self, features: Floats) -> Floats:
        """[frame, term]: x, x squared and 1."""
        crossed = [] if self.slopes is None else [np.multiply(*np.hsplit(features, 2))]
        return np.hstack([features, features**2, *crossed, np.ones((len(features), 1), np.float32)])

    def log_densities(self, features: Floats, codebooks: Ints | slice) -> Floats:
        """The log density of each feature vector under each Gaussian: [frame, Gaussian, codebook]."""
        coefficients, powers = self.coefficients[:, codebooks], self.powers(features)
        products = powers @ coefficients.reshape(-1, powers.shape[1]).T
        return products.reshape(len(features), *coefficients.shape[:2])

    def log_likelihoods(self, features: Floats, states: Ints | None = None) -> Floats:
        """log p(features | state) as [frame, state], for the given states or for all."""
        wanted = slice(None) if states is None else states
        codebooks, of_state = np.unique(self.codebooks[wanted], return_inverse=True)
        densities = self.log_densities(features, slice(None) if states is None else codebooks)
        peaks = densities.max(axis=1)
        densities -= peaks[:, None]
        # The clip keeps denormal numbers, which are slow, out of the sum.
        np.exp(np.maximum(densities, -50, out=densities), out=densities)
        weights = self.weights[wanted]
        if np.array_equal(of_state, np.arange(len(codebooks))):
            return np.log(np.einsum("tgs,gs->ts", densities, weights.T.copy())) + peaks
        sums = np.empty((len(features), len(weights)), np.float32)
        _weigh_shared(np.ascontiguousarray(densities.transpose(0, 2, 1)), of_state, weights, sums)
        return np.log(sums) + peaks[:, of_state]

    @cached_property
    def coefficients(self) -> Floats:
        """[Gaussian, codebook, term]: a log density is linear in the `powers`."""
        precisions = 1 / self.variances
        constants = np.sum(self.means**2 * precisions + np.log(2 * np.pi * self.variances), 2, keepdims=True)
        linear, square = [self.means * precisions], [-precisions / 2]
        if self.slopes is not None:
            linear += [-self.slopes * linear[0]]
            square += [self.slopes**2 * square[0], self.slopes * precisions]
        terms = self.exponent * np.concatenate([*linear, *square, -constants / 2], axis=2)
        return np.ascontiguousarray(terms.transpose(1, 0, 2), np.float32)


@step
def _weigh_shared(densities: Floats, codebooks: Ints, weights: Floats, sums: Floats) -> None:
    """sums[frame, state] = the state's weights, times the densities [frame, codebook] of its codebook."""
    for time in range(len(sums)):
        for state in range(len(weights)):
            total, shared = np.float32(0), densities[time, codebooks[state]]
            for gaussian in range(len(shared)):
                total += weights[state, gaussian] * shared[gaussian]
            sums[time, state] = total
