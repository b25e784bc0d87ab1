"""The large control that turns the microphone on and off, and shows at a glance what it is doing."""

from enum import Enum

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QAction, QColor, QKeyEvent, QPainter, QPainterPath, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QLabel, QSizePolicy, QWidget

from app.colours import colours
from app.widgets import ENTER, LevelMeter, column, enlarged, holding, quiet_label, row

_SIDE = 68
_RADIUS = 26
_TURN_MILLISECONDS = 50
_ROOMY = 680  # pixels; a narrower header leaves its extra control to the menus


class State(Enum):
    """Each has a colour and a shape of its own, so that neither need be relied on."""

    OFF = "accent"
    LISTENING = "good"
    ASLEEP = "asleep"
    WORKING = "warning"
    NO_MICROPHONE = "bad"


class ListenButton(QAbstractButton):
    def __init__(self) -> None:
        super().__init__()
        self.state, self._level, self._angle = State.OFF, 0.0, 0
        self.setFixedSize(_SIDE, _SIDE)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the cursor in the text
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._turning = QTimer(self, interval=_TURN_MILLISECONDS)
        self._turning.timeout.connect(self._turn)

    def show_state(self, state: State) -> None:
        self.state = state
        if state is State.WORKING:
            self._turning.start()
        else:
            self._turning.stop()
        self.update()

    def show_level(self, level: float) -> None:
        self._level = level
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER:
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        c = colours()
        hue, filled = QColor(getattr(c, self.state.value)), self.state in (State.LISTENING, State.ASLEEP)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(_SIDE / 2, _SIDE / 2)
            if self.state is State.LISTENING:
                (halo := QColor(hue)).setAlpha(60)
                _disc(painter, _RADIUS + 3 + 5 * self._level, halo)
            ring = QColor(c.line) if self.state is State.WORKING else hue
            _disc(painter, _RADIUS + 1, ring)
            _disc(painter, _RADIUS - 1, hue if filled else QColor(c.raised if self.underMouse() else c.base))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            if self.hasFocus():
                painter.setPen(QPen(QColor(c.text), 1.5))
                painter.drawEllipse(QPointF(), _RADIUS + 5, _RADIUS + 5)
            ink = QColor(c.on_accent) if filled else hue
            painter.setPen(QPen(ink, 2.4, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
            self._draw_sign(painter, ink)

    def _draw_sign(self, painter: QPainter, ink: QColor) -> None:
        if self.state is State.ASLEEP:
            moon, shadow = QPainterPath(), QPainterPath()
            moon.addEllipse(QPointF(), 13, 13)
            shadow.addEllipse(QPointF(7, -6), 11, 11)
            painter.fillPath(moon.subtracted(shadow), ink)
        elif self.state is State.WORKING:
            painter.drawArc(QRectF(-_RADIUS, -_RADIUS, 2 * _RADIUS, 2 * _RADIUS), -16 * self._angle, 16 * 100)
            for place in -9, 0, 9:
                painter.drawEllipse(QPointF(place, 0), 1.2, 1.2)
        else:
            painter.drawArc(QRectF(-9.5, -11, 19, 19), 0, -16 * 180)
            painter.drawLines([QLineF(0, 8, 0, 13), QLineF(-5, 13, 5, 13)])
            if self.state is State.NO_MICROPHONE:
                painter.drawLine(-13, -13, 13, 13)
            elif self.state is State.LISTENING:
                painter.setBrush(ink)
            painter.drawRoundedRect(QRectF(-4, -14, 8, 16.5), 4, 4)

    def _turn(self) -> None:
        self._angle = (self._angle + 15) % 360
        self.update()


def _disc(painter: QPainter, radius: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(QPointF(), radius, radius)


class Header(QWidget):
    """The control, with its state in words and the microphone's level."""

    def __init__(self, listen: QAction, extra: QWidget, switch: QWidget) -> None:
        super().__init__()
        self.button, self.meter, self._listen, self._extra = ListenButton(), LevelMeter(), listen, extra
        self.title, self.hint = enlarged(QLabel(), 1.4, bold=True), quiet_label()
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.meter.setFixedWidth(64)
        first_line = row(self.title, self.meter, None)
        first_line.setSpacing(12)
        words = column(None, first_line, self.hint, None)
        words.setSpacing(1)
        holding(self, layout := row(self.button, words, extra, switch))
        layout.setStretch(1, 1)
        self.setMinimumWidth(400)
        self.button.clicked.connect(listen.trigger)
        self.meter.valueChanged.connect(lambda value: self.button.show_level(value / self.meter.maximum()))

    def show_state(self, state: State, title: str, hint: str) -> None:
        self.button.show_state(state)
        self.title.setText(title)
        self.hint.setText(hint)
        self.meter.setVisible(state in (State.LISTENING, State.ASLEEP))
        action = "Stop listening" if self._listen.isChecked() else "Listen"
        self.button.setAccessibleName(f"{action}. {title}")
        self.button.setToolTip(f"{action} (F9)")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._extra.setVisible(self.width() >= _ROOMY)
