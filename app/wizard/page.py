"""What the wizard's pages have in common."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QWidget, QWizardPage

from app.steps import Steps
from app.widgets import column, heading

WELCOME, CHECK, READING, TRAINING = range(4)


class Page(QWizardPage):
    def __init__(self, step: int, title: str) -> None:
        super().__init__()
        self.heading, self._steps = heading(title), Steps(("Profile", "Microphone", "Reading", "Result"), step)
        self.setAccessibleName(title)

    def arrange(self, *parts: QWidget | QLayout | None) -> None:
        layout = column(self._steps, self.heading, *parts)
        layout.insertSpacing(1, 4)
        layout.setSpacing(10)
        layout.setContentsMargins(8, 6, 8, 0)
        layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(layout)
