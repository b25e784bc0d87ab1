"""The sentence to read, whose words light up as they are heard."""

import html
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from app.colours import colours
from app.widgets import Card, column, enlarged, holding
from recognizer.text import spoken_sentences

_LONG = 110  # characters, from which the letters are smaller


def places_heard(text: str, heard: Sequence[str]) -> set[int]:
    """The places in `text.split()` of the words that were heard, in their order."""
    wanted = [
        (word, place) for place, chunk in enumerate(text.split()) for each in spoken_sentences(chunk) for word in each
    ]
    places, reached, used = set[int](), 0, 0
    matcher = SequenceMatcher(None, [word for word, _ in wanted], heard, autojunk=False)
    for start, at, length in matcher.get_matching_blocks():
        # One word alone, further on than the reader can have come, is chance.
        if length > 1 or (length and start - reached <= at - used + 1):
            places.update(place for _, place in wanted[start : start + length])
            reached, used = start + length, at + length
    return places


class PromptCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self.lit = 0  # how many of the words
        self.failed: Collection[int] = ()
        self._text, self._label = "", QLabel(wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter)
        self._label.setTextFormat(Qt.TextFormat.RichText)
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._points = enlarged(self._label, 1.9).font().pointSizeF()
        self.setMinimumHeight(140)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        holding(self, column(self._label), 16)

    def text(self) -> str:
        return self._text

    def show_text(self, text: str) -> None:
        self._text = text
        self._label.setAccessibleName(text)
        self._draw(0, ())

    def light(self, heard: Sequence[str]) -> None:
        """As far as the reader has come, so that a misheard word leaves no gap."""
        self._draw(max(places_heard(self._text, heard), default=-1) + 1, ())

    def mark(self, failed: Collection[int]) -> None:
        self._draw(0, failed)

    def _draw(self, lit: int, failed: Collection[int]) -> None:
        self.lit, self.failed, c, words = lit, failed, colours(), []
        for place, word in enumerate(self._text.split()):
            style = f"color: {c.accent}; background: {c.accent_wash}" if place < lit else ""
            if place in failed:
                style = f"color: {c.bad}; background: {c.warning_wash}; text-decoration: underline"
            space = f'<span style="{style if place + 1 < lit else ""}"> </span>'
            words.append(f'<span style="{style}">{html.escape(word)}</span>{space}')
        points = self._points * (0.8 if len(self._text) > _LONG else 1)
        self._label.setText(f'<div style="font-size: {points:.0f}pt">{"".join(words)}</div>')
