"""What all the plots share: the stretch of time on show, the moment of the search, and the pointer."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from recognizer.units import Frames

LEFT, RIGHT = 62, 10  # pixels on each side of the plots
_SHORTEST: Frames = 20


class TimeAxis(QObject):
    spanned = Signal()  # the plots must be drawn anew
    pointed = Signal()  # only what lies over them has changed
    sought = Signal(float)  # the user asks for the cursor at this frame

    def __init__(self) -> None:
        super().__init__()
        self.length, self.first, self.span = 1.0, 0.0, 1.0  # frames
        self.pixels = 1
        self.cursor = 0.0
        self.taken = 0  # steps of the search
        self.playing = False
        self.pointer: float | None = None

    @property
    def scale(self) -> float:
        """Pixels to a frame."""
        return self.pixels / self.span

    @property
    def attended(self) -> float:
        """The frame whose values the legends give."""
        return self.cursor if self.pointer is None else self.pointer

    def x(self, frames: Any) -> Any:
        return LEFT + (frames - self.first) * self.scale

    def frame(self, x: float) -> float:
        return min(max(self.first + (x - LEFT) / self.scale, 0), self.length)

    def show(self, first: float, span: float) -> None:
        self.span = min(max(span, _SHORTEST), self.length)
        self.first = min(max(first, 0), self.length - self.span)
        self.spanned.emit()

    def zoom(self, factor: float, about: float) -> None:
        span = min(max(self.span / factor, _SHORTEST), self.length)
        self.show(about - (about - self.first) * span / self.span, span)

    def move(self, cursor: float, taken: int) -> None:
        """Turns the page if the cursor has left it."""
        self.cursor, self.taken = cursor, taken
        if not self.first <= cursor <= self.first + self.span:
            self.show(cursor - self.span * (0.1 if self.playing else 0.5), self.span)
        self.pointed.emit()

    def point(self, frame: float | None) -> None:
        self.pointer = frame
        self.pointed.emit()
