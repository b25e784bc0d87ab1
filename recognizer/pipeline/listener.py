"""The one streaming path from samples to spoken words, which files and microphones share.

samples -> resampler -> filter bank -> endpointer -> normaliser -> acoustic model -> decoder -> words
"""

import copy
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr

from recognizer.pipeline.engine import Engine
from recognizer.pipeline.utterance import Evidence, Hearing
from recognizer.results import Word
from recognizer.search.records import BlockReport
from recognizer.signal.audio_file import finite, read_blocks
from recognizer.signal.endpointer import Endpointer, Speech
from recognizer.signal.normalisation import Normaliser
from recognizer.signal.spectra import HOP, FilterBank
from recognizer.system.threads import one_thread
from recognizer.units import SAMPLE_RATE, SPECTRUM_RATE, Floats, Seconds

_LONGEST_FEED: Seconds = 4.0  # longer input is taken in pieces, so that memory stays flat
_IDLE_FEED: Seconds = 0.2  # gathered while nobody speaks, since each call costs more than its samples do
_UPDATE_SPECTRA = 8  # gathered before the models are run; fewer would waste time on small products
_SAMPLES_BEFORE = SAMPLE_RATE  # kept while nobody speaks; more than the endpointer's pre-roll

# Told an utterance's start, its newest frames and the decoder's newest reports.
Watcher = Callable[[Seconds, Floats, list[BlockReport]], None]


class Heard(NamedTuple):
    """An utterance as it stands, in the decoder's own words. The first `settled` of them will not change."""

    words: tuple[Word, ...]
    settled: int
    final: bool
    evidence: Evidence | None = None


class Listener:
    """For one thread at a time."""

    def __init__(self, engine: Callable[[], Engine], sample_rate: float = SAMPLE_RATE, live: bool = True) -> None:
        """`engine` is asked before each utterance. Unless `live`, only final utterances are given."""
        self.hurried = False  # narrows the beams, for a caller who has fallen behind
        self.watcher: Watcher | None = None
        self._current_engine, self._sample_rate, self._live = engine, sample_rate, live
        self._resampler = None if sample_rate == SAMPLE_RATE else soxr.ResampleStream(sample_rate, SAMPLE_RATE, 1)
        self._filter_bank, self._endpointer = FilterBank(), Endpointer()
        self._normaliser = self._normaliser_before = Normaliser(engine().model.shape)
        self._samples: deque[Floats] = deque()
        self._first_sample = self._sample_count = 0
        self._unheard: Floats = np.empty(0, np.float32)
        self._gathered: list[Speech] = []
        self._hearing: Hearing | None = None
        self._shown: tuple[list[str], int] = ([], 0)

    def feed(self, samples: Floats) -> list[Heard]:
        if len(self._unheard):
            samples, self._unheard = np.concatenate([self._unheard, samples]), self._unheard[:0]
        if self._hearing is None and len(samples) < _IDLE_FEED * self._sample_rate:
            self._unheard = samples.copy()
            return []
        size, updates = round(_LONGEST_FEED * self._sample_rate), []
        for start in range(0, len(samples), size):
            updates += self._hear(self._find_speech(finite(samples[start : start + size])))
        return updates

    def finish(self) -> list[Heard]:
        """End the utterance in progress. More may be fed afterwards."""
        pieces, self._unheard = self._find_speech(finite(self._unheard), last=True), self._unheard[:0]
        return self._hear(pieces + self._endpointer.finish())

    def _find_speech(self, samples: Floats, last: bool = False) -> list[Speech]:
        if self._resampler:
            samples = self._resampler.resample_chunk(samples, last)
            if last:
                self._resampler.clear()
        start = round(self._hearing.start * SAMPLE_RATE) if self._hearing else self._sample_count - _SAMPLES_BEFORE
        while self._samples and self._first_sample + len(self._samples[0]) < start:
            self._first_sample += len(self._samples.popleft())
        self._samples.append(samples)
        self._sample_count += len(samples)
        with one_thread():
            return self._endpointer.feed(self._filter_bank.feed(samples))

    def _hear(self, pieces: list[Speech]) -> list[Heard]:
        updates = []
        for piece in pieces:
            self._gathered.append(piece)
            if piece.last or sum(len(each.spectra) for each in self._gathered) >= _UPDATE_SPECTRA:
                spectra = np.concatenate([each.spectra for each in self._gathered])
                speech, self._gathered = Speech(spectra, self._gathered[0].start, piece.last), []
                with one_thread():
                    updates += self._decode(speech)
        return updates

    def _decode(self, speech: Speech) -> list[Heard]:
        if self._hearing is None:
            self._hearing = Hearing(self._current_engine(), speech.start / SPECTRUM_RATE)
            self._normaliser_before = copy.deepcopy(self._normaliser)
        hearing, frames = self._hearing, self._normaliser.feed(speech.spectra, speech.last)
        hearing.feed(frames, speech.last, self.hurried)
        reports = hearing.take_reports()
        if self.watcher:
            self.watcher(hearing.start, frames, reports)
        if speech.last:
            return self._end_utterance(hearing, (speech.start + len(speech.spectra)) * HOP)
        if not self._live or self.hurried:
            return []
        settled = hearing.settled()
        words = (*settled, *hearing.provisional())
        shown, self._shown = self._shown, ([word.word for word in words], len(settled))
        return [Heard(words, len(settled), False)] if shown != self._shown else []

    def _end_utterance(self, hearing: Hearing, end: int) -> list[Heard]:
        first = max(0, round(hearing.start * SAMPLE_RATE) - self._first_sample)
        words, evidence = hearing.finish(np.concatenate(self._samples)[first : end - self._first_sample])
        was_shown, self._shown, self._hearing = bool(self._shown[0]), ([], 0), None
        if not words:
            self._normaliser = self._normaliser_before  # a noise says nothing of the voice
        return [Heard(tuple(words), len(words), True, evidence)] if words or was_shown else []


def hear_file(engine: Engine, path: Path) -> Iterator[Heard]:
    """The final utterances of a recording."""
    listener = Listener(lambda: engine, live=False)
    for block in read_blocks(path):
        yield from listener.feed(block)
    yield from listener.finish()
