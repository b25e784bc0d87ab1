"""Linear discriminant features over a window of frames (Digalakis and Murveit 1994, section 3)."""

import numpy as np

from recognizer.units import Floats, Ints

_DIAGONALISING_ITERATIONS = 20


def estimate_discriminants(inputs: Floats, states: Ints, size: int) -> Floats:
    """The map [input, feature] to the `size` directions that best tell the states apart.

    The directions are then turned so that diagonal Gaussians fit the states as well as they can
    (the maximum likelihood linear transform).
    """
    order = np.argsort(states, kind="stable")
    groups = [rows for rows in np.split(order, np.flatnonzero(np.diff(states[order])) + 1) if len(rows) > 1]
    counts = np.array([len(rows) for rows in groups], np.float64)
    # Silence would otherwise outweigh all of speech.
    counts = np.minimum(counts, 10 * np.median(counts))
    means = np.array([inputs[rows].mean(axis=0, dtype=np.float32) for rows in groups])
    within = np.zeros((inputs.shape[1],) * 2)
    for rows, count in zip(groups, counts, strict=True):
        within += count / counts.sum() * np.cov(inputs[rows].T, bias=True, dtype=np.float32)
    between = np.cov(means.T, aweights=counts)

    whitening = np.linalg.inv(np.linalg.cholesky(within + 1e-4 * np.eye(len(within)))).T
    directions = whitening @ np.linalg.eigh(whitening.T @ between @ whitening)[1][:, : -size - 1 : -1]
    projected = np.array([np.cov((inputs[rows] @ directions).T, bias=True) for rows in groups])
    trust = (counts / (counts + size))[:, None, None]
    turn = _diagonalise(trust * projected + (1 - trust) * np.eye(size), counts)
    return (directions @ turn.T).astype(np.float32)


def _diagonalise(covariances: Floats, counts: Floats) -> Floats:
    """Improve the transform a row at a time, each by its closed form with the others held."""
    turn = np.eye(covariances.shape[1])
    for _ in range(_DIAGONALISING_ITERATIONS):
        variances = np.einsum("sij,ij->si", turn @ covariances, turn)
        scatters = np.tensordot((counts[:, None] / variances).T, covariances, 1)
        for row, scatter in enumerate(scatters):
            cofactors = np.linalg.inv(turn)[:, row]
            direction = np.linalg.solve(scatter, cofactors)
            turn[row] = direction * np.sqrt(counts.sum() / (direction @ cofactors))
    return turn
