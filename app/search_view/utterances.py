"""The utterances that can be looked at: the last hundred that were heard, opened traces, and the shipped sample."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox

from recognizer import StarlingError
from recognizer.inspection import Trace, trace_utterance
from recognizer.pipeline import Engine, Evidence, hear_file
from recognizer.system import folders

SAMPLE = folders.RESOURCES / "synthetic-sample.flac"
_KEPT = 100

Source = Evidence | Trace | Path


class Utterances(QComboBox):
    def __init__(self) -> None:
        super().__init__(placeholderText="Speak, or open a recording")
        self.setAccessibleName("Utterance")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._sources: list[Source] = []

    @property
    def chosen(self) -> Source | None:
        return self._sources[self.currentIndex()] if self.currentIndex() >= 0 else None

    def add(self, source: Source, title: str) -> None:
        """And choose it. The sample is listed only while it is the last that was added."""
        self.blockSignals(True)
        for place in reversed(range(len(self._sources))):
            if self._sources[place] is SAMPLE or len(self._sources) - place >= _KEPT:
                del self._sources[place]
                self.removeItem(place)
        self._sources.append(source)
        self.addItem(title)
        self.setCurrentIndex(-1)
        self.blockSignals(False)
        self.setCurrentIndex(len(self._sources) - 1)


def trace_of(source: Evidence | Path, engine: Engine) -> Trace:
    """Of a recording, its first utterance's."""
    if isinstance(source, Path):
        heard = next((each.evidence for each in hear_file(engine, source) if each.evidence), None)
        if not heard:
            raise StarlingError(f"{source.name}: no speech was heard in it")
        source = heard
    return trace_utterance(engine, source.samples, source.frames)
