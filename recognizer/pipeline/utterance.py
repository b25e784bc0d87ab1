"""The recognition of one utterance: frames in, words out, and at the end the evidence for them."""

from dataclasses import dataclass

import numpy as np

from recognizer.acoustic.model import Scorer
from recognizer.acoustic.topology import SILENCE_STATE
from recognizer.lattice.graph import Lattice, build_lattice
from recognizer.pipeline.engine import Engine
from recognizer.results import Word
from recognizer.search.history import FoundWord
from recognizer.search.records import BlockReport
from recognizer.units import FRAME_RATE, Floats, Nats, Seconds

_HURRIED_BEAMS = 0.7
_LEAST_EVIDENCE: Nats = 15.0  # by which words must sound better than silence; a knock seldom does
_LEAST_POSTERIOR = 1e-5  # of the arcs that are kept


@dataclass(frozen=True, eq=False)
class Evidence:
    """All that is needed to correct an utterance, play it, or decode it again."""

    start: Seconds  # in the stream
    samples: Floats
    frames: Floats
    lattice: Lattice
    engine: Engine


class Hearing:
    def __init__(self, engine: Engine, start: Seconds) -> None:
        self.engine, self.start = engine, start
        self._scorer, self._decoder = Scorer(engine.model), engine.borrow_decoder()
        self._found: list[FoundWord] = []
        self._frames: list[Floats] = []
        self._scores: list[Floats] = []

    def feed(self, frames: Floats, last: bool, hurried: bool) -> None:
        self._decoder.options = self.engine.options.with_beams(_HURRIED_BEAMS if hurried else 1)
        self._frames.append(frames)
        self._scores.append(self._scorer.feed(frames, last))
        self._found += self._decoder.feed(self.engine.deactivated(self._scores[-1]))

    def take_reports(self) -> list[BlockReport]:
        reports, self._decoder.reports = self._decoder.reports, []
        return reports

    def settled(self) -> list[Word]:
        return self._words(self._found)

    def provisional(self) -> list[Word]:
        return self._words(self._decoder.provisional())

    def finish(self, samples: Floats) -> tuple[list[Word], Evidence | None]:
        """All the words, with their confidences. There is evidence if there are any."""
        engine, result = self.engine, self._decoder.finish()
        self._decoder.reports.clear()
        engine.give_back(self._decoder)
        found = [word for word in self._found + result.words if engine.lexicon.name(word.entry)]
        scores = np.concatenate(self._scores)
        if not found or result.acoustic - scores[:, SILENCE_STATE].sum() < _LEAST_EVIDENCE:
            return [], None
        lattice = build_lattice(result.candidates, found, engine.lexicon, engine.model.tying, scores, engine.options)
        evidence = Evidence(self.start, samples, np.concatenate(self._frames), lattice.pruned(_LEAST_POSTERIOR), engine)
        return self._words(found, lattice.confidences(found)), evidence

    def _words(self, found: list[FoundWord], confidences: list[float] | None = None) -> list[Word]:
        return [
            Word(name, self._time(word.start), self._time(word.end), round(confidence, 3))
            for word, confidence in zip(found, confidences or [1.0] * len(found), strict=True)
            if (name := self.engine.lexicon.name(word.entry))
        ]

    def _time(self, frame: int) -> Seconds:
        return round(self.start + max(frame, 0) / FRAME_RATE, 2)
