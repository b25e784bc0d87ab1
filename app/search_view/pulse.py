"""The strip under the editor: the stack's size and the best heuristic score, block by block, as you speak."""

from collections import deque

import numpy as np
from PySide6.QtCore import QSize

from app.search_view.plotting import Canvas
from recognizer.search import BlockReport
from recognizer.units import FRAME_RATE, Floats, Frames, Seconds

_SHOWN: Seconds = 15.0  # of speech; pauses are not searched


class Pulse(Canvas):
    def __init__(self) -> None:
        super().__init__("Stack size and best heuristic score")
        across = "speech searched (s)"
        self._sizes, self._scores = (
            self.add("Stack size", "theories"),
            self.add("Best heuristic score", "nats", across=across),
        )
        self._blocks: deque[tuple[Frames, int, float]] = deque(maxlen=200)
        self._start: Seconds = -1.0
        self._earlier: Frames = 0
        self._sizes.setXRange(0, _SHOWN, 0)

    def sizeHint(self) -> QSize:
        return QSize(400, 190)

    def watch(self, start: Seconds, frames: Floats, reports: list[BlockReport]) -> None:
        if start != self._start and self._blocks:
            self._earlier = self._blocks[-1][0]
        self._start = start
        self._blocks += [(self._earlier + each.end, each.stack_size, each.best_score) for each in reports]
        if reports and self.isVisible():
            times, sizes, scores = np.array(self._blocks).T
            self.draw(self._sizes, {"largest in each block": (times, sizes)})
            self.draw(self._scores, {"since the utterance began": (times, scores)})
            end = max(_SHOWN, times[-1] / FRAME_RATE)
            self._sizes.setXRange(end - _SHOWN, end, 0)
