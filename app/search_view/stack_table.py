"""The stack at the moment under the cursor, one expansion at a time."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSlider, QWidget

from app.widgets import Table, button, column, named, row
from recognizer.inspection import Trace, said_by, stack_before, steps_at
from recognizer.search import Fate
from recognizer.units import FRAME_RATE, Frames

_ROWS, _WORDS = 25, 5


class StackTable(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table = Table(
            "The top of the stack", "Words", "Phones", "Endpoints (s)", "Acoustic", "Language", "Heuristic", "Fate"
        )
        self.table.setToolTip("Theories that stayed below the beam, and so never came off the stack, are not listed.")
        self.slider, self._caption = named(QSlider(Qt.Orientation.Horizontal), "Steps taken"), QLabel()
        self.slider.valueChanged.connect(self._fill)
        back = button("&Back", lambda: self.slider.setValue(self.slider.value() - 1))
        on = button("&Step", lambda: self.slider.setValue(self.slider.value() + 1))
        self.setLayout(column(row(back, on, self.slider, self._caption), self.table))
        self._trace: Trace | None = None
        self._steps = range(0)

    def show_moment(self, trace: Trace, frame: Frames) -> None:
        self._trace, self._steps = trace, steps_at(trace, frame)
        self.slider.setRange(0, max(0, len(self._steps) - 1))
        self.slider.setValue(0)
        self._fill()

    def _fill(self) -> None:
        if not (trace := self._trace) or not self._steps:
            self.table.fill([])
            return
        start, rows = max(0, trace.steps["stack"][self._steps.start]) / FRAME_RATE, []
        self._caption.setText(f"Stack of {start:.2f} s, step {self.slider.value() + 1} of {len(self._steps)}")
        for number in stack_before(trace, self._steps, self.slider.value())[:_ROWS]:
            step, (words, phones) = trace.steps[number], said_by(trace, number, _WORDS)
            ends = dict.fromkeys(f"{max(0, step[name]) / FRAME_RATE:.2f}" for name in ("first", "last"))
            scores = (f"{step[name]:.1f}" for name in ("acoustic", "language", "priority"))
            fate = Fate(step["fate"]).name.lower() + ", wins" * (number in trace.path)
            rows.append((" ".join(words), " ".join(phones), "–".join(ends), *scores, fate))
        self.table.fill(rows)
