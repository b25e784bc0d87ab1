"""The slim strip under the editor: a bar for each block of speech, as tall as the stack grew in searching it."""

import math
from collections import deque

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.colours import colours
from recognizer.search import BlockReport
from recognizer.units import Floats, Seconds

_PITCH = 6  # pixels from one bar to the next
_BLOCKS_KEPT = 640
_LEAST_FULL_HEIGHT = 100  # theories; so that an easy search is drawn low


class Pulse(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Live search")
        self.setToolTip("Each bar is a moment of speech. The taller it is, the more theories the search weighed.")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.sizes: deque[int] = deque(maxlen=_BLOCKS_KEPT)  # 0 between utterances
        self._start: Seconds = -1.0

    def sizeHint(self) -> QSize:
        return QSize(300, 28)

    def watch(self, start: Seconds, frames: Floats, reports: list[BlockReport]) -> None:
        if start != self._start and self.sizes:
            self.sizes.append(0)
        self._start = start
        if reports:
            self.sizes += [each.stack_size for each in reports]
            self.setAccessibleDescription(self._caption())
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        c, height = colours(), self.height()
        left = self.fontMetrics().horizontalAdvance("Live search: 00,000 theories") + 12
        count = max(0, (self.width() - left) // _PITCH)
        shown = [*self.sizes, *[0] * (count - len(self.sizes))][-count:] if count else []
        tallest = max([_LEAST_FULL_HEIGHT, *shown])
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(c.quiet))
            painter.drawText(QRectF(2, 0, left, height), Qt.AlignmentFlag.AlignVCenter, self._caption())
            painter.setPen(Qt.PenStyle.NoPen)
            for place, size in enumerate(shown):
                tall = 3 + (height - 5) * math.sqrt(size / tallest)
                painter.setBrush(QColor(c.accent if size else c.line))
                painter.drawRoundedRect(QRectF(left + place * _PITCH, (height - tall) / 2, 3, tall), 1.5, 1.5)

    def _caption(self) -> str:
        latest = next((size for size in reversed(self.sizes) if size), 0)
        return f"Live search: {latest:,} {'theory' if latest == 1 else 'theories'}" if latest else "Live search"
