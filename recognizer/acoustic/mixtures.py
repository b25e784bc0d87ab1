"""Gaussian mixtures with any degree of tying (Digalakis and Murveit 1994, section 2).

Each state weights the Gaussians of one codebook. One codebook for all states gives tied mixtures,
one for each phone phonetically tied mixtures, and one for each state a fully continuous model.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from recognizer.signal.cepstra import project
from recognizer.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class Mixtures:
    """Diagonal Gaussian mixtures over one stream of features."""

    projection: Floats  # [WINDOW_WIDTH, feature]
    offset: Floats  # [feature]
    means: Floats  # [codebook, Gaussian, feature]
    variances: Floats  # [codebook, Gaussian, feature]
    codebooks: Ints  # [state]
    weights: Floats  # [state, Gaussian], positive

    def features(self, frames: Floats) -> Floats:
        """The features of all but the first and last `cepstra.REACH` frames."""
        return project(frames, self.projection) + self.offset

    def log_densities(self, features: Floats, codebooks: Ints | slice) -> Floats:
        """The log density of each feature vector under each Gaussian: [frame, Gaussian, codebook]."""
        coefficients = self._coefficients[:, codebooks]
        powers = np.hstack([features, features**2, np.ones((len(features), 1), np.float32)])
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
        if not np.array_equal(of_state, np.arange(len(codebooks))):
            densities, peaks = densities[:, :, of_state], peaks[:, of_state]
        return np.log(np.einsum("tgs,gs->ts", densities, self.weights[wanted].T.copy())) + peaks

    @cached_property
    def _coefficients(self) -> Floats:
        """[Gaussian, codebook, term]: a log density is linear in (x, x squared, 1)."""
        precisions = 1 / self.variances
        constants = np.sum(self.means**2 * precisions + np.log(2 * np.pi * self.variances), 2, keepdims=True)
        terms = np.concatenate([self.means * precisions, -precisions / 2, -constants / 2], axis=2)
        return np.ascontiguousarray(terms.transpose(1, 0, 2), np.float32)
