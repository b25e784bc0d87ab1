"""The scores of a recording of any length, computed when they are asked for and forgotten when passed."""

from collections.abc import Iterable, Iterator

import numpy as np

from recognizer.acoustic.model import AcousticModel, FrontEnd, Scorer
from recognizer.signal.encoder import passages_in
from recognizer.signal.normalisation import Normaliser
from recognizer.signal.spectra import BANDS, FilterBank
from recognizer.units import Floats, Frames

# A model on the encoder is surer of itself, and would take a strong accent for a misreading.
_ENCODER_LENIENCE = 0.78


class Tape:
    def __init__(self, blocks: Iterable[Floats], model: AcousticModel) -> None:
        self.ended = False  # whether the last frame has been scored
        self.first: Frames = 0  # the earliest that is still held
        self._coming = _scores_of(blocks, model)
        self._scores: Floats = np.empty((0, model.state_count), np.float32)

    def reach(self, end: Frames) -> Frames:
        """Score up to `end`, and return it, or the recording's length if that is less."""
        while self.first + len(self._scores) <= end and not self.ended:
            if (scores := next(self._coming, None)) is None:
                self.ended = True
            else:
                self._scores = np.concatenate([self._scores, scores - scores.max(axis=1, keepdims=True)])
        return min(end, self.first + len(self._scores))

    def is_end(self, frame: Frames) -> bool:
        return self.reach(frame + 1) <= frame

    def scores(self, start: Frames, end: Frames) -> Floats:
        """[frame, state], measured from each frame's best."""
        self.reach(end)
        return self._scores[start - self.first : end - self.first]

    def forget(self, before: Frames) -> None:
        if before > self.first:
            self._scores, self.first = self._scores[before - self.first :], before


def _scores_of(blocks: Iterable[Floats], model: AcousticModel) -> Iterator[Floats]:
    if model.front_end is FrontEnd.ENCODER:
        yield from (_ENCODER_LENIENCE * model.frame_scores(passage.frames()) for passage in passages_in(blocks))
        return
    filter_bank, normaliser, scorer = FilterBank(), Normaliser(model.shape), Scorer(model)
    yield from (scorer.feed(normaliser.feed(filter_bank.feed(block))) for block in blocks)
    yield scorer.feed(normaliser.feed(np.empty((0, BANDS), np.float32), last=True), last=True)
