"""Finds in the text the phrase that a command names."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from recognizer import Word
from recognizer.text import COMMAND, text_of, verbatim, write


class Stretch(NamedTuple):
    """In characters, as Python counts them."""

    start: int
    end: int


class Phrase:
    """The last `length` spoken words of an utterance."""

    def __init__(self, words: Sequence[Word], length: int, forms: Mapping[str, str]) -> None:
        self._parts = [(part, word) for word in words for part in verbatim([word])][-length:]
        self._forms = forms

    def nearest(self, text: str, here: int) -> Stretch | None:
        """Where it stands. Failing that, "A through B" is from A to the first B after it."""
        places = self._places(text, slice(None))
        for middle, (part, _) in enumerate(self._parts):
            if part.word == "through" and not places:
                ends = self._places(text, slice(middle + 1, None))
                for first in self._places(text, slice(middle)):
                    if last := next((each for each in ends if each.start >= first.end), None):
                        places.append(Stretch(first.start, last.end))
        return min(places, key=lambda place: (abs(place.end - here), -place.start), default=None)

    def following(self, text: str, here: int) -> Stretch | None:
        """The first place where it stands after `here`, or else the nearest."""
        later = (place for place in self._places(text, slice(None)) if place.start >= here)
        return next(later, None) or self.nearest(text, here)

    def _places(self, text: str, which: slice) -> list[Stretch]:
        """As spoken, or as it would be written."""
        parts = self._parts[which]
        words = list(dict.fromkeys(word if word.word.startswith(COMMAND) else part for part, word in parts))
        spoken, written = " ".join(part.word for part, _ in parts), text_of(write(words, "and ", self._forms).pieces)
        patterns = [_pattern(each) for each in (spoken, written) if each.strip()]
        return [Stretch(*m.span()) for m in re.finditer("|".join(patterns), text, re.IGNORECASE)] if patterns else []


def _pattern(phrase: str) -> str:
    """Whole words, whatever marks stand between them."""
    words = phrase.split()
    opening, closing = r"(?<!\w)" * words[0][0].isalnum(), r"(?!\w)" * words[-1][-1].isalnum()
    return opening + r"\W+".join(map(re.escape, words)) + closing
