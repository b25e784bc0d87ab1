"""What every plot has: a heading, a sentence, a legend with the values under the pointer, and the cursor.

What does not move is drawn once and kept, so that playing costs little.
"""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from app.search_view import colours
from app.search_view.axis import LEFT, TimeAxis
from app.search_view.labels import spread
from app.search_view.marks import Mark, Shape
from recognizer.inspection import Label, Tree, Verdict

_MARGIN, _MARK_WIDTH, _KEY_GAP = 8, 19, 12  # pixels
_DRAG = 4  # pixels that the pointer moves before a click becomes a drag
_SMALL = 0.9  # of the application's font


class Scene(NamedTuple):
    """What is on show."""

    tree: Tree  # of the run that the plots show
    runs: Sequence[Tree]  # the first, and the one decoded again if there is one
    verdict: Verdict | None = None

    def name_of(self, tree: Tree) -> str:
        return f"Run {self.runs.index(tree) + 1}"


class Key(NamedTuple):
    mark: Mark
    name: str
    widest: str = ""  # room is kept for a value as wide as this


class Plot(QWidget):
    title = ""
    body_height = 110  # pixels, at the least
    stretch = 1

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__()
        self.axis = axis
        self.scene: Scene | None = None
        self.sentence, self.keys = "", list[Key]()
        self.heading = self.title
        self._kept: QPixmap | None = None
        self._colours = colours.ink(), colours.paper()  # that it was drawn in
        self._key_places: list[QPointF] = []
        self._sentence_box, self._top = QRectF(), 0.0
        self._grip: tuple[float, float] | None = None  # where the button went down, and the first frame then
        self._dragged = False
        self.setAccessibleName(self.title)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        axis.spanned.connect(self.redraw)
        axis.pointed.connect(self.update)

    def show_scene(self, scene: Scene | None) -> None:
        self.scene, self.heading = scene, self.title
        if scene:
            if len(scene.runs) > 1 and self.title:
                self.heading += f" · {scene.name_of(scene.tree)}"
            self.prepare(scene)
        self.arrange()

    def prepare(self, scene: Scene) -> None:
        """Take from the scene what is to be drawn, and set the sentence and the keys."""

    def draw_still(self, painter: QPainter, body: QRectF) -> None:
        """What changes only with the scene, the span or the size."""

    def draw_moving(self, painter: QPainter, body: QRectF) -> None:
        """What follows the cursor."""

    def draw_without_a_scene(self, painter: QPainter, body: QRectF) -> None:
        """In its place, while an utterance is still being spoken."""

    def values(self, frame: float) -> dict[str, str]:
        """By the name of a key."""
        return {}

    @property
    def small(self) -> QFont:
        font = self.font()
        font.setPointSizeF(max(7.5, _SMALL * font.pointSizeF()))
        return font

    @property
    def letters(self) -> QFontMetricsF:
        return QFontMetricsF(self.small)

    @property
    def body(self) -> QRectF:
        return QRectF(LEFT, self._top, self.axis.pixels, self.height() - self._top - 4 * bool(self.title))

    def arrange(self) -> None:
        """The legend flows on from the heading, and the sentence goes under both."""
        if self.title:
            letters, width = self.letters, self.width() - _MARGIN
            x, y = _MARGIN + QFontMetricsF(self._bold).horizontalAdvance(self.heading) + _KEY_GAP, 5.0
            self._key_places = []
            for mark, name, widest in self.keys:
                size = _MARK_WIDTH * (mark.shape != Shape.NONE) + letters.horizontalAdvance(f"{name} {widest}".strip())
                if x + size > width:
                    x, y = _MARGIN, y + letters.height() + 1
                self._key_places.append(QPointF(x, y))
                x += size + _KEY_GAP
            room = QRectF(_MARGIN, y + letters.height() + 2, width - _MARGIN, 1000)
            room.setHeight(letters.boundingRect(room, Qt.TextFlag.TextWordWrap, self.sentence).height())
            self._sentence_box, self._top = room, round(room.bottom() + 4)
        self.setMinimumHeight(round(self._top) + self.body_height)
        self.setAccessibleDescription(self.sentence)
        self.redraw()

    def redraw(self) -> None:
        self._kept = None
        self.update()

    def write(self, painter: QPainter, x: float, y: float, text: str) -> None:
        """From `x`, centred on `y`."""
        letters = painter.fontMetrics()
        painter.drawText(QPointF(x, y + (letters.ascent() - letters.descent()) / 2), text)

    def write_beside(self, painter: QPainter, y: float, text: str) -> None:
        """In the margin on the left."""
        painter.save()
        painter.setClipping(False)
        painter.setPen(colours.muted())
        self.write(painter, LEFT - 6 - self.letters.horizontalAdvance(text), y, text)
        painter.restore()

    def places(self, labels: Sequence[Label]) -> dict[int, tuple[float, float]]:
        """The left edge and the width of each label that there is room for."""
        low, high, letters = LEFT, LEFT + self.axis.pixels, self.letters
        edges = [(max(low, self.axis.x(start)), min(high, self.axis.x(end))) for _, start, end in labels]
        widths = [letters.horizontalAdvance(label.text) for label in labels]
        lefts = spread([(a + b) / 2 if a <= b else -1 for a, b in edges], widths, low + 1, high)
        return {n: (left, widths[n]) for n, left in lefts.items()}

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._colours != (now := (colours.ink(), colours.paper())):
            self._colours = now
            self.show_scene(self.scene)
        if self._kept is None or self._kept.devicePixelRatio() != self.devicePixelRatio():
            self._kept = self._draw_kept()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._kept)
            self._ready(painter)
            if not self.scene:
                self.draw_without_a_scene(painter, self.body)
                return
            painter.setPen(colours.ink())
            values, letters = self.values(self.axis.attended), self.letters
            for (mark, name, _), place in zip(self.keys, self._key_places, strict=False):
                if name in values:
                    x = place.x() + _MARK_WIDTH * (mark.shape != Shape.NONE) + letters.horizontalAdvance(f"{name} ")
                    self.write(painter, x, place.y() + letters.height() / 2, values[name])
            painter.setClipRect(body := self.body)
            for frame, colour in (self.axis.pointer, colours.POPPED), (self.axis.cursor, colours.ink()):
                if frame is not None:
                    x = round(self.axis.x(frame)) + 0.5
                    painter.setPen(colours.pen(colour))
                    painter.drawLine(self.upright(x, body))
            self.draw_moving(painter, body)

    def upright(self, x: float, body: QRectF) -> QLineF:
        """The cursor's line."""
        return QLineF(x, body.top(), x, body.bottom())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self.show_scene(self.scene)
        super().changeEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip, self._dragged = (event.position().x(), self.axis.first), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._grip and (self._dragged or abs(x - self._grip[0]) > _DRAG):
            self._dragged = True
            self.axis.show(self._grip[1] - (x - self._grip[0]) / self.axis.scale, self.axis.span)
        self.axis.point(self.axis.frame(x) if x >= LEFT else None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None
        if not self._dragged:
            self.clicked(event.position())

    def clicked(self, place: QPointF) -> None:
        self.axis.sought.emit(self.axis.frame(place.x()))

    def leaveEvent(self, event: QEvent) -> None:
        self.axis.point(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.axis.zoom(1.002 ** turn.y(), self.axis.frame(event.position().x()))
        elif abs(turn.x()) > abs(turn.y()):
            self.axis.show(self.axis.first - turn.x() / self.axis.scale, self.axis.span)
        else:
            event.ignore()

    @property
    def _bold(self) -> QFont:
        font = self.small
        font.setBold(True)
        return font

    def _ready(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.small)

    def _draw_kept(self) -> QPixmap:
        kept = QPixmap(self.size() * self.devicePixelRatio())
        kept.setDevicePixelRatio(self.devicePixelRatio())
        kept.fill(colours.paper())
        with QPainter(kept) as painter:
            self._ready(painter)
            if self.title:
                self._draw_heading(painter)
            painter.setClipRect(self.body)
            self.draw_still(painter, self.body)
        return kept

    def _draw_heading(self, painter: QPainter) -> None:
        middle = self.letters.height() / 2
        painter.fillRect(QRectF(0, 0, self.width(), 1), colours.rule())
        for (mark, name, _), place in zip(self.keys, self._key_places, strict=False):
            mark.draw(painter, place.x() + 7, place.y() + middle)
            painter.setPen(colours.muted())
            self.write(painter, place.x() + _MARK_WIDTH * (mark.shape != Shape.NONE), place.y() + middle, name)
        painter.setPen(colours.muted())
        painter.drawText(self._sentence_box, Qt.TextFlag.TextWordWrap, self.sentence)
        painter.setPen(colours.ink())
        painter.setFont(self._bold)
        self.write(painter, _MARGIN, 5 + middle, self.heading)
        painter.setFont(self.small)
