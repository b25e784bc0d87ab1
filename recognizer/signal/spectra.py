"""Log mel spectra from 16 kHz samples, whole or as a stream."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from recognizer.units import SAMPLE_RATE, SPECTRUM_RATE, Floats

BANDS = 40
HOP = SAMPLE_RATE // SPECTRUM_RATE

_WINDOW = 400  # samples: 25 ms
_FFT_SIZE = 512
_LOWEST_HZ, _HIGHEST_HZ = 60.0, 7600.0
_PRE_EMPHASIS = 0.97
_POWER_FLOOR = 1e-11  # far below 16-bit noise; only digital silence meets it
_TAPER = np.hanning(_WINDOW + 2)[1:-1].astype(np.float32)


def mel_filters(warp: float = 1.0) -> Floats:
    """Triangular filters, [FFT bin, band], with pre-emphasis folded in.

    `warp` scales the frequency axis, as a longer or shorter vocal tract would.
    """
    hertz = np.fft.rfftfreq(_FFT_SIZE, 1 / SAMPLE_RATE)
    nyquist, knee = SAMPLE_RATE / 2, 5500.0
    mel = np.log1p(np.interp(hertz, [0, knee, nyquist], [0, knee * warp, nyquist]) / 700)
    edges = np.linspace(np.log1p(_LOWEST_HZ / 700), np.log1p(_HIGHEST_HZ / 700), BANDS + 2)
    triangles = np.maximum(0, 1 - np.abs(mel[:, None] - edges[1:-1]) / (edges[1] - edges[0]))
    emphasis = 1 + _PRE_EMPHASIS**2 - 2 * _PRE_EMPHASIS * np.cos(2 * np.pi * hertz / SAMPLE_RATE)
    return (triangles * emphasis[:, None]).astype(np.float32)


_FILTERS = mel_filters()


class FilterBank:
    """Turns samples into spectra, [100 a second, band], the same however the samples are cut up.

    Spectrum i is centred on the i-th 10 ms of the stream.
    """

    def __init__(self, filters: Floats = _FILTERS) -> None:
        self._filters = filters
        self._waiting: Floats | None = None

    def feed(self, samples: Floats) -> Floats:
        if self._waiting is None:
            if not len(samples):
                return np.empty((0, BANDS), np.float32)
            # Repeating the first sample, unlike zeros, makes no click out of a DC offset.
            self._waiting = np.full((_WINDOW - HOP) // 2, samples[0], np.float32)
        samples = np.concatenate([self._waiting, samples], dtype=np.float32)
        count = max(0, (len(samples) - _WINDOW) // HOP + 1)
        self._waiting = samples[count * HOP :]
        if not count:
            return np.empty((0, BANDS), np.float32)
        windows = sliding_window_view(samples, _WINDOW)[::HOP]
        padded = np.zeros((count, _FFT_SIZE), np.float32)
        padded[:, :_WINDOW] = (windows - windows.mean(axis=1, keepdims=True)) * _TAPER
        # With norm="forward" numpy stays in single precision, which is twice as fast.
        spectrum = np.fft.rfft(padded, norm="forward") * _FFT_SIZE
        return np.log((spectrum.real**2 + spectrum.imag**2) @ self._filters + _POWER_FLOOR)


def spectra_of(samples: Floats) -> Floats:
    """The spectra of a whole recording."""
    return FilterBank().feed(samples)
