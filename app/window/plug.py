"""Knows whether there is a microphone, and keeps the banner true as it comes and goes."""

from PySide6.QtCore import QObject, QTimer, Signal

from app import microphone
from app.dictation import Dictation
from app.window.notices import Banner
from app.worker import Worker
from app.workspace import Workspace
from recognizer.pipeline import Heard

_LOOK_AGAIN_MILLISECONDS = 3000
_TOPIC = "microphone"


class Plug(QObject):
    changed = Signal()

    def __init__(self, workspace: Workspace, dictation: Dictation, banner: Banner) -> None:
        super().__init__(dictation)
        self.present = True
        self._workspace, self._dictation, self._banner, self._worker = workspace, dictation, banner, Worker(self)
        self._unlisted = False  # as against one that is listed but cannot be opened
        self._again = QTimer(self, interval=_LOOK_AGAIN_MILLISECONDS)
        self._again.timeout.connect(self.look)
        self._worker.failed.connect(self._missing)
        dictation.plugged.connect(self._follow)
        dictation.trouble.connect(self._complain)
        dictation.heard.connect(self._hear)

    def look(self) -> None:
        """An open microphone looks for itself, and looking would cut short whatever is playing."""
        if not (self._dictation.active or self._dictation.playing or self._worker.waiting):
            name = self._workspace.settings.device
            self._worker.run(lambda: microphone.require_a_microphone(name), lambda _: self._found())

    def stop(self) -> None:
        self._again.stop()

    def _missing(self, message: str) -> None:
        self._unlisted = True
        if self.present:
            self._banner.say(message, "warning", _TOPIC)
            self._follow(False)

    def _found(self) -> None:
        if self._unlisted:
            self._follow(True)

    def _follow(self, present: bool) -> None:
        self.present = present
        if present:
            self._unlisted = False
            self._again.stop()
            self._banner.retract(_TOPIC)
        else:
            self._again.start()
        self.changed.emit()

    def _complain(self, message: str) -> None:
        if message != microphone.BACK:
            self._banner.say(message, "warning", "" if self._dictation.reading else _TOPIC)

    def _hear(self, heard: Heard) -> None:
        """Words show that it is no longer muted."""
        if heard.words and self.present:
            self._banner.retract(_TOPIC)
