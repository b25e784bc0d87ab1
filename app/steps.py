"""Shows where the user is in a short sequence."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.colours import colours

_GAP = 8


class Steps(QWidget):
    """A strip for each step, with its name beneath."""

    def __init__(self, names: Sequence[str], current: int = 0) -> None:
        super().__init__()
        self._names = names
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.go_to(current)

    def go_to(self, step: int) -> None:
        self.current = step
        self.setAccessibleName(f"Step {step + 1} of {len(self._names)}: {self._names[step]}")
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(300, self.fontMetrics().height() + 10)

    def paintEvent(self, event: QPaintEvent) -> None:
        c, width = colours(), (self.width() + _GAP) / len(self._names) - _GAP
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for step, name in enumerate(self._names):
                left = step * (width + _GAP)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(c.accent if step <= self.current else c.line))
                painter.drawRoundedRect(QRectF(left, 0, width, 4), 2, 2)
                painter.setPen(QColor(c.text if step == self.current else c.quiet))
                label = self.fontMetrics().elidedText(f"{step + 1}  {name}", Qt.TextElideMode.ElideRight, int(width))
                painter.drawText(QRectF(left, 9, width, self.height() - 9), label)
