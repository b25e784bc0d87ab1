"""The wizard's reading page. Each take is aligned as it ends, and stored at once if it matches."""

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWizardPage

from app.dictation import Dictation
from app.widgets import LevelMeter, button, column, named, plain_label, row, sentence
from app.wizard.check import large_label
from app.wizard.prompts import Coverage
from app.worker import Worker
from app.workspace import Workspace
from recognizer.enrollment import LEAST_SPEECH
from recognizer.pipeline import Heard
from recognizer.profiles import DICTATION, PROMPT, READING, Take
from recognizer.readings import reading_of
from recognizer.units import Floats

_BREATH_MILLISECONDS = 2000  # waited for the rest of a sentence
_MOST_PARTS = 4  # utterances in one take


class ReadingPage(QWizardPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(title="Read aloud")
        self.setCommitPage(True)
        self._workspace, self._worker, self.dictation = workspace, Worker(self), Dictation(workspace, self)
        self.takes: list[Take] = []
        self._prompts: list[str] = []
        self._parts: list[Floats] = []
        self._earlier = 0  # takes from before the page was opened
        self._breath = QTimer(self, singleShot=True, interval=_BREATH_MILLISECONDS)
        self._breath.timeout.connect(self._offer_again)
        self.prompt, self.status, self._tally, meter = (large_label(), plain_label(), plain_label(), LevelMeter())
        self._bars = [
            named(QProgressBar(format=f"{name}: %p%"), f"{name} covered") for name in ("Sounds", "Sounds in context")
        ]
        self._pause = button("Pa&use", self._toggle)
        self._on_last = button("&Play the last", self._play), button("&Redo the last", self._redo)
        hint = plain_label("Read as you would dictate. Where a sentence has words such as “comma”, say them.")
        controls = row(meter, self._pause, *self._on_last, button("&Skip", self._skip), None)
        self.setLayout(column(hint, None, self.prompt, None, self.status, controls, row(*self._bars), self._tally))
        self.dictation.sounded.connect(meter.hear)
        self.dictation.heard.connect(self._hear)
        self.dictation.switched.connect(lambda on: self._pause.setText("Pa&use" if on else "Res&ume"))
        for failure in self.dictation.trouble, self._worker.failed:
            failure.connect(lambda message: self.status.setText(sentence(message)))

    def begin(self, own_prompts: list[str]) -> None:
        self._profile, self._source = self._workspace.profile(), READING if own_prompts else PROMPT

        def prepare() -> tuple[list[str], list[Take]]:
            self._coverage = Coverage()
            return own_prompts or self._coverage.ordered_prompts(), self._profile.takes()

        def ready(found: tuple[list[str], list[Take]]) -> None:
            self.takes = [take for take in found[1] if take.source != DICTATION]
            read, self._earlier = {take.text for take in self.takes}, len(self.takes)
            self._prompts = [prompt for prompt in found[0] if prompt not in read]
            if self.isVisible():
                self.dictation.start()
            self._show("")

        self._worker.run(prepare, ready)

    def isComplete(self) -> bool:
        return sum(take.seconds for take in self.takes) >= LEAST_SPEECH

    def _show(self, status: str) -> None:
        self._parts = []
        self._breath.stop()
        self.prompt.setText(self._prompts[0] if self._prompts else "That is all there is to read. Press Train.")
        self.status.setText(status)
        for bar, share in zip(self._bars, self._coverage.shares(take.words for take in self.takes), strict=True):
            bar.setValue(round(100 * share))
        minutes = sum(take.seconds for take in self.takes) / 60
        self._tally.setText(
            f"{len(self.takes)} read, {minutes:.1f} minutes in all. {len(self._prompts)} are left. Train at any time."
        )
        for control in self._on_last:
            control.setEnabled(len(self.takes) > self._earlier)
        self.completeChanged.emit()

    def _hear(self, heard: Heard) -> None:
        if heard.words:
            self._breath.stop()
        if not heard.evidence or not self._prompts:
            return
        self._parts = parts = [*self._parts[1 - _MOST_PARTS :], heard.evidence.samples]
        prompt, engine = self._prompts[0], heard.evidence.engine

        def check() -> Take | None:
            # A sentence may come in parts, or after a false start.
            for first in range(len(parts)):
                samples = np.concatenate(parts[first:])
                if words := reading_of(samples, prompt, engine):
                    return self._profile.add_take(samples, prompt, words, self._source)
            return None

        self._worker.run(check, self._judged)

    def _judged(self, take: Take | None) -> None:
        if take:
            self.takes.append(take)
            self._prompts = [prompt for prompt in self._prompts if prompt != take.text]
            self._show("Good.")
        else:
            self._breath.start()

    def _offer_again(self) -> None:
        self.status.setText("That did not quite match. Please read it again, or skip it.")

    def _toggle(self) -> None:
        if self.dictation.active:
            self.dictation.stop()
        else:
            self.dictation.start()

    def _play(self) -> None:
        self.dictation.play(self.takes[-1].samples())

    def _redo(self) -> None:
        take = self.takes.pop()
        take.delete()
        self._prompts.insert(0, take.text)
        self._show("Read it again.")

    def _skip(self) -> None:
        if self._prompts:
            self._prompts.pop(0)
            self._show("Skipped.")
