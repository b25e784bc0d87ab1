"""The scores of a recording of any length, computed when they are asked for and forgotten when passed."""

from collections.abc import Iterable

import numpy as np

from recognizer.acoustic.model import AcousticModel, Scorer
from recognizer.signal.normalisation import Normaliser
from recognizer.signal.spectra import FilterBank
from recognizer.units import Floats, Frames


class Tape:
    def __init__(self, blocks: Iterable[Floats], model: AcousticModel) -> None:
        self.ended = False  # whether the last frame has been scored
        self.first: Frames = 0  # the earliest that is still held
        self._blocks = iter(blocks)
        self._filter_bank, self._normaliser, self._scorer = (FilterBank(), Normaliser(model.shape), Scorer(model))
        self._scores: Floats = np.empty((0, model.state_count), np.float32)

    def reach(self, end: Frames) -> Frames:
        """Score up to `end`, and return it, or the recording's length if that is less."""
        while self.first + len(self._scores) <= end and not self.ended:
            block = next(self._blocks, None)
            self.ended = block is None
            spectra = self._filter_bank.feed(np.empty(0, np.float32) if block is None else block)
            scores = self._scorer.feed(self._normaliser.feed(spectra, self.ended), self.ended)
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
