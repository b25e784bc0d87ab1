"""What was dictated into other programs, so that words which did not arrive can be had again."""

import time
from collections import deque
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QWidget

from app.widgets import Table, button, column, plain_label, primary_button, row

_UTTERANCES_KEPT = 500


class Entry(NamedTuple):
    time: str
    text: str
    sent: bool


class History(QObject):
    """In memory only, since it may hold anything that was said."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.entries: deque[Entry] = deque(maxlen=_UTTERANCES_KEPT)

    def add(self, text: str, sent: bool) -> None:
        self.entries.append(Entry(time.strftime("%H:%M:%S"), text, sent))
        self.changed.emit()

    def clear(self) -> None:
        self.entries.clear()
        self.changed.emit()


class HistoryDialog(QDialog):
    def __init__(self, history: History, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Dictated anywhere")
        self._history = history
        self.table = Table("Dictated anywhere", "Time", "Keys", "Text")
        self.table.setSelectionMode(Table.SelectionMode.ExtendedSelection)
        QShortcut(QKeySequence.StandardKey.Copy, self).activated.connect(self.copy)
        hint = plain_label("Select what did not arrive, and copy it. This list is forgotten when Starling closes.")
        buttons = row(primary_button("&Copy", self.copy), button("&Forget all", history.clear), None)
        buttons.addWidget(button("Close", self.accept))
        self.setLayout(column(hint, self.table, buttons))
        self.resize(720, 420)
        history.changed.connect(self._fill)
        self._fill()

    def copy(self) -> None:
        text = ""
        for number in sorted(index.row() for index in self.table.selectionModel().selectedRows()):
            more = self._history.entries[number].text
            text += " " * bool(text[-1:].strip() and more[0].isalnum()) + more
        if text:
            QGuiApplication.clipboard().setText(text.lstrip(" "))

    def _fill(self) -> None:
        entries = self._history.entries
        self.table.fill(
            [(e.time, "sent" if e.sent else "not sent", e.text.replace("\n", " ¶ ").strip()) for e in entries]
        )
        self.table.selectRow(len(entries) - 1)
