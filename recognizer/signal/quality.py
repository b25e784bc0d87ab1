"""Notices what is wrong with a recording or a microphone."""

import numpy as np

from recognizer.units import SAMPLE_RATE, Floats

_CLIPPED_SHARE = 0.002  # of the samples lie flat against the peak
_CROWDED_SHARE = 0.04  # of the samples lie in the top quarter of the range; in clean speech it is under 0.03
_LEAST_CLIPPED_PEAK = 0.05  # of full scale; a quieter sound that crowds its peak is a hum
_FULL_SCALE = 0.98
_NARROW_RATIO = 2e-4  # of the power from 2 to 3.4 kHz is all that lies from 4.6 to 7 kHz
_PIECE = 256  # samples
_SILENT_PEAK = 0.003  # of full scale
_NOISY_DECIBELS = 18.0  # between the speech and the pauses


class Quality:
    """Running evidence of clipping and of a narrow band."""

    def __init__(self) -> None:
        self._samples = self._flat = 0
        self._power = np.zeros(_PIECE // 2 + 1)

    def note_peaks(self, samples: Floats) -> None:
        """Take samples as they were recorded, since resampling would round off their flat tops."""
        self._samples += len(samples)
        if len(samples) and (span := float(np.ptp(samples))) > _SILENT_PEAK * 10:
            at_peak = (samples >= samples.max() - span / 1000) | (samples <= samples.min() + span / 1000)
            self._flat += int(np.count_nonzero(at_peak[1:] & at_peak[:-1]))

    def note_band(self, samples: Floats) -> None:
        """Take 16 kHz samples."""
        pieces = samples[: len(samples) // _PIECE * _PIECE].reshape(-1, _PIECE)[::4]
        self._power += (np.abs(np.fft.rfft(pieces * np.hanning(_PIECE))) ** 2).sum(axis=0)

    @property
    def clipped(self) -> bool:
        return self._flat > _CLIPPED_SHARE * self._samples

    @property
    def narrow_band(self) -> bool:
        middle, high = (
            self._power[low * _PIECE // SAMPLE_RATE : top * _PIECE // SAMPLE_RATE].sum()
            for low, top in ((2000, 3400), (4600, 7000))
        )
        return bool(high < _NARROW_RATIO * middle)


def microphone_faults(samples: Floats) -> list[str]:
    """Advice in plain words, from some seconds of 16 kHz speech with a pause in it. Full scale is 1."""
    samples = samples[: len(samples) // _PIECE * _PIECE]
    if not len(samples) or np.ptp(samples) < 2 * _SILENT_PEAK:
        return ["Almost nothing was heard. Check that the right microphone is chosen and is not muted."]
    quality, faults = Quality(), []
    quality.note_peaks(samples)
    quality.note_band(samples)
    quiet, loud = np.percentile(np.diff(samples.reshape(-1, _PIECE)).var(axis=1) + 1e-14, [8, 92])
    if quality.clipped or _was_clipped(samples):
        faults.append("Your voice is too loud for the microphone. Turn its level down, or move it further away.")
    if 10 * np.log10(loud / quiet) < _NOISY_DECIBELS:
        faults.append("There is a lot of noise beside your voice. Find a quieter place, or move closer.")
    if quality.narrow_band:
        faults.append("The microphone misses high sounds, as Bluetooth headsets do. Another would be more accurate.")
    return faults


def _was_clipped(samples: Floats) -> bool:
    """Resampling turns flat tops into ripples, but leaves the samples crowded near the peak."""
    if np.mean(np.abs(samples) >= _FULL_SCALE) > _CLIPPED_SHARE:
        return True
    sizes = np.abs(samples - np.median(samples))
    peak = np.percentile(sizes, 99.8)
    return bool(peak > _LEAST_CLIPPED_PEAK and np.mean(sizes > 0.75 * peak) > _CROWDED_SHARE)
