"""The amounts of reading that are worth reaching, and the one bar that leads to the next."""

from PySide6.QtWidgets import QLabel, QWidget

from app.widgets import column, holding, row, thin_bar, toned
from recognizer.units import Seconds

_GOALS = (5, 15, 30, 60)  # minutes


def next_goal(read: Seconds) -> int | None:
    """In minutes. None when more reading would gain little."""
    return next((goal for goal in _GOALS if read < 60 * goal), None)


class GoalBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.bar, self.amount, self.advice = thin_bar("Reading done"), QLabel(), toned(QLabel(), "quiet")
        holding(self, column(row(self.amount, None, self.advice), self.bar))
        self.show_amount(0)

    def show_amount(self, read: Seconds) -> None:
        goal, clock = next_goal(read), f"{int(read // 60)}:{int(read % 60):02}"
        self.bar.setValue(int(100 * read / (60 * goal)) if goal else 100)
        self.amount.setText(f"{clock} of {goal} minutes" if goal else f"{clock} read")
        if goal == _GOALS[0]:
            self.advice.setText("Five minutes is a good start.")
        else:
            self.advice.setText("Enough to train. More is better still." if goal else "That is plenty. Press Train.")
        self.bar.setAccessibleDescription(self.amount.text())
