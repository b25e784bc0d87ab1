"""The settings with which to decode the same audio again, and the results of the two runs."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QGridLayout, QLabel, QWidget

from app.search_view.busy import Busy
from app.search_view.tables import Figures, signed
from app.widgets import button, column, named, row
from recognizer.inspection import Trace
from recognizer.pipeline import DECODERS
from recognizer.search import Bound, SearchOptions, Smearing

# For each option: its label, its range, its step and its decimals.
_NUMBERS = {
    "beam": ("Beam", 0.5, 40, 1, 1),
    "state_beam": ("State beam", 0.5, 40, 1, 1),
    "language_weight": ("Language weight", 0, 3, 0.1, 2),
    "word_penalty": ("Word penalty", -5, 5, 0.5, 2),
    "deactivation": ("Deactivation", 0, 0.025, 1e-4, 6),
}
_FIELD_WIDTH = 108  # pixels, at the least


class DecodeAgain(QWidget):
    wanted = Signal(str, object)  # a decoder, and its SearchOptions

    def __init__(self) -> None:
        super().__init__()
        self._options = SearchOptions()
        self.search, self._bound, self._smearing = (
            named(QComboBox(), name) for name in ("Decoder", "Bound", "Smearing")
        )
        self.search.addItems(list(DECODERS))
        self._bound.addItems([each.name.lower() for each in Bound])
        self._smearing.addItems([each.name.lower() for each in Smearing])
        self.search.currentTextChanged.connect(self._enable)
        self.numbers = {
            name: named(QDoubleSpinBox(decimals=decimals, minimum=least, maximum=most, singleStep=step), label)
            for name, (label, least, most, step, decimals) in _NUMBERS.items()
        }
        columns = {"Run": "Run 2 ", "Settings": "", "Score": "−0000.0", "Expansions": "000,000", "Text": ""}
        self.results = Figures("Results", columns)
        self.go = button("&Decode", self._decode)
        self.busy, self._grid = Busy("Decoding", self.go), QGridLayout()
        self._fields = [self.search, *self.numbers.values(), self._bound, self._smearing]
        self._labels = [QLabel(field.accessibleName()) for field in self._fields]
        for field, label in zip(self._fields, self._labels, strict=True):
            field.setMinimumWidth(60)
            label.setMinimumWidth(60)
            label.setBuddy(field)
        self._grid.setVerticalSpacing(1)
        self._arrange(4)
        self.setLayout(layout := column(self._grid, row(self.results, column(self.go, self.busy, None))))
        layout.setContentsMargins(6, 4, 6, 4)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange(len(self._fields) if self.width() >= _FIELD_WIDTH * len(self._fields) else 4)

    def _arrange(self, across: int) -> None:
        for number, pair in enumerate(zip(self._labels, self._fields, strict=True)):
            for below, part in enumerate(pair):
                self._grid.removeWidget(part)
                self._grid.addWidget(part, 2 * (number // across) + below, number % across)

    def show_traces(self, traces: Sequence[Trace]) -> None:
        latest = traces[-1]
        self._options = latest.options
        self.search.setCurrentText(latest.search)
        self._bound.setCurrentIndex(latest.options.bound)
        self._smearing.setCurrentIndex(latest.options.smearing)
        for name, box in self.numbers.items():
            box.setValue(getattr(latest.options, name))
        self._enable()
        self.results.put([
            (f"Run {number}", _settings(trace, other), signed(trace.score), f"{trace.reports['expansions'].sum():,.0f}",
             trace.text)
            for number, (trace, other) in enumerate(zip(traces, traces[::-1], strict=True), 1)
        ])  # fmt: skip

    def _enable(self) -> None:
        for field in self._bound, self._smearing, self.numbers["state_beam"]:
            field.setEnabled(self.search.currentText() == "sync")

    def _decode(self) -> None:
        changes: dict[str, Any] = {name: box.value() for name, box in self.numbers.items()}
        bound, smearing = self._bound.currentIndex(), self._smearing.currentIndex()
        self.wanted.emit(self.search.currentText(), self._options._replace(bound=bound, smearing=smearing, **changes))


def _settings(trace: Trace, other: Trace) -> str:
    """The decoder, and the settings in which it differs from the other run."""
    worded = {"bound": lambda n: Bound(n).name.lower(), "smearing": lambda n: Smearing(n).name.lower()}
    differences = [
        f"{name.replace('_', ' ')} {worded[name](value) if name in worded else format(value, 'g')}"
        for name, value in trace.options._asdict().items()
        if value != getattr(other.options, name)
    ]
    return ", ".join([trace.search, *differences])
