"""Retrains the profile by itself, when the user is away and the machine has little to do."""

import os
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QApplication

from app.training import Training
from app.worker import Worker
from app.workspace import Workspace
from recognizer.profiles import Profile
from recognizer.units import Seconds

QUIET: Seconds = 600.0  # without speech, typing or a move of the pointer
REST: Seconds = 6 * 3600.0  # after any training, so that one which fails or is cancelled is not soon tried again

_LOW_LOAD = 0.3  # of all the cores
_LOOK_MILLISECONDS = 30_000

Worth = Callable[[Profile], bool]


def system_load() -> float:
    """Windows does not say; there the training's own single thread leaves room for other work."""
    return os.getloadavg()[0] / (os.cpu_count() or 1) if hasattr(os, "getloadavg") else 0.0


class IdleTraining(QObject):
    def __init__(
        self, workspace: Workspace, training: Training, worth: Worth | None,
        load: Callable[[], float] = system_load, clock: Callable[[], Seconds] = time.monotonic,
    ) -> None:  # fmt: skip
        super().__init__(training)
        self._workspace, self._training, self._worth, self._load, self._clock = workspace, training, worth, load, clock
        self._stirred, self._trained, self._pointer = clock(), clock() - REST, QCursor.pos()
        self.worker, timer = Worker(self), QTimer(self)
        training.ended.connect(self._rest)
        timer.timeout.connect(self.look)
        timer.start(_LOOK_MILLISECONDS)

    def stir(self) -> None:
        """The user has done something."""
        self._stirred = self._clock()

    def look(self) -> None:
        if self._pointer != QCursor.pos():
            self._pointer = QCursor.pos()
            self.stir()
        if (worth := self._worth) and not self.worker.waiting and self._is_idle():
            name = self._workspace.settings.profile
            self.worker.run(lambda: worth(Profile.open(name)), lambda wanted: self._start(name) if wanted else None)

    def _is_idle(self) -> bool:
        settings, now = self._workspace.settings, self._clock()
        # A model trained on the filter bank would take the place of a better one.
        allowed = settings.train_when_idle and bool(settings.profile) and settings.front_end == "encoder"
        occupied = self._training.active or self._workspace.busy or QApplication.activeModalWidget() is not None
        away = now - self._stirred >= QUIET and now - self._trained >= REST
        return allowed and away and not occupied and self._load() < _LOW_LOAD

    def _start(self, name: str) -> None:
        if name == self._workspace.settings.profile and self._is_idle():
            self._training.start(name, unasked=True)

    def _rest(self) -> None:
        self._trained = self._clock()
