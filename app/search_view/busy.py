"""Shows that a slow answer is on its way."""

from PySide6.QtWidgets import QProgressBar, QPushButton


class Busy(QProgressBar):
    def __init__(self, name: str, starter: QPushButton | None = None) -> None:
        """While it shows, the button that started the work has its name, and keeps the keyboard's focus."""
        super().__init__(maximum=0, textVisible=False)
        self.setAccessibleName(name)
        self.setFixedSize(70, 10)
        self._starter, self._idle_text = starter, starter.text() if starter else ""
        self._jobs = 0
        self.hide()

    @property
    def working(self) -> bool:
        return bool(self._jobs)

    def begin(self) -> None:
        self._count(1)

    def end(self) -> None:
        self._count(-1)

    def _count(self, more: int) -> None:
        self._jobs += more
        self.setVisible(self.working)
        if self._starter:
            self._starter.setText(f"{self.accessibleName()}…" if self.working else self._idle_text)
