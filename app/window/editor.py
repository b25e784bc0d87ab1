"""The text, which remembers for each dictated word where in the speech it came from."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QCoreApplication, Qt, Signal
from PySide6.QtGui import QColor, QInputMethodEvent, QMouseEvent, QTextCharFormat, QTextCursor, QTextFormat
from PySide6.QtWidgets import QPlainTextEdit

from recognizer import Word
from recognizer.pipeline import Evidence, Heard
from recognizer.text import COMMAND, Modes, text_of, write
from recognizer.units import Seconds

DOUBTFUL = 0.6  # a word of less confidence is underlined
PROVISIONAL = QColor("#8a8a8a")

_UNDERLINE = QColor("#d55e00")
_WORDS_REMEMBERED = 2_000  # with their sound, for correction
_SOURCE = QTextFormat.Property.UserProperty
_KEEP, _MOVE = QTextCursor.MoveMode.KeepAnchor, QTextCursor.MoveOperation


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


class Editor(QPlainTextEdit):
    doubt_clicked = Signal()

    def __init__(self) -> None:
        super().__init__(placeholderText="Press the microphone button, or F9, and speak.", tabChangesFocus=True)
        self.setAccessibleName("Text")
        font = self.font()
        font.setPointSizeF(1.35 * font.pointSizeF())
        self.setFont(font)
        self.document().setDocumentMargin(14)
        self._modes, self._numbers = Modes(), itertools.count(1)
        self._sources: dict[int, Source] = {}
        self._dictated: list[QTextCursor] = []  # each selects an utterance
        self.cursorPositionChanged.connect(self._type_plainly)

    def preview(self, heard: Heard, forms: Mapping[str, str]) -> None:
        """Show unfinished speech as an input method would, so that neither the text nor its undo list changes."""
        if self.textCursor().hasSelection():  # it would be replaced, and the speech may be a command about it
            return
        before = self.text_before(self.textCursor())
        settled, text = (
            text_of(write(words, before, forms, self._modes).pieces).replace("\n", " ¶ ")
            for words in (heard.words[: heard.settled], heard.words)
        )
        grey, start = QTextCharFormat(), min(len(settled), len(text))
        grey.setForeground(PROVISIONAL)
        kinds = QInputMethodEvent.AttributeType
        attributes = [
            QInputMethodEvent.Attribute(kinds.TextFormat, start, len(text) - start, QTextFormat(grey)),
            QInputMethodEvent.Attribute(kinds.Cursor, len(text), 1, None),
        ]
        QCoreApplication.sendEvent(self, QInputMethodEvent(text, attributes))
        self.ensureCursorVisible()

    def clear_preview(self) -> None:
        selection = self.textCursor()
        self.setTextCursor(self._at(selection.position()))
        QCoreApplication.sendEvent(self, QInputMethodEvent("", []))
        self.setTextCursor(selection)

    def dictate(self, heard: Heard, forms: Mapping[str, str]) -> None:
        """Write a finished utterance in place of the selection, as one step of the undo list."""
        assert heard.evidence
        cursor, spoken = self.textCursor(), Spoken(list(heard.words), heard.evidence)
        if heard.words[0].word == COMMAND + "spell that" and len(heard.words) > 1 and not cursor.hasSelection():
            cursor.movePosition(_MOVE.PreviousWord, _KEEP)
        pieces, self._modes, _ = write(heard.words, self.text_before(cursor), forms, self._modes)
        if not pieces:
            return
        start = cursor.selectionStart()
        cursor.beginEditBlock()
        for space, text, words in pieces:
            cursor.insertText(space, QTextCharFormat())
            doubtful = min(word.confidence for word in words) < DOUBTFUL and not text.isspace()
            cursor.insertText(text, self._format_for(Source(spoken, words[0].start, words[-1].end), doubtful))
        if self.document().characterAt(cursor.position()).isalnum() and not pieces[-1].text.isspace():
            cursor.insertText(" ", QTextCharFormat())
        cursor.endEditBlock()
        self._dictated = [*self._dictated[-100:], self.span(start, cursor.position())]
        self.setTextCursor(cursor)
        self._type_plainly()

    def replace(self, span: QTextCursor, text: str, source: Source | None) -> None:
        span.insertText(text, self._format_for(source, False) if source else QTextCharFormat())

    def last_dictated(self) -> QTextCursor | None:
        self._dictated = [span for span in self._dictated if span.hasSelection()]
        return QTextCursor(self._dictated[-1]) if self._dictated else None

    def source_of(self, span: QTextCursor) -> Source | None:
        """None unless the span was dictated, in one utterance, and not too long ago."""
        positions = range(span.selectionStart(), min(span.selectionEnd(), span.selectionStart() + 2000))
        numbers = {self._format_at(position).intProperty(_SOURCE) for position in positions}
        sources = [self._sources[number] for number in numbers if number in self._sources]
        if len({source.spoken for source in sources}) != 1:
            return None
        return Source(sources[0].spoken, min(s.start for s in sources), max(s.end for s in sources))

    def word_at_cursor(self) -> QTextCursor:
        """As dictated, so that "$25" and "New York" are each one."""
        cursor = self.textCursor()
        start = end = cursor.position()
        if number := self._format_at(end).intProperty(_SOURCE) or self._format_at(end - 1).intProperty(_SOURCE):
            while self._format_at(start - 1).intProperty(_SOURCE) == number:
                start -= 1
            while self._format_at(end).intProperty(_SOURCE) == number:
                end += 1
            return self.span(start, end)
        cursor.select(QTextCursor.SelectionType.WordUnderCursor)
        return cursor

    def text_before(self, cursor: QTextCursor) -> str:
        return self.span(max(0, cursor.selectionStart() - 80), cursor.selectionStart()).selection().toPlainText()

    def span(self, start: int, end: int) -> QTextCursor:
        """A selection that follows its text through edits, and does not grow when more is added after it."""
        cursor = self._at(start)
        cursor.setPosition(end, _KEEP)
        cursor.setKeepPositionOnInsert(True)
        return cursor

    def select(self, span: QTextCursor) -> None:
        cursor = self.span(span.selectionStart(), span.selectionEnd())
        cursor.setKeepPositionOnInsert(False)
        self.setTextCursor(cursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        cursor = self.textCursor()
        inside = all(self._format_at(cursor.position() - back).underlineStyle().value for back in (0, 1))
        if inside and event.button() == Qt.MouseButton.LeftButton and not cursor.hasSelection():
            self.doubt_clicked.emit()

    def _at(self, position: int) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(position)
        return cursor

    def _format_at(self, position: int) -> QTextCharFormat:
        if not 0 <= position < self.document().characterCount() - 1 or self._at(position).atBlockEnd():
            return QTextCharFormat()
        return self._at(position + 1).charFormat()

    def _format_for(self, source: Source, doubtful: bool) -> QTextCharFormat:
        number, marks = next(self._numbers), QTextCharFormat()
        self._sources[number] = source
        self._sources.pop(number - _WORDS_REMEMBERED, None)
        marks.setProperty(_SOURCE, number)
        if doubtful:
            marks.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            marks.setUnderlineColor(_UNDERLINE)
        return marks

    def _type_plainly(self) -> None:
        """Typed text would otherwise inherit the source and the underline of the word before it."""
        if not self.textCursor().hasSelection() and self.currentCharFormat().hasProperty(_SOURCE):
            self.setCurrentCharFormat(QTextCharFormat())
