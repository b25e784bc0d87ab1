"""Reads a recording of any length, in any common format, as blocks of 16 kHz mono samples."""

import contextlib
import itertools
import os
import shutil
import stat
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soxr

from recognizer.errors import AudioWarning, StarlingError
from recognizer.signal.codecs import Decoding
from recognizer.signal.quality import Quality
from recognizer.units import HIGHEST_RATE, LOWEST_RATE, SAMPLE_RATE, Floats, Seconds

STANDARD_INPUT = Path("-")
AUDIO_SUFFIXES = (
    ".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".m4a", ".aac", ".mp4", ".mov", ".webm", ".mkv",
    ".aif", ".aiff", ".caf", ".wma", ".3gp", ".amr",
)  # fmt: skip

_LOUDEST_SAMPLE = 1e10  # any scale will do, as long as its square fits a float
_CHANNEL_MEMORY = 0.9  # from block to block


def read_blocks(path: Path) -> Iterator[Floats]:
    """Raises StarlingError if there is no audio to be had; warns of what will cost accuracy."""
    name = "standard input" if path == STANDARD_INPUT else str(path)
    try:
        with _seekable(path) as file:
            if not file.read(1):
                raise StarlingError(f"{name}: the file is empty")
            file.seek(0)
            yield from _convert(Decoding(file, name), name)
    except OSError as error:
        raise StarlingError(f"{name}: {error.strerror or error}") from None


def read_samples(path: Path) -> Floats:
    return np.concatenate(list(read_blocks(path)))


def duration_of(path: Path) -> Seconds:
    """Found by decoding, since many headers do not say or only guess."""
    with warnings.catch_warnings(action="ignore", category=AudioWarning):
        return sum(map(len, read_blocks(path))) / SAMPLE_RATE


def finite(samples: Floats) -> Floats:
    """Samples that the kernels can be trusted with."""
    return np.nan_to_num(samples).clip(-_LOUDEST_SAMPLE, _LOUDEST_SAMPLE).astype(np.float32)


class Downmixer:
    """Mixes channels along their principal axis, so that a silent or inverted channel does no harm."""

    def __init__(self) -> None:
        self._covariance: Floats | float = 0.0
        self._axis: Floats | None = None

    def __call__(self, block: Floats) -> Floats:
        """[sample, channel] to [sample]."""
        if block.shape[1] == 1 or len(block) < 2:
            return block[:, 0]
        # Differences weigh the speech above hum and offsets.
        changes = np.diff(block, axis=0).astype(np.float64)
        self._covariance = _CHANNEL_MEMORY * self._covariance + changes.T @ changes
        axis = np.linalg.eigh(self._covariance)[1][:, -1]
        self._axis = axis if self._axis is None or axis @ self._axis >= 0 else -axis
        return block @ (self._axis / np.abs(self._axis).sum()).astype(np.float32)


@contextlib.contextmanager
def _seekable(path: Path) -> Iterator[BinaryIO]:
    """Most containers cannot be read from a pipe, so a pipe is copied to a temporary file."""
    with contextlib.ExitStack() as stack:
        file = sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(path.open("rb"))
        if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):  # on Windows, a pipe claims to be seekable
            pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(pipe, file)
            file.seek(0)
        yield file


def _convert(decoding: Decoding, name: str) -> Iterator[Floats]:
    quality, heard = Quality(), 0.0
    for (rate, _), blocks in itertools.groupby(decoding.blocks(), lambda block: (block.rate, block.samples.shape[1])):
        if not LOWEST_RATE <= rate <= HIGHEST_RATE:
            raise StarlingError(f"{name}: its sample rate, {rate} Hz, is too far from any used for speech")
        resampler, downmix = soxr.ResampleStream(rate, SAMPLE_RATE, 1) if rate != SAMPLE_RATE else None, Downmixer()
        for block in blocks:
            samples = downmix(finite(block.samples))
            quality.note_peaks(samples)
            heard += len(samples) / rate
            samples = resampler.resample_chunk(samples) if resampler else samples
            quality.note_band(samples)
            yield samples
        if resampler:
            yield resampler.resample_chunk(np.empty(0, np.float32), last=True)
    if not heard:
        raise StarlingError(f"{name}: the recording holds no sound")
    faults = {
        f"the file is cut short or damaged; {heard:.1f} s of it could be read": decoding.cut_short,
        "the audio is narrow-band, like a telephone's, so expect more errors": quality.narrow_band,
        "the audio is clipped (recorded too loud), so expect more errors": quality.clipped,
    }
    for fault, found in faults.items():
        if found:
            warnings.warn(f"{name}: {fault}", AudioWarning, stacklevel=2)
