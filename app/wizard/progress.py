"""The wizard's last page: training, as it goes."""

import time

import numpy as np
from PySide6.QtWidgets import QPlainTextEdit, QProgressBar, QWizardPage

from app.search_view.plotting import Canvas
from app.training import Training
from app.widgets import button, column, named, plain_label, row

# Where in the whole each stage starts and ends, roughly.
_STAGES = {
    "Aligning": (0.02, 0.12), "Adapting the mixtures": (0.12, 0.2), "Adapting the network": (0.2, 0.85),
    "Checking": (0.85, 0.95), "Compiling the language model": (0.95, 1.0),
}  # fmt: skip


class TrainingPage(QWizardPage):
    def __init__(self, training: Training) -> None:
        super().__init__(title="Training")
        self._bar, self.status = named(QProgressBar(), "Training"), plain_label("Starting…")
        self._canvas = Canvas("Likelihood in training")
        self._plot = self._canvas.add("Log likelihood gained by your speech", "nats a frame", across="pass")
        self._warnings = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "What was left out")
        self._warnings.hide()
        self.cancel = button("C&ancel training", training.cancel)
        self._hint = plain_label(
            "You can close this window and dictate meanwhile. The new model is taken up by itself."
        )
        self.setLayout(column(row(self._bar, self.cancel), self.status, self._canvas, self._warnings, self._hint))
        self._scores: dict[str, list[float]] = {}
        self._started = time.monotonic()
        training.progressed.connect(self._progress)
        training.measured.connect(self._measure)
        training.warned.connect(self._warn)
        training.ended.connect(self._end)

    def initializePage(self) -> None:
        self._started = time.monotonic()
        self.cancel.setEnabled(True)

    def _progress(self, stage: str, done: float) -> None:
        start, end = _STAGES.get(stage, (0, 0))
        if stage.startswith("Compiling") and not self._scores:  # the first start's, before any training
            start = end = 0
        self._bar.setValue(max(self._bar.value(), round(100 * (start + done * (end - start)))))
        share, left = self._bar.value() / 100, ""
        if share > 0.15:
            seconds = (time.monotonic() - self._started) * (1 - share) / share
            left = (
                f" About {seconds / 60:.0f} minutes left."
                if seconds > 90
                else f" About {5 * (seconds // 5 + 1):.0f} seconds left."
            )
        self.status.setText(f"{stage}.{left}")

    def _measure(self, stage: str, score: float) -> None:
        self._scores.setdefault(stage.lower(), []).append(score)
        gains = {name: (np.arange(len(each)), np.subtract(each, each[0])) for name, each in self._scores.items()}
        self._canvas.draw(self._plot, gains, rate=1)

    def _warn(self, message: str) -> None:
        self._warnings.appendPlainText(message)
        self._warnings.show()

    def _end(self, outcome: str) -> None:
        self._bar.setValue(100)
        self.status.setText(outcome)
        self.cancel.setEnabled(False)
        self._hint.clear()
