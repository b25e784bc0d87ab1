"""Units, array types and the rates that every part agrees on."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

Seconds = float
Frames = int
Nats = float

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]

# Keeps a kernel's arithmetic in single precision. To a type checker, the result is a float like any other.
single = cast(Callable[[Any], float], np.float32)

# Called with the name of a stage and the part of it that is done, from 0 to 1. It may raise to cancel.
Progress = Callable[[str, float], None]

SAMPLE_RATE = 16_000
LOWEST_RATE, HIGHEST_RATE = 4_000, 768_000  # of the audio that is accepted
SPECTRUM_RATE = 100  # filter-bank spectra a second
FRAME_RATE = 50  # frames a second in models, alignment and search: two spectra make one frame
SPECTRA_PER_FRAME = SPECTRUM_RATE // FRAME_RATE
SAMPLES_PER_FRAME = SAMPLE_RATE // FRAME_RATE

# Finite, because the kernels are compiled on the promise that no infinity occurs.
LOG_ZERO = -1e30
# Sums of LOG_ZERO and ordinary scores stay below this.
IMPOSSIBLE = -1e20


def time_at(start: Seconds, frame: Frames) -> Seconds:
    """When a frame begins, in an utterance that starts at `start`."""
    return round(start + max(frame, 0) / FRAME_RATE, 2)


def no_progress(stage: str, done: float) -> None:
    """The `Progress` of a caller who does not watch."""
