"""Which utterance wrote each character, and where in the speech each word was said.

Both are kept in the characters' formats. So the document's undo list is the only history: whatever brings text back,
by voice or by key, brings back its origin too.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtGui import QColor, QTextCharFormat, QTextCursor, QTextDocument, QTextFormat

from recognizer import Word
from recognizer.pipeline import Evidence
from recognizer.units import Seconds

_UNDERLINE = QColor("#d55e00")
_WORDS_REMEMBERED = 2_000  # with their sound, for correction
_UTTERANCES_REMEMBERED = 100  # for "scratch that"
_WORD, _UTTERANCE = (QTextFormat.Property.UserProperty + offset for offset in range(2))


@dataclass(eq=False)
class Spoken:
    """An utterance. Corrections change its words."""

    words: list[Word]
    evidence: Evidence


class Source(NamedTuple):
    """Where a stretch of the text was said."""

    spoken: Spoken
    start: Seconds
    end: Seconds


class Run(NamedTuple):
    """Characters of one format. Positions are Qt's, in UTF-16 units."""

    start: int
    end: int
    text: str
    format: QTextCharFormat

    @property
    def utterance(self) -> int:
        """0 if it was not dictated."""
        return self.format.intProperty(_UTTERANCE)

    @property
    def word(self) -> int:
        return self.format.intProperty(_WORD)


class Dictated(NamedTuple):
    """What is left of an utterance in the text, and what it took the place of."""

    runs: list[Run]
    replaced: list[Run]


def units(text: str) -> int:
    """Its length as Qt counts."""
    return len(text.encode("utf-16-le", "replace")) // 2


def is_dictated(marks: QTextCharFormat) -> bool:
    return marks.hasProperty(_UTTERANCE) or marks.hasProperty(_WORD)


class Provenance:
    def __init__(self, document: QTextDocument) -> None:
        self._document = document
        self._word_numbers, self._utterance_numbers = itertools.count(1), itertools.count(1)
        self._sources: dict[int, Sequence[Source]] = {}
        self._replaced: dict[int, list[Run]] = {}

    def new_utterance(self, replacing: QTextCursor) -> int:
        number = next(self._utterance_numbers)
        self._replaced[number] = list(self.runs(replacing.selectionStart(), replacing.selectionEnd()))
        self._replaced.pop(number - _UTTERANCES_REMEMBERED, None)
        return number

    def format_for(self, utterance: int, sources: Sequence[Source] = (), doubtful: bool = False) -> QTextCharFormat:
        """A written word has a source in each utterance that it was said in: "$25" may span a pause."""
        marks = QTextCharFormat()
        if utterance:
            marks.setProperty(_UTTERANCE, utterance)
        if sources:
            number = next(self._word_numbers)
            self._sources[number] = sources
            self._sources.pop(number - _WORDS_REMEMBERED, None)
            marks.setProperty(_WORD, number)
        if doubtful:
            marks.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            marks.setUnderlineColor(_UNDERLINE)
        return marks

    def last_dictated(self) -> Dictated | None:
        """The newest utterance of which anything is still in the text."""
        runs = list(self.runs(0, self._document.characterCount() - 1))
        newest = max((run.utterance for run in runs), default=0)
        if newest not in self._replaced:
            return None
        return Dictated([run for run in runs if run.utterance == newest], self._replaced[newest])

    def source_of(self, span: QTextCursor) -> Source | None:
        """None unless the span was dictated, in one utterance, and not too long ago."""
        runs = self.runs(span.selectionStart(), span.selectionEnd())
        sources = [source for run in runs for source in self._sources.get(run.word, ())]
        if len({source.spoken for source in sources}) != 1:
            return None
        return Source(sources[0].spoken, min(s.start for s in sources), max(s.end for s in sources))

    def runs(self, start: int, end: int) -> Iterator[Run]:
        for first, last, marks in self._fragments(start, end):
            if (first := max(first, start)) < (last := min(last, end)):
                cursor = QTextCursor(self._document)
                cursor.setPosition(first)
                cursor.setPosition(last, QTextCursor.MoveMode.KeepAnchor)
                yield Run(first, last, cursor.selectedText(), marks)

    def _fragments(self, start: int, end: int) -> Iterator[tuple[int, int, QTextCharFormat]]:
        block = self._document.findBlock(max(start, 0))
        while block.isValid() and block.position() < end:
            parts = block.begin()
            while not parts.atEnd():
                fragment = parts.fragment()
                yield fragment.position(), fragment.position() + fragment.length(), fragment.charFormat()
                parts += 1
            # The format of a line break is kept by the block that follows it.
            if (block := block.next()).isValid():
                yield block.position() - 1, block.position(), block.charFormat()
