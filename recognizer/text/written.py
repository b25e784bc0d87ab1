"""Spoken words to written text: marks and their spacing, capitals, numbers and the user's own forms."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from recognizer.results import Word
from recognizer.system import folders
from recognizer.text.commands import COMMAND, MARKS, Mark
from recognizer.text.numbers import write_number
from recognizer.text.spoken import MONTHS

_LETTER_NAMES = (
    "alpha alfa eh|bravo be bee|charlie see sea|delta dee|echo|foxtrot|golf gee|hotel age|india eye|juliet jay|"
    "kilo kay|lima el elle|mike em am|november an and in en|oscar oh owe|papa pea pee|quebec cue queue|"
    "romeo are our|sierra as es|tango tea tee|uniform you|victor vee|whiskey whisky|x-ray ex|yankee why|zulu zed zee"
)
_LETTERS = {
    name: letter
    for letter, names in zip("abcdefghijklmnopqrstuvwxyz", _LETTER_NAMES.split("|"), strict=True)
    for name in (letter, letter + ".", *names.split())
}
_FORMS = {
    "mister": "Mr.", "mr": "Mr.", "mr.": "Mr.", "missus": "Mrs.", "mrs": "Mrs.", "mrs.": "Mrs.", "ms": "Ms.",
    "i": "I", "i'm": "I'm", "i'll": "I'll", "i've": "I've", "i'd": "I'd", "ok": "OK", "tv": "TV",
}  # fmt: skip
_PHRASES = (
    "New York", "New Zealand", "New Jersey", "New Mexico", "New Orleans", "New England", "New Year",
    "United States", "United Kingdom", "United Nations", "Los Angeles", "San Francisco", "Hong Kong",
    "South Africa", "North America", "South America", "Middle East", "Great Britain", "White House",
)  # fmt: skip
# Spelling lists also give these in lower case, but they are nearly always names.
_USUALLY_NAMES = (
    "John Peter Tom Ben Bob Jack Harry Tony Mike Jimmy Billy Martin Ken Lee Jay Sally Molly Carol Ruth Maria "
    "Victor Smith China Morocco French Welsh Roman God Bible "
)
_ALSO_COMMON_WORDS = ("may", "march", "august")
_BEFORE_MONTHS = ("in", "of", "last", "next", "since", "until", "early", "late", "during", "by")
_NO_SENTENCE_END = re.compile(r"(\b(Mr|Mrs|Ms|Dr|St|[ap]\.m|[A-Z])\.|\.\.\.)$")
_SENTENCE_END = re.compile(r"(^|[.?!][\"')\]]*|\n)[ \t]*[\"(\[]?$")
_OPENING = re.compile(r"(^|[\s(\[/\\_@#$-]|(^|\s)\")$")
_LONGEST_FORM = 8  # spoken words


class Piece(NamedTuple):
    """A written word or mark, and the spoken words that it stands for."""

    space: str  # that goes before it
    text: str
    spoken: tuple[Word, ...]


def text_of(pieces: Sequence[Piece]) -> str:
    return "".join(piece.space + piece.text for piece in pieces)


def words_of(pieces: Sequence[Piece]) -> tuple[Word, ...]:
    """The written words, each with the marks that touch it."""
    words: list[Word] = []
    touching = False
    for space, text, spoken in pieces:
        if text.strip():
            word = Word(text, spoken[0].start, spoken[-1].end, min(each.confidence for each in spoken))
            if touching and words and not space:
                last = words.pop()
                word = Word(last.word + text, last.start, word.end, min(last.confidence, word.confidence))
            words.append(word)
        touching = not text.isspace()
    return tuple(words)


def verbatim(words: Sequence[Word]) -> tuple[Word, ...]:
    """The words as spoken. Those of a command or a phrase share its time equally."""
    return tuple(part for word in words for part in _parts(word))


def _parts(word: Word) -> Iterator[Word]:
    parts = word.word.removeprefix(COMMAND).split()
    each = (word.end - word.start) / len(parts)
    for number, part in enumerate(parts):
        start, end = (round(word.start + each * edge, 2) for edge in (number, number + 1))
        yield Word(part, start, end, word.confidence)


@functools.cache
def _capitals() -> dict[str, str]:
    names = [
        *(folders.RESOURCES / "capitals.txt").read_text("utf-8").split(),
        *_USUALLY_NAMES.split(),
        *_PHRASES,
        *map(str.title, MONTHS),
    ]
    return {name.lower(): name for name in names if name.lower() not in _ALSO_COMMON_WORDS} | _FORMS


@dataclass(frozen=True)
class Modes:
    """What one utterance leaves for the next."""

    numbers: bool = False
    case: str = ""  # the command that sets the next word's case
    joined: bool = False


class Written(NamedTuple):
    pieces: list[Piece]
    modes: Modes
    erase: int = 0  # characters at the end of the earlier text, which the pieces replace


def write(
    words: Sequence[Word], before: str = "", forms: Mapping[str, str] | None = None, modes: Modes | None = None
) -> Written:
    """`before` is the text that the words will follow. `forms` has the user's spellings, by spoken form."""
    writer = _Writer(before, forms or {}, modes or Modes())
    queue = [part for word in words for part in ([word] if word.word.startswith(COMMAND) else _parts(word))]
    position = 0
    while position < len(queue):
        position += writer.take(queue[position : position + 40], queue[position - 1].word if position else "")
    return Written(writer.pieces, writer.modes)


