"""A training job as Qt signals. It belongs to the main window, so it goes on when the wizard is closed."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from app.jobs import Job, train_profile
from app.summaries import enrollment_summary
from app.worker import Worker
from app.workspace import Workspace
from recognizer import StarlingError


class Training(QObject):
    progressed = Signal(str, float)
    measured = Signal(str, float)  # a stage, and its log likelihood a frame
    warned = Signal(str)
    ended = Signal(str)  # how it went

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._worker = workspace, Worker(self)
        self._job: Job | None = None

    @property
    def active(self) -> bool:
        return self._job is not None

    def start(self, name: str, readings: list[tuple[Path, Path]] | None = None) -> None:
        self.cancel()
        job = self._job = Job(train_profile, name, readings or [], self._workspace.settings.front_end)
        self._worker.run(lambda: self._follow(job), lambda outcome: self._end(job, outcome))

    def cancel(self) -> None:
        if self._job:
            job, self._job = self._job, None
            job.cancel()
            self.ended.emit("Training was cancelled. Your recordings and your last model are kept.")

    def _follow(self, job: Job) -> str:
        signals = {"progress": self.progressed, "likelihood": self.measured, "warning": self.warned}
        try:
            for kind, *details in job.messages():
                if kind in signals:
                    signals[kind].emit(*details)
        except StarlingError as error:
            return f"Training stopped: {error}."
        return enrollment_summary(details[0])

    def _end(self, job: Job, outcome: str) -> None:
        if job is self._job:
            self._job = None
            self._workspace.reload()
            self.ended.emit(outcome)
