"""Listens to the microphone or reads a recording, on a thread, and signals what is heard."""

import contextlib
import threading
import time
import warnings
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from app import microphone
from app.worker import Worker
from app.workspace import Workspace
from recognizer import AudioWarning, StarlingError
from recognizer.pipeline import Engine, Heard, Listener
from recognizer.signal import read_blocks
from recognizer.units import SAMPLE_RATE, Floats, Seconds

CONTEXT = 1500  # characters before the cursor that make words likelier

_TAIL: Seconds = 0.15  # heard after being told to stop, since sound reaches us late
_ECHO: Seconds = 0.3


class Dictation(QObject):
    heard = Signal(object)  # a Heard
    watched = Signal(float, object, object)  # as a listener's Watcher
    sounded = Signal(object)  # the microphone's newest samples
    switched = Signal(bool)
    plugged = Signal(bool)  # the microphone was opened or came back, or could not be or has gone
    stopped = Signal()  # all that was said has been signalled
    trouble = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.microphone: microphone.Microphone | None = None
        self._workspace, self._worker = workspace, Worker(self)
        self._stop: threading.Event | None = None
        self._deaf_until = 0.0
        self._before = ""
        self.reading = False  # whether the latest start was on a recording

    @property
    def active(self) -> bool:
        return self._stop is not None

    @property
    def busy(self) -> bool:
        return bool(self._worker.waiting)

    @property
    def playing(self) -> bool:
        return time.monotonic() < self._deaf_until

    def start(self, recording: Path | None = None) -> None:
        self.stop()
        self.reading = recording is not None
        stop = self._stop = threading.Event()
        self._worker.run(lambda: self._run(recording, stop), lambda _: self._ended(stop))
        self.switched.emit(True)

    def stop(self) -> None:
        if self._stop:
            self._stop.set()
            self._stop = None
            self.switched.emit(False)

    def follow(self, text: str) -> None:
        """The next utterance will be written after this."""
        self._before = text[-CONTEXT:]

    def play(self, samples: Floats) -> None:
        """The microphone is ignored meanwhile, lest it take dictation from the loudspeaker."""
        try:
            microphone.play(samples)
            self._deaf_until = time.monotonic() + len(samples) / SAMPLE_RATE + _ECHO
        except StarlingError as error:
            self.trouble.emit(str(error))

    def _ended(self, stop: threading.Event) -> None:
        if self._stop is stop:
            self.stop()
        self.stopped.emit()

    def _run(self, recording: Path | None, stop: threading.Event) -> None:
        try:
            if recording:
                self._read(recording, stop)
            else:
                self._listen(stop)
        except StarlingError as error:
            self.trouble.emit(str(error))

    def _engine(self) -> Engine:
        return self._workspace.engine().after(self._before)

    def _listen(self, stop: threading.Event) -> None:
        # The microphone opens first, so that what is said while the models load is not lost.
        with contextlib.ExitStack() as stack:
            present = False
            try:
                device = microphone.Microphone(self._workspace.settings.device, self.trouble.emit)
                self.microphone, present = stack.enter_context(device), True
            finally:
                self.plugged.emit(present)
            listener = Listener(self._engine)
            listener.watcher = self.watched.emit
            while not stop.wait(listener.gathering - self.microphone.backlog):  # so a quiet room wakes it less
                samples = self.microphone.read()
                listener.hurried = self.microphone.backlog > microphone.BEHIND
                if present != (samples is not None):
                    self.plugged.emit(present := not present)
                if samples is None or self.playing:
                    self._tell(listener.finish())
                else:
                    self.sounded.emit(samples)
                    self._tell(listener.feed(samples))
            self._tell(listener.feed(self.microphone.drain(_TAIL)) + listener.finish())

    def _read(self, recording: Path, stop: threading.Event) -> None:
        listener = Listener(self._engine)
        listener.watcher = self.watched.emit
        with warnings.catch_warnings(record=True, action="always", category=AudioWarning) as caught:
            for block in read_blocks(recording):
                if stop.is_set():
                    break
                self._tell(listener.feed(block))
        self._tell(listener.finish())
        if faults := [str(each.message) for each in caught or () if each.category is AudioWarning]:
            self.trouble.emit("\n".join(faults))

    def _tell(self, updates: list[Heard]) -> None:
        for heard in updates:
            self.heard.emit(heard)
