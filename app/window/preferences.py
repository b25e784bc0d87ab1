"""The dialog for the settings. Each change takes effect at once."""

from typing import Any

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout, QKeySequenceEdit, QWidget

from app.widgets import button, named, plain_label, row
from app.workspace import Workspace

DECODER_NAMES = {"astar": "A* (Kenny)", "sync": "Start-synchronous (Renals and Hochberg)"}


class PreferencesDialog(QDialog):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Settings")
        self._workspace = workspace
        hotkey = named(QKeySequenceEdit(QKeySequence(workspace.settings.hotkey)), "Hotkey")
        hotkey.setMaximumSequenceLength(1)
        hotkey.setClearButtonEnabled(True)
        hotkey.keySequenceChanged.connect(lambda keys: workspace.change(hotkey=keys.toString().lower()))
        presets = {"fast": "Fast", "balanced": "Balanced", "accurate": "Accurate"}
        form = QFormLayout(self)
        marks = {"auto": "Written for me, unless I say it", "spoken": "Only what I say"}
        passes = {2: "Two: the search, then a second opinion", 1: "One: the search alone"}
        front_ends = {"encoder": "Pretrained encoder", "filter-bank": "Filter bank (nothing pretrained, one pass)"}
        form.addRow("&Punctuation", self._choice("Punctuation", "punctuation", marks))
        form.addRow("P&asses", self._choice("Passes", "passes", passes))
        form.addRow("&Front end", self._choice("Front end", "front_end", front_ends))
        form.addRow("&Decoder", self._choice("Decoder", "search", DECODER_NAMES))
        form.addRow("&Effort", self._choice("Effort", "preset", presets))
        form.addRow("&Hotkey for typing anywhere", hotkey)
        form.addRow(self._switch("Hold the hotkey to &talk, rather than pressing it to start and stop", "hold_to_talk"))
        form.addRow(self._switch("Dar&k colours", "dark"))
        form.addRow(self._switch("Keep the &sound of the sentences that I correct", "keep_audio"))
        form.addRow(plain_label(
            "Kept sound is stored in your profile, on this computer only, and the next training learns from it. "
            "You can erase it under Voice, Profiles. No other dictation is ever stored as sound."
        ))  # fmt: skip
        form.addRow(row(None, button("Close", self.accept)))

    def _choice(self, name: str, setting: str, choices: dict[Any, str]) -> QComboBox:
        box = named(QComboBox(), name)
        for value, text in choices.items():
            box.addItem(text, value)
        box.setCurrentIndex(box.findData(getattr(self._workspace.settings, setting)))
        box.activated.connect(lambda: self._workspace.change(**{setting: box.currentData()}))
        return box

    def _switch(self, text: str, setting: str) -> QCheckBox:
        box = named(QCheckBox(text), text.replace("&", ""))
        box.setChecked(getattr(self._workspace.settings, setting))
        box.toggled.connect(lambda on: self._workspace.change(**{setting: on}))
        return box
