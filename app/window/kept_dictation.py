"""With the user's leave, hands the profile those utterances that were left in the text as they were written."""

import re
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer

from app.dictation import Dictation
from app.window.editor import Editor
from app.window.provenance import Run, Spoken
from app.worker import Worker
from app.workspace import Workspace
from recognizer import Word
from recognizer.profiles import Profile
from recognizer.units import Floats, Seconds

Keep = Callable[[Profile, Floats, Sequence[Word], bool], None]  # the last is whether it was corrected

_TIME_TO_CORRECT: Seconds = 300.0
_LOOK_MILLISECONDS = 30_000


class _Waiting(NamedTuple):
    utterance: int
    spoken: Spoken
    written: list[str]
    profile: str
    time: Seconds


class KeptDictation(QObject):
    def __init__(self, editor: Editor, dictation: Dictation, workspace: Workspace, keep: Keep | None) -> None:
        super().__init__(editor)
        self._editor, self._dictation, self._workspace, self._keep = editor, dictation, workspace, keep
        self._waiting: list[_Waiting] = []
        self._worker, timer = Worker(self), QTimer(self)
        self._worker.failed.connect(workspace.trouble)
        editor.dictated.connect(self._note)
        timer.timeout.connect(lambda: self.hand_over(_TIME_TO_CORRECT))
        timer.start(_LOOK_MILLISECONDS)

    @property
    def busy(self) -> bool:
        return bool(self._worker.waiting)

    @property
    def _allowed(self) -> bool:
        settings = self._workspace.settings
        return settings.keep_audio and settings.keep_uncorrected and bool(settings.profile)

    def hand_over(self, age: Seconds = 0.0) -> None:
        """Each utterance of at least this age is judged, once and for all."""
        settings, latest = self._workspace.settings, time.monotonic() - age
        due = [each for each in self._waiting if each.time <= latest]
        del self._waiting[: len(due)]
        if due and self._allowed:
            runs = list(self._editor.provenance.runs(0, self._editor.document().characterCount() - 1))
            for each in due:
                if each.profile == settings.profile and each.written == self._words(each.utterance, runs):
                    self._store(each.profile, each.spoken)

    def _note(self, utterance: int, spoken: Spoken, text: str) -> None:
        """A recording may be of anyone, so only the microphone counts."""
        settings, written = self._workspace.settings, _bare(text)
        if self._keep and written and self._allowed and not self._dictation.reading:
            self._waiting.append(_Waiting(utterance, spoken, written, settings.profile, time.monotonic()))

    def _words(self, utterance: int, runs: list[Run]) -> list[str]:
        """As they stand now, with anything that was put among them or joined to their ends."""
        if not (own := [run for run in runs if run.utterance == utterance]):
            return []
        start, end, last = own[0].start, own[-1].end, self._editor.document().characterCount() - 1
        start -= start > 0 and own[0].text[0].isalnum()
        end += end < last and own[-1].text[-1].isalnum()
        return _bare(self._editor.span(start, end).selection().toPlainText())

    def _store(self, name: str, spoken: Spoken) -> None:
        if keep := self._keep:
            self._worker.run(lambda: keep(Profile.open(name), spoken.evidence.samples, spoken.words, False))


def _bare(text: str) -> list[str]:
    """Marks are not compared, since the next utterance may take a stop back."""
    return re.findall(r"\w+", text)
