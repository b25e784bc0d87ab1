"""Small controls that several windows use. Each is made with the name that a screen reader gives it."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Literal, TypeVar

import numpy as np
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QFont, QKeyEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QProgressBar,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from app.microphone import device_names
from app.workspace import Workspace
from recognizer import StarlingError
from recognizer.signal import AUDIO_SUFFIXES
from recognizer.units import Floats

Widget = TypeVar("Widget", bound=QWidget)
Tone = Literal["", "quiet", "primary", "news", "good", "warning"]  # the style sheet gives each its colour

RECORDINGS = f"Recordings ({' '.join('*' + suffix for suffix in AUDIO_SUFFIXES)});;All files (*)"
DOCUMENTS = "Documents (*.txt *.md *.docx *.odt);;All files (*)"

ENTER = Qt.Key.Key_Return, Qt.Key.Key_Enter

_METER_DECIBELS = 60
_METER_HOLD_MILLISECONDS = 400  # without sound, after which it falls
_WINDOW_FRAME = QSize(16, 48)  # the most that a desktop adds around a window


def named(widget: Widget, name: str) -> Widget:
    widget.setAccessibleName(name)
    return widget


def toned(widget: Widget, tone: Tone) -> Widget:
    widget.setProperty("tone", tone)
    widget.style().unpolish(widget)
    widget.style().polish(widget)
    return widget


def enlarged(widget: Widget, times: float, bold: bool = False) -> Widget:
    font = widget.font()
    font.setPointSizeF(times * font.pointSizeF())
    font.setWeight(QFont.Weight.DemiBold if bold else font.weight())
    widget.setFont(font)
    return widget


def fit(window: QWidget, width: int, height: int) -> None:
    """Give it this size, or as much of it as the screen has room for."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - _WINDOW_FRAME))


def plain_label(text: str = "") -> QLabel:
    """Wraps its text, and never reads it as markup."""
    label = QLabel(text, wordWrap=True)
    label.setTextFormat(Qt.TextFormat.PlainText)
    return label


def quiet_label(text: str = "") -> QLabel:
    return toned(plain_label(text), "quiet")


def heading(text: str = "") -> QLabel:
    return enlarged(plain_label(text), 1.4, bold=True)


class Status(QLabel):
    """A line that says how things stand, in the colour for that."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True)
        self.setTextFormat(Qt.TextFormat.PlainText)

    def say(self, text: str, tone: Tone = "quiet") -> None:
        toned(self, tone).setText(text)

    def warn(self, message: str) -> None:
        self.say(sentence(message), "warning")


class Card(QFrame):
    """A rounded panel."""


class _Button(QPushButton):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter presses the button that has the focus, in or out of a dialog."""
        if event.key() in ENTER:
            self.click()
        else:
            super().keyPressEvent(event)


def button(text: str, action: Callable[[], object]) -> QPushButton:
    made = named(_Button(text, autoDefault=False), text.replace("&", ""))
    made.clicked.connect(guarded(made, action))
    return made


def primary_button(text: str, action: Callable[[], object]) -> QPushButton:
    """The obvious next step. In a dialog, Enter presses it."""
    made = toned(button(text, action), "primary")
    made.setDefault(True)
    return made


def flat_button(text: str, action: Callable[[], object]) -> QPushButton:
    made = button(text, action)
    made.setFlat(True)
    return made


def relabel(control: QPushButton, text: str) -> None:
    named(control, text.replace("&", "")).setText(text)


def guarded(parent: QWidget, action: Callable[[], object]) -> Callable[[], None]:
    def slot() -> None:
        with showing_errors(parent):
            action()

    return slot


@contextlib.contextmanager
def showing_errors(parent: QWidget) -> Iterator[None]:
    try:
        yield
    except StarlingError as error:
        _message_box(parent, sentence(str(error)), QMessageBox.StandardButton.Ok).open()


def ask(parent: QWidget, question: str, buttons: QMessageBox.StandardButton) -> int:
    return _message_box(parent, question, buttons).exec()


