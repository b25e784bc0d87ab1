"""The one streaming path from samples to spoken words, which files and microphones share.

samples -> resampler -> filter bank -> endpointer -> normaliser -> acoustic model -> decoder -> words
"""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import soxr

from recognizer.acoustic.model import Scorer
from recognizer.engine import Engine
from recognizer.results import Utterance, Word
from recognizer.search.history import FoundWord
from recognizer.signal.endpointer import Endpointer, Speech
from recognizer.signal.normalisation import Normaliser
from recognizer.signal.spectra import FilterBank
from recognizer.units import FRAME_RATE, SAMPLE_RATE, SPECTRUM_RATE, Floats, Nats, Seconds

_LONGEST_FEED: Seconds = 4.0  # longer input is taken in pieces, so that memory stays flat
_UPDATE_SPECTRA = 10  # gathered before the models are run; less would waste time on small products
_STATISTICS_KEPT = 3000
_LOUDEST_SAMPLE = 1e10  # any scale will do, as long as its square fits a float


class BlockStatistics(NamedTuple):
    time: Seconds  # of the block's end, in the stream
    stack_size: int
    best_score: Nats  # from the start of the utterance


class Listener:
    """Gives `Utterance`s whose words are the decoder's own. For one thread at a time."""

    def __init__(
        self, engine: Callable[[], Engine], sample_rate: float = SAMPLE_RATE, live: bool = True
    ) -> None:
        """`engine` is asked before each utterance. Unless `live`, only final utterances are given."""
        self._current_engine, self._sample_rate, self._live = engine, sample_rate, live
        self._engine = engine()
        self._decoder = self._engine.new_decoder()
        self._resampler = (
            None if sample_rate == SAMPLE_RATE else soxr.ResampleStream(sample_rate, SAMPLE_RATE, 1)
        )
        self._filter_bank, self._endpointer = FilterBank(), Endpointer()
        self._normaliser = Normaliser(self._engine.model.shape)
        self._statistics: deque[BlockStatistics] = deque(maxlen=_STATISTICS_KEPT)
        self._gathered: list[Speech] = []
        self._scorer: Scorer | None = None  # there is one during an utterance
        self._start: Seconds = 0.0
        self._settled: list[Word] = []
        self._last_given: Utterance | None = None

    def feed(self, samples: Floats) -> list[Utterance]:
        samples = np.nan_to_num(samples.astype(np.float32)).clip(-_LOUDEST_SAMPLE, _LOUDEST_SAMPLE)
        size, updates = round(_LONGEST_FEED * self._sample_rate), []
        for start in range(0, len(samples), size):
            updates += self._hear(self._find_speech(samples[start : start + size]))
        return updates

    def finish(self) -> list[Utterance]:
        """End the utterance in progress. More may be fed afterwards."""
        pieces = self._find_speech(np.empty(0, np.float32), last=True)
        return self._hear(pieces + self._endpointer.finish())

    def decode_spectra(self, spectra: Floats) -> list[Word]:
        """The words in the spectra of one utterance, which need no endpointing."""
        self._normaliser = Normaliser(self._engine.model.shape)
        return [word for update in self._hear([Speech(spectra, 0, last=True)]) for word in update.words]

    def take_statistics(self) -> list[BlockStatistics]:
        return [self._statistics.popleft() for _ in range(len(self._statistics))]

    def _find_speech(self, samples: Floats, last: bool = False) -> list[Speech]:
        if self._resampler:
            samples = self._resampler.resample_chunk(samples, last)
            if last:
                self._resampler.clear()
        return self._endpointer.feed(self._filter_bank.feed(samples))

    def _hear(self, pieces: list[Speech]) -> list[Utterance]:
        updates = []
        for piece in pieces:
            self._gathered.append(piece)
            if piece.last or sum(len(each.spectra) for each in self._gathered) >= _UPDATE_SPECTRA:
                spectra, start = (
                    np.concatenate([each.spectra for each in self._gathered]),
                    self._gathered[0].start,
                )
                self._gathered.clear()
                self._decode(Speech(spectra, start, piece.last))
                updates += self._update(piece.last) if piece.last or self._live else []
        return updates

    def _decode(self, speech: Speech) -> None:
        if self._scorer is None:
            if (engine := self._current_engine()) is not self._engine:
                self._engine, self._decoder = engine, engine.new_decoder()
            self._scorer, self._start = Scorer(engine.model), speech.start / SPECTRUM_RATE
        scores = self._scorer.feed(self._normaliser.feed(speech.spectra, speech.last), speech.last)
        self._settled += self._words(self._decoder.feed(scores))
        if speech.last:
            self._settled += self._words(self._decoder.finish().words)
            self._scorer = None
        for report in self._decoder.reports:
            self._statistics.append(
                BlockStatistics(self._time(report.end), report.stack_size, report.best_score)
            )
        self._decoder.reports.clear()

    def _update(self, final: bool) -> list[Utterance]:
        """The utterance as it stands, if that is news. A noise that never showed words gives nothing."""
        words = (*self._settled, *([] if final else self._words(self._decoder.provisional())))
        update = Utterance(" ".join(word.word for word in words), words, len(self._settled), final)
        before = self._last_given or Utterance("", (), 0, final)
        news = (update.text, update.settled, update.final) != (before.text, before.settled, before.final)
        if final:
            self._settled, self._last_given = [], None
        elif news:
            self._last_given = update
        return [update] if news else []

    def _words(self, found: list[FoundWord]) -> list[Word]:
        lexicon = self._engine.lexicon
        names = [lexicon.names[lexicon.tables.entries[word.entry]["name"]] for word in found]
        pairs = zip(names, found, strict=True)
        return [Word(name, self._time(word.start), self._time(word.end)) for name, word in pairs if name]

    def _time(self, frame: int) -> Seconds:
        return round(self._start + frame / FRAME_RATE, 2)
