"""Mixtures at any degree of tying, bootstrapped from phonetically tied ones (Digalakis and Murveit 1994, 2).

States whose weights over a shared codebook are alike are clustered. Each cluster gets its own copy of the
codebook, a genone, which is pruned to the Gaussians that the cluster uses and then re-estimated.
"""

from dataclasses import replace

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.acoustic.topology import Tying, phones_of_states
from recognizer.language.phones import PHONE_COUNT
from recognizer.training.baum_welch import baum_welch
from recognizer.training.reestimation import accumulate, fit, single_gaussians
from recognizer.units import Floats, Ints

GENONE_SIZE = 16  # Gaussians
_FRAMES_PER_GAUSSIAN = 40
_BOOTSTRAP_SIZE = 64
_ITERATIONS = 3


def mixtures_for(projection: Floats, features: Floats, states: Ints, tying: Tying) -> Mixtures:
    """As little tying as the amount of speech allows: phonetic for minutes, none for many hours."""
    phones, count = phones_of_states(tying), len(states) // (GENONE_SIZE * _FRAMES_PER_GAUSSIAN)
    if count >= len(phones):
        return tied_mixtures(projection, features, states, np.arange(len(phones)), GENONE_SIZE)
    if count <= PHONE_COUNT:
        return tied_mixtures(projection, features, states, phones, GENONE_SIZE)
    start = tied_mixtures(projection, features, states, phones, _BOOTSTRAP_SIZE)
    return genones(start, features, states, count, GENONE_SIZE)


def tied_mixtures(projection: Floats, features: Floats, states: Ints, codebooks: Ints, size: int) -> Mixtures:
    """Mixtures in which each state uses the codebook given for it."""
    pooled = single_gaussians(projection, features, codebooks[states], int(codebooks.max()) + 1)
    pooled = fit(pooled, features, codebooks[states], size)[0]
    return fit(replace(pooled, codebooks=codebooks, weights=pooled.weights[codebooks]), features, states, size)[0]


def genones(tied: Mixtures, features: Floats, states: Ints, count: int, size: int) -> Mixtures:
    """`count` codebooks of `size` Gaussians, from fewer and larger ones."""
    counts = accumulate(tied, features, states).state_counts + tied.weights
    clusters = cluster_states(counts, tied.codebooks, count)
    loads, parents = np.zeros((clusters.max() + 1, counts.shape[1])), np.zeros(clusters.max() + 1, int)
    np.add.at(loads, clusters, counts)
    parents[clusters] = tied.codebooks
    kept = np.argsort(-loads, axis=1)[:, :size]
    weights = np.take_along_axis(tied.weights, kept[clusters], axis=1)
    mixtures = replace(
        tied,
        means=tied.means[parents[:, None], kept],
        variances=tied.variances[parents[:, None], kept],
        codebooks=clusters,
        weights=weights / weights.sum(axis=1, keepdims=True),
    )
    for _ in range(_ITERATIONS):
        mixtures = baum_welch(mixtures, features, states)
    return mixtures


def cluster_states(counts: Floats, codebooks: Ints, wanted: int) -> Ints:
    """Each state's cluster. The two whose merging adds least to the count-weighted entropy merge first."""
    counts, clusters = counts.copy(), np.arange(len(counts))
    costs = np.full((len(counts),) * 2, np.inf)

    def price(one: int) -> None:
        (others,) = np.nonzero((codebooks == codebooks[one]) & (clusters == np.arange(len(counts))))
        merged = _weighted_entropy(counts[others] + counts[one])
        costs[one, others] = merged - _weighted_entropy(counts[others]) - _weighted_entropy(counts[one])
        costs[others, one], costs[one, one] = costs[one, others], np.inf

    for state in range(len(counts)):
        price(state)
    for _ in range(len(counts) - max(wanted, len(set(codebooks)))):
        kept, gone = divmod(int(costs.argmin()), len(costs))
        counts[kept] += counts[gone]
        clusters[clusters == gone] = kept
        costs[gone] = costs[:, gone] = np.inf
        price(kept)
    return np.unique(clusters, return_inverse=True)[1]


def _weighted_entropy(counts: Floats) -> Floats:
    return -np.sum(counts * np.log(counts / counts.sum(axis=-1, keepdims=True)), axis=-1)
