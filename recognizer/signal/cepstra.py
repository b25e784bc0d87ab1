"""Features for the Gaussian mixtures: linear maps of a short window of frames.

Cepstra with their differences, linear discriminants and a speaker's transform are all linear,
so each is a matrix on the same window, and they compose by multiplication.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from recognizer.signal.encoder import ENCODER_WIDTH
from recognizer.signal.spectra import BANDS
from recognizer.units import SPECTRA_PER_FRAME, Floats, Frames

REACH: Frames = 2  # each side of the frame described
WINDOW: Frames = 2 * REACH + 1

_SPECTRA = WINDOW * SPECTRA_PER_FRAME


def pad(frames: Floats, before: Frames, after: Frames) -> Floats:
    """Give frames the context that a model needs at their edges, by repeating the first and the last."""
    return frames[np.arange(-before, len(frames) + after).clip(0, len(frames) - 1)]


def project(frames: Floats, projection: Floats) -> Floats:
    """Features of all but the first and last REACH frames. `projection` is [WINDOW frames in a row, feature]."""
    windows = sliding_window_view(frames.ravel(), len(projection))[:: frames.shape[1]]
    return np.ascontiguousarray(windows) @ projection


def features_of(frames: Floats, projection: Floats) -> Floats:
    """Of every frame of an utterance."""
    return project(pad(frames.astype(np.float32, copy=False), REACH, REACH), projection)


def cepstra_with_differences(count: int = 13) -> Floats:
    """The projection to `count` cepstra, their slopes and their curvatures."""
    time = np.arange(_SPECTRA) - (_SPECTRA - 1) / 2
    middle = (np.abs(time) < 1) / 2
    slope = np.where(np.abs(time) < 3, time, 0) / 8
    curvature = (time**2 - np.mean(time**2)) / 60
    return np.kron(np.stack([middle, slope, curvature], axis=1), _cosines(count)).astype(np.float32)


def cepstra_in_window(count: int = 16) -> Floats:
    """The projection to `count` cepstra of each spectrum in the window: the input of the discriminants."""
    return np.kron(np.eye(_SPECTRA), _cosines(count)).astype(np.float32)


def encoder_in_window() -> Floats:
    """The projection to the encoder's frame and its slope: the input of the discriminants."""
    return np.kron([[0, -0.5], [0, -0.5], [1, 0], [0, 0.5], [0, 0.5]], np.eye(ENCODER_WIDTH)).astype(np.float32)


def _cosines(count: int) -> Floats:
    return np.cos(np.pi / BANDS * np.outer(np.arange(BANDS) + 0.5, np.arange(count))) * np.sqrt(2 / BANDS)
