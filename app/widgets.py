"""Small controls that several windows use. Each is made with the name that a screen reader gives it."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFileDialog,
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

RECORDINGS = f"Recordings ({' '.join('*' + suffix for suffix in AUDIO_SUFFIXES)});;All files (*)"
DOCUMENTS = "Documents (*.txt *.md *.docx *.odt);;All files (*)"

_METER_DECIBELS = 60


def named(widget: Widget, name: str) -> Widget:
    widget.setAccessibleName(name)
    return widget


def plain_label(text: str = "") -> QLabel:
    """Wraps its text, and never reads it as markup."""
    label = QLabel(text, wordWrap=True)
    label.setTextFormat(Qt.TextFormat.PlainText)
    return label


def button(text: str, action: Callable[[], object]) -> QPushButton:
    made = named(QPushButton(text, autoDefault=False), text.replace("&", ""))
    made.clicked.connect(guarded(made, action))
    return made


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
    box = QMessageBox(QMessageBox.Icon.Warning, "Starling", text, buttons, parent.window())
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


class LevelMeter(QProgressBar):
    def __init__(self) -> None:
        super().__init__(maximum=_METER_DECIBELS, value=0, textVisible=False)
        self.setAccessibleName("Microphone level")
        self.setFixedSize(110, 12)

    def hear(self, samples: Floats) -> None:
        if len(samples):
            decibels = 20 * np.log10(np.clip(np.ptp(samples) / 2, 1e-3, 1))
            self.setValue(max(round(decibels) + _METER_DECIBELS, self.value() - 3))


class DeviceChoice(QComboBox):
    """Looks for microphones each time that it is opened."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setAccessibleName("Microphone")
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToContents)
        self.activated.connect(lambda: workspace.change(device=self.currentData()))
        workspace.changed.connect(self._list)
        self._found: list[str] = []
        self._list()

    def showPopup(self) -> None:
        with contextlib.suppress(StarlingError):  # the microphone button says what is wrong
            self._found = device_names()
        self._list()
        super().showPopup()

    def _list(self) -> None:
        chosen = self._workspace.settings.device
        self.clear()
        for name in dict.fromkeys(["", *self._found, chosen]):
            self.addItem(name or "Default microphone", name)
        self.setCurrentIndex(self.findData(chosen))
