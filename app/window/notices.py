"""What the main window says without getting in the way: a banner for trouble, and progress in the status bar."""

from PySide6.QtWidgets import QFrame, QProgressBar

from app.widgets import button, plain_label, row, sentence


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label()
        self.setStyleSheet("Banner { background: #f6e3b4 } QLabel { color: black }")
        layout = row(self.label, button("Dis&miss", self.hide))
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def say(self, message: str) -> None:
        self.label.setText(sentence(message))
        self.setAccessibleName(message)
        self.show()


class StageBar(QProgressBar):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFixedWidth(340)
        self.hide()

    def report(self, stage: str, done: float) -> None:
        self.setFormat(f"{stage}: %p%")
        self.setValue(round(100 * done))
        self.show()
