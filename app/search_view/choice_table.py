"""The second pass: what each pass read, and the scores at each place where they differ."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from app.widgets import Table, plain_label, row
from recognizer.inspection import Trace
from recognizer.units import FRAME_RATE


class ChoiceTable(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.readings = plain_label()
        self.readings.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.table = Table("Changes weighed", "Time (s)", "Proposer", "Rival", "Sound", "Language", "Proposer's", "Won")
        self.table.setToolTip("What the lattice's rival gains over the proposer's words, in nats, before weighting.")
        self.setLayout(both := row(self.readings, self.table))
        both.setStretch(0, 2)
        both.setStretch(1, 3)

    def show_trace(self, trace: Trace) -> None:
        if not (opinion := trace.opinion):
            self.readings.setText("There was no second pass.")
            self.table.fill([])
            return
        self.readings.setText(
            f"Search: {trace.first_pass_text}\nProposer: {opinion.proposed}\nChosen: {opinion.chosen}"
        )
        self.table.fill([
            (f"{start / FRAME_RATE:.2f}", proposed or "–", rival or "–", *(f"{gain:+.1f}" for gain in gains[:3]),
             "rival" if made else "proposer")
            for start, _, proposed, rival, gains, made in opinion.places
        ])  # fmt: skip