def confirm(parent: QWidget, question: str) -> bool:
    answers = QMessageBox.StandardButton
    return ask(parent, question, answers.Yes | answers.Cancel) == answers.Yes


def _message_box(parent: QWidget, text: str, buttons: QMessageBox.StandardButton) -> QMessageBox:
    icon = QMessageBox.Icon.Warning if buttons == QMessageBox.StandardButton.Ok else QMessageBox.Icon.Question
    box = QMessageBox(icon, "Starling", text, buttons, parent.window())
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def sentence(message: str) -> str:
    """An error message with a capital, unless it starts with the name of a file."""
    return message[:1].upper() + message[1:] if message.split(" ")[0].isalpha() else message


def row(*parts: QWidget | QLayout | None) -> QBoxLayout:
    """None is a stretch."""
    return _fill(QHBoxLayout(), parts)


def column(*parts: QWidget | QLayout | None) -> QBoxLayout:
    return _fill(QVBoxLayout(), parts)


def holding(widget: Widget, layout: QLayout, margin: int = 0) -> Widget:
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)
    return widget


def _fill(layout: QBoxLayout, parts: tuple[QWidget | QLayout | None, ...]) -> QBoxLayout:
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def file_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    name = QFileDialog.getOpenFileName(parent, title, "", kinds)[0]
    return Path(name) if name else None


def file_to_save(parent: QWidget, title: str, suggested: str) -> Path | None:
    name = QFileDialog.getSaveFileName(parent, title, suggested)[0]
    return Path(name) if name else None


class Table(QTableWidget):
    """Rows of text that cannot be edited."""

    def __init__(self, name: str, *headings: str) -> None:
        super().__init__(0, len(headings))
        self.setAccessibleName(name)
        self.setHorizontalHeaderLabels(headings)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setStretchLastSection(True)

    def fill(self, rows: list[tuple[str, ...]]) -> None:
        self.setRowCount(0)
        self.setRowCount(len(rows))
        for number, texts in enumerate(rows):
            for place, text in enumerate(texts):
                self.setItem(number, place, QTableWidgetItem(text))
        for place in range(self.columnCount() - 1):
            self.setColumnWidth(
                place, min(340, max(self.sizeHintForColumn(place), self.horizontalHeader().sectionSizeHint(place)) + 8)
            )


def thin_bar(name: str) -> QProgressBar:
    bar = named(QProgressBar(textVisible=False, value=0), name)
    bar.setFixedHeight(8)
    return bar


class LevelMeter(QProgressBar):
    def __init__(self) -> None:
        super().__init__(maximum=_METER_DECIBELS, value=0, textVisible=False)
        self.setAccessibleName("Microphone level")
        self.setFixedSize(110, 6)
        self._hold = QTimer(self, singleShot=True, interval=_METER_HOLD_MILLISECONDS)
        self._hold.timeout.connect(lambda: self.setValue(0))

    def hear(self, samples: Floats) -> None:
        if len(samples):
            decibels = 20 * np.log10(np.clip(np.ptp(samples) / 2, 1e-3, 1))
            self.setValue(max(round(decibels) + _METER_DECIBELS, self.value() - 3))
            self._hold.start()


class DeviceChoice(QComboBox):
    """Looks for microphones each time that it is opened."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setAccessibleName("Microphone")
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(13)
        self.activated.connect(lambda: workspace.change(device=self.currentData()))
        workspace.changed.connect(self._list)
        self._found: list[str] = []
        self._list()

    def showPopup(self) -> None:
        with contextlib.suppress(StarlingError):  # the microphone button says what is wrong
            self._found = device_names()
        self._list()
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):  # the list is not known until it opens
            self.showPopup()
        else:
            super().keyPressEvent(event)

    def _list(self) -> None:
        chosen = self._workspace.settings.device
        self.clear()
        for name in dict.fromkeys(["", *self._found, chosen]):
            self.addItem(name or "Default microphone", name)
        self.setCurrentIndex(self.findData(chosen))
