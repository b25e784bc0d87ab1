"""Running mean normalisation, which takes the microphone's gain and colour out of the spectra.

The mean is weighted towards loud spectra, so that pauses barely move it. Its level comes from the
audio alone, which makes the frames independent of gain. Its shape starts at a stored one, the
speaker's or the seed's, and gives way to the audio's.
"""

import numpy as np

from recognizer.signal.spectra import BANDS
from recognizer.system.kernels import step
from recognizer.units import SPECTRA_PER_FRAME, SPECTRUM_RATE, Floats

FRAME_WIDTH = SPECTRA_PER_FRAME * BANDS

_WARM_UP = 120  # spectra heard before the first frame is given: the pre-roll and a word or two
_DECAY = 1 - 1 / (12 * SPECTRUM_RATE)  # forgets in about twelve seconds
_STORED_SHAPE_WEIGHT = 60.0  # in spectra
_LOUDNESS_EXPONENT = 0.35
_FLOOR = -14.0  # nats below the mean; keeps digital silence within the range met in training


class Normaliser:
    """Turns spectra into frames, [50 a second, FRAME_WIDTH]: two normalised spectra side by side."""

    def __init__(self, shape: Floats) -> None:
        self._shape = shape.astype(np.float64)
        self._sums = np.zeros(BANDS + 2)  # weighted spectra, then their weight, then their number
        self._waiting: Floats = np.empty((0, BANDS), np.float32)

    def prime(self, spectra: Floats) -> None:
        """Take spectra into the mean without giving frames for them."""
        _normalise(spectra.astype(np.float32), self._sums, self._shape)

    def feed(self, spectra: Floats, last: bool = False) -> Floats:
        """The frames that are ready. `last` ends an utterance: nothing is held back, and the mean stays."""
        spectra = np.concatenate([self._waiting, spectra], dtype=np.float32)
        ready = len(spectra) - len(spectra) % SPECTRA_PER_FRAME
        if not self._sums[-1]:
            if last or ready >= _WARM_UP:
                self.prime(spectra[:_WARM_UP])
            else:
                ready = 0
        self._waiting = spectra[len(spectra) if last else ready :]
        _normalise(spectra[:ready], self._sums, self._shape)
        return spectra[:ready].reshape(-1, FRAME_WIDTH)


def frames_of(spectra: Floats, shape: Floats) -> Floats:
    """The frames of a whole recording."""
    return Normaliser(shape).feed(spectra, last=True)


def mean_shape(recordings: list[Floats]) -> Floats:
    """The shape on which the running mean would settle, averaged over the spectra of some recordings."""
    means = [
        np.average(spectra, axis=0, weights=np.exp(_LOUDNESS_EXPONENT * spectra.mean(axis=1))) for spectra in recordings
    ]
    mean = np.average(means, axis=0, weights=[len(spectra) for spectra in recordings])
    return (mean - mean.mean()).astype(np.float32)


@step
def _normalise(spectra: Floats, sums: Floats, shape: Floats) -> None:
    for spectrum in spectra:
        weight = np.exp(_LOUDNESS_EXPONENT * spectrum.sum() / BANDS)
        total = sums[BANDS] = _DECAY * sums[BANDS] + weight
        heard = sums[BANDS + 1] = _DECAY * sums[BANDS + 1] + 1
        level = 0.0
        for band in range(BANDS):
            sums[band] = _DECAY * sums[band] + weight * spectrum[band]
            level += sums[band] / (total * BANDS)
        trust = heard / (heard + _STORED_SHAPE_WEIGHT)
        for band in range(BANDS):
            mean = trust * sums[band] / total + (1 - trust) * (level + shape[band])
            spectrum[band] = max(spectrum[band] - mean, _FLOOR)
