"""The settings with which to decode the same audio again, and the two results side by side."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLabel, QWidget

from app.widgets import Table, button, column, named, row
from recognizer.inspection import Trace
from recognizer.pipeline import DECODERS
from recognizer.search import Bound, SearchOptions, Smearing

# For each option: its label, its range, its step and its decimals.
_NUMBERS = {
    "beam": ("Beam", 0.5, 40, 1, 1),
    "state_beam": ("State beam", 0.5, 40, 1, 1),
    "language_weight": ("Language weight", 0, 3, 0.1, 2),
    "word_penalty": ("Word penalty", -5, 5, 0.5, 1),
    "deactivation": ("Deactivation", 0, 0.025, 1e-4, 6),
}


class DecodeAgain(QWidget):
    wanted = Signal(str, object)  # a decoder, and its SearchOptions

    def __init__(self) -> None:
        super().__init__()
        self._options = SearchOptions()
        self.search, self._bound, self._smearing = (
            named(QComboBox(), name) for name in ("Decoder", "Bound", "Language inside words")
        )
        self.search.addItems(list(DECODERS))
        self._bound.addItems([each.name.lower() for each in Bound])
        self._smearing.addItems([each.name.lower() for each in Smearing])
        self.search.currentTextChanged.connect(self._enable)
        self.numbers = {
            name: named(QDoubleSpinBox(decimals=decimals, minimum=least, maximum=most, singleStep=step), label)
            for name, (label, least, most, step, decimals) in _NUMBERS.items()
        }
        fields = [self.search, *self.numbers.values(), self._bound, self._smearing]
        self.results = Table("Results", "", "Decoder", "Score", "Expansions", "Text")
        self.go = button("&Decode", self._decode)
        self.setLayout(
            column(
                row(*(column(QLabel(field.accessibleName()), field) for field in fields)),
                row(self.go, None),
                self.results,
            )
        )

    def show_traces(self, first: Trace, again: Trace | None) -> None:
        latest = again or first
        self._options = latest.options
        self.search.setCurrentText(latest.search)
        self._bound.setCurrentIndex(latest.options.bound)
        self._smearing.setCurrentIndex(latest.options.smearing)
        for name, box in self.numbers.items():
            box.setValue(getattr(latest.options, name))
        self._enable()
        self.results.fill([
            (label, trace.search, f"{trace.score:.1f}", f"{trace.reports['expansions'].sum():,.0f}", trace.text)
            for label, trace in (("First", first), ("Again", again)) if trace
        ])  # fmt: skip

    def _enable(self) -> None:
        for field in self._bound, self._smearing, self.numbers["state_beam"]:
            field.setEnabled(self.search.currentText() == "sync")

    def _decode(self) -> None:
        changes: dict[str, Any] = {name: box.value() for name, box in self.numbers.items()}
        bound, smearing = Bound(self._bound.currentIndex()), Smearing(self._smearing.currentIndex())
        self.wanted.emit(self.search.currentText(), self._options._replace(bound=bound, smearing=smearing, **changes))