class _Writer:
    def __init__(self, before: str, forms: Mapping[str, str], modes: Modes) -> None:
        self.pieces: list[Piece] = []
        self.modes = modes
        self._before, self._forms = before[-40:], forms

    def take(self, words: list[Word], last: str) -> int:
        """Write what the words start with, and return how many of them that took."""
        names = [word.word for word in words]
        name = names[0].removeprefix(COMMAND)
        if name == names[0]:
            text, length, as_given = self._written_form(names, last)
            self._add_word(text, words[:length], as_given)
            return length
        if name in MARKS:
            self._add_mark(MARKS[name], words[0])
        elif name == "literal":
            for word in verbatim(words[1:2] or words[:1]):
                self._add_word(word.word, [word])
            return 2
        elif name == "spell that":
            return self._spell(words)
        elif name.startswith("numbers mode"):
            self.modes = replace(self.modes, numbers=name.endswith("on"))
        elif name == "no space":
            self.modes = replace(self.modes, joined=True)
        elif name == "cap" and len(words) == 1 and self.pieces:
            self._add_word(name, words)
        else:
            self.modes = replace(self.modes, case=name)
        return 1

    def _written_form(self, names: list[str], last: str) -> tuple[str, int, bool]:
        for length in range(min(len(names), _LONGEST_FORM), 0, -1):
            if form := self._forms.get(" ".join(names[:length])):
                return form, length, form != form.lower()
        if number := write_number(names, last, self.modes.numbers):
            return number.text, number.length, False
        name, capitals = names[0], _capitals()
        if len(names) > 1 and (phrase := capitals.get(" ".join(names[:2]))):
            return phrase, 2, False
        if re.fullmatch(r"[a-z]\.", name):
            length = next((n for n, each in enumerate(names) if not re.fullmatch(r"[a-z]\.", each)), len(names))
            return "".join(each[0] for each in names[:length]).upper(), length, False
        if name in _ALSO_COMMON_WORDS and last in _BEFORE_MONTHS:
            return name.title(), 1, False
        if (
            name not in capitals
            and name.endswith("'s")
            and (owner := self._forms.get(name[:-2]) or capitals.get(name[:-2]))
        ):
            return owner + "'s", 1, False
        titled = last in ("mister", "mr", "mr.", "missus", "mrs", "mrs.", "ms") and name not in ("and", "or")
        return capitals.get(name, name.capitalize() if titled else name), 1, False

    def _spell(self, words: list[Word]) -> int:
        length, letters = 1, ""
        for word in words[1:]:
            if word.word != COMMAND + "cap" and word.word not in _LETTERS:
                break
            letter = _LETTERS.get(word.word, "")
            letters += letter.upper() if words[length - 1].word == COMMAND + "cap" else letter
            length += 1
        if letters and self.pieces and self.pieces[-1].text[-1:].isalpha():
            space, text, spoken = self.pieces.pop()
            letters = letters[0].upper() + letters[1:] if text[0].isupper() else letters
            self.pieces.append(Piece(space, letters, (*spoken, *words[:length])))
        elif letters:
            self._add_word(letters, words[:length])
        return length

    def _so_far(self) -> str:
        return self._before * (len(self.pieces) <= 8) + text_of(self.pieces[-8:])

    def _space(self) -> str:
        return "" if self.modes.joined or _OPENING.search(self._so_far()) else " "

    def _starts_sentence(self) -> bool:
        if self.pieces and self.pieces[-1].text in (".", ""):  # said, so not just the end of an abbreviation
            return True
        so_far = self._so_far()
        return bool(_SENTENCE_END.search(so_far)) and not _NO_SENTENCE_END.search(so_far.rstrip(" "))

    def _add_word(self, text: str, spoken: Sequence[Word], as_given: bool = False) -> None:
        case = self.modes.case
        if case in ("all caps", "no caps"):
            text = text.upper() if case == "all caps" else text.lower()
        elif case or (self._starts_sentence() and not as_given and not self.modes.joined):
            text = text[0].upper() + text[1:]
        self.pieces.append(Piece(self._space(), text, tuple(spoken)))
        self.modes = Modes(self.modes.numbers)

    def _add_mark(self, mark: Mark, word: Word) -> None:
        so_far = self._so_far()
        text = "" if mark.text == "." and so_far.endswith(".m.") else mark.text
        self.pieces.append(Piece(self._space() if mark.space_before else "", text, (word,)))
        self.modes = replace(self.modes, joined=not mark.space_after and not _OPENING.search(self._so_far()))
