"""Spoken words to written text: marks and their spacing, capitals, numbers and the user's own forms.

A pause changes nothing. Each utterance is written together with the last words of the one before, and where that
changes how those were written ("20", then "five dollars"), the caller is told how much to erase.
"""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from recognizer.results import Word
from recognizer.text.commands import COMMAND, MARKS, Mark
from recognizer.text.heard_words import GOES_ON, STOPS, UNSPOKEN, Formed, is_unspoken, parts_of, verbatim
from recognizer.text.letters import RESPELL, SPELL, Spelt, read_spelling
from recognizer.text.names import write_address, write_name
from recognizer.text.numbers import Found, write_number
from recognizer.text.numerals import CARDINALS, OPENERS

_NO_SENTENCE_END = re.compile(r"(\b(Mr|Mrs|Ms|Dr|St|[ap]\.m|[A-Z])\.|\.\.\.)$")
_SENTENCE_END = re.compile(r"(^|[.?!][\"')\]]*|\n)[ \t]*[\"(\[]?$|, \"$")
_OPENING = re.compile(r"(^|[\s(\[/\\_@-]|(^|\s)[\"#$])$")
_BROKEN_DECIMAL = re.compile(rf"(?<!\bat )\b({'|'.join(CARDINALS)}) point {UNSPOKEN},$")
_SPEECH_VERBS = {"said", "asked", "replied", "shouted", "cried", "says", "asks"}
_AFTER_APOSTROPHES = ("s", "s.", "t", "t.", "d", "d.", "m", "m.")
_VERBS_BEFORE = {
    "slash": ("the", "our", "their", "your", "its", "his", "her", "prices", "costs"),
    "dash": ("off", "of"),
}
_BEFORE_A_CAP = (["a"], ["the"], ["his"], ["her"], ["my"], ["your"], ["baseball"], ["market"], ["price"], ["bottle"])
_BEFORE_A_VERB = (["you"], ["to"], ["i"], ["we"], ["they"], ["can't"], ["cannot"])
_RUNS_ON = 0.3  # seconds between two words
_LONGEST_FORM = 8  # spoken words
_MAY_END_SENTENCES = {COMMAND + name for name, mark in MARKS.items() if mark.text in (")", "]", "%")}
_AHEAD, _BEHIND = 40, 6  # words that a rule may look at
_REWRITTEN = 12  # words of the utterance before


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


class _Tail(NamedTuple):
    """The last words that were written, and all that is needed to write them again."""

    words: list[Word]
    pieces: list[Piece]
    before: str
    history: list[str]
    modes: "Modes"


@dataclass(frozen=True)
class Modes:
    """What one utterance leaves for the next."""

    numbers: bool = False
    case: str = ""  # the command that sets the next word's case
    joined: bool = False
    tail: _Tail | None = None

    def settled(self) -> "Modes":
        """For a caller who cannot erase: the earlier text is then only continued."""
        return replace(self, tail=self.tail and self.tail._replace(words=[]))


class Written(NamedTuple):
    pieces: list[Piece]
    modes: Modes
    erase: int = 0  # characters at the end of the earlier text, which the pieces replace


def write(
    words: Sequence[Word], before: str = "", forms: Mapping[str, str] | None = None, modes: Modes | None = None
) -> Written:
    """`before` is the text that the words will follow. `forms` has the user's spellings, by spoken form."""
    modes, forms = modes or Modes(), forms or {}
    queue = [
        part for word in words for part in (parts_of(word) if " " in word.word and word.word[0] != COMMAND else [word])
    ]
    tail = modes.tail if modes.tail and before.endswith(text_of(modes.tail.pieces)[-len(before) :]) and before else None
    if not tail:  # a mark for the words before is of no use if they are gone
        queue = list(itertools.dropwhile(is_unspoken, queue))
    if not tail or not tail.words:
        writer = _Writer(before, forms, modes, [], tail.pieces[-1] if tail and tail.pieces else None)
        return Written(writer.pieces, writer.write(_with_marks_resolved(queue)))
    writer = _Writer(tail.before, forms, tail.modes, tail.history, None)
    after = writer.write(_with_marks_resolved(_across_the_pause(tail.words, queue)))
    same = next(
        (n for n, pair in enumerate(zip(tail.pieces, writer.pieces, strict=False)) if pair[0][:2] != pair[1][:2]), None
    )
    same = min(len(tail.pieces), len(writer.pieces)) if same is None else same
    return Written(writer.pieces[same:], after, len(text_of(tail.pieces[same:])))


def _across_the_pause(earlier: list[Word], later: list[Word]) -> list[Word]:
    """The proposer heard the two sides apart, so its forms say nothing of a number that may span them."""
    last = max((n for n, word in enumerate(earlier) if isinstance(word, Formed)), default=len(earlier))
    first = next((n for n, word in enumerate(later) if not is_unspoken(word)), len(later))
    words = [*earlier, *later]
    for number in last, len(earlier) + first:
        word = words[number] if number < len(words) else None
        touches = number >= len(earlier) or all(map(is_unspoken, earlier[number + getattr(word, "length", 1) :]))
        if isinstance(word, Formed) and word.word in OPENERS and touches:
            words[number] = Word(word.word, word.start, word.end, word.confidence)
    return words


def _with_marks_resolved(words: list[Word]) -> list[Word]:
    """A spoken mark takes the place of an unspoken one on either side. Only a stop may stand before a new line."""
    kept: list[Word] = []
    for word in words:
        last = kept[-1].word if kept else ""
        if is_unspoken(word) and (last.startswith(COMMAND) and last not in _MAY_END_SENTENCES):
            continue
        mark = MARKS.get(word.word[1:]) if word.word.startswith(COMMAND) else None
        keeps_stop = mark and (mark.text.isspace() or mark.space_before) and last[1:] in STOPS
        if (
            kept
            and is_unspoken(kept[-1])
            and (is_unspoken(word) or (mark and not keeps_stop) or word.word == RESPELL or isinstance(word, Spelt))
        ):
            kept.pop()
        if word.word in CARDINALS and _BROKEN_DECIMAL.search(" ".join(each.word for each in kept[-4:])):
            kept.pop()
        if word.word != GOES_ON:
            kept.append(word)
    return kept


class _Writer:
    def __init__(
        self, before: str, forms: Mapping[str, str], modes: Modes, history: list[str], last: Piece | None
    ) -> None:
        """`last` is the piece with which `before` ends, if that is known."""
        self.pieces: list[Piece] = []
        self._modes, self._history = replace(modes, tail=None), list(history)
        self._before, self._forms, self._last = before[-40:], forms, last

    def write(self, words: list[Word]) -> Modes:
        position, start = 0, (0, 0, self._so_far(), list(self._history), self._modes)
        while position < len(words):
            if position <= len(words) - _REWRITTEN and not words[position].word.startswith((COMMAND, UNSPOKEN)):
                start = position, len(self.pieces), self._so_far(), self._history[-_BEHIND:], self._modes
            ahead = words[position : position + _AHEAD]
            taken = self._take(ahead)
            said = ["literal"] if ahead[0].word == COMMAND + "literal" else map(_name, ahead[:taken])
            self._history = [*self._history, *said][-_BEHIND:]
            position += taken
        first, piece, before, history, modes = start
        return replace(self._modes, tail=_Tail(words[first:], self.pieces[piece:], before, history, modes))

    def _take(self, words: list[Word]) -> int:
        """Write what the words start with, and return how many of them that took."""
        if is_unspoken(words[0]):
            if self._so_far().rstrip(" ")[-1:] not in ("", "\n", "?", "!", ",") and not self._starts_sentence():
                self._add_mark(Mark(words[0].word[1:], False, True, 0.0), words[0])
            return 1
        name, following = words[0].word.removeprefix(COMMAND), [word.word for word in words[1:2]]
        if name == words[0].word:
            (text, length), as_given = self._written_form(words)
            quoting = re.search(r'[?!]"$', self._so_far()) and _SPEECH_VERBS.intersection(w.word for w in words[:3])
            self._add_word(text, words[:length], as_given or bool(quoting))
            return length
        if following and following[0] in _VERBS_BEFORE.get(name, ()):
            self._add_word(name, words[:1])
        elif name in MARKS:
            self._add_mark(self._spaced(MARKS[name], following[0] if following else ""), words[0])
        elif name == "literal":
            for word in verbatim(words[1:2] or words[:1]):
                self._add_word(word.word, [word])
            return 2
        elif words[0].word in (RESPELL, SPELL):
            return self._spell(words)
        elif name.startswith("numbers mode"):
            self._modes = replace(self._modes, numbers=name.endswith("on"))
        elif name == "no space":
            self._modes = replace(self._modes, joined=True)
        elif name == "cap" and len(words) == 1 and self._history[-1:] in _BEFORE_A_CAP:
            self._add_word(name, words)
        else:
            self._modes = replace(self._modes, case=name)
        return 1

    def _written_form(self, words: list[Word]) -> tuple[Found, bool]:
        """And whether its case is to be left as it is."""
        names, first = list(map(_name, words)), words[0]
        for length in range(min(len(names), _LONGEST_FORM), 0, -1):
            if form := self._forms.get(" ".join(names[:length])):
                return Found(form, length), form != form.lower()
        if address := write_address([word.word for word in words], self._history):
            return address, True
        proposed = Found(first.form, first.length) if isinstance(first, Formed) else None
        if proposed and any(name in self._forms or name[0] == COMMAND for name in names[: proposed.length]):
            proposed = None
        if number := self._number(words, names, proposed):
            return number, False
        name = write_name(names, self._history, self._forms)
        if proposed and proposed.length >= name.length and not (proposed.text[0].isdigit() and names[0] not in OPENERS):
            return proposed, not proposed.text[1:].islower() and proposed.text[0].islower()
        return name, False

    def _number(self, words: list[Word], names: list[str], proposed: Found | None) -> Found | None:
        """Unless the proposer made it part of a longer word, such as "3D" or "one-month"."""
        if proposed and len(proposed.text) > 1 and proposed.text.isdigit():
            second = words[proposed.length : proposed.length + 1]
            if any(isinstance(word, Formed) and word.form.isdigit() for word in second):
                names = [*names[: proposed.length], "|"]  # it heard two numbers
        always = self._modes.numbers or self._so_far().endswith(("$", "#"))
        number = write_number(names, self._history, always, proposed)
        longer = number and proposed and proposed.length > number.length and re.search(r"[A-Z]|[a-z]{3}", proposed.text)
        return None if longer else number

    def _spaced(self, mark: Mark, following: str) -> Mark:
        """A colon within a time has no space after it; the apostrophe of a plural has."""
        last = self._so_far()[-1:]
        if mark.text == ":" and last.isdigit() and following in OPENERS and self._modes.numbers:
            return mark._replace(space_after=False)
        if mark.text == "'" and last == "s" and following not in _AFTER_APOSTROPHES:
            return mark._replace(space_after=True)
        return mark

    def _spell(self, words: list[Word]) -> int:
        letters, length = read_spelling(words[1:])
        length += 1
        if letters and words[0].word == RESPELL and self.pieces and self.pieces[-1].text[-1:].isalnum():
            space, text, spoken = self.pieces.pop()
            letters = letters[0].upper() + letters[1:] if text[0].isupper() else letters
            self.pieces.append(Piece(space, letters, (*spoken, *words[:length])))
        elif letters:
            self._add_word(letters, words[:length])
        elif self._history[-1:] in _BEFORE_A_VERB or (words[1:] and _runs_on(*words[:2])):
            for word in verbatim(words[:1]):
                self._add_word(word.word, [word])
        return length

    def _so_far(self) -> str:
        return (self._before * (len(self.pieces) <= 8) + text_of(self.pieces[-8:]))[-40:]

    def _space(self) -> str:
        return "" if self._modes.joined or _OPENING.search(self._so_far()) else " "

    def _starts_sentence(self) -> bool:
        last = self.pieces[-1] if self.pieces else self._last
        if last and last.text in (".", ""):  # a mark, so not just the end of an abbreviation
            return True
        so_far = self._so_far()
        return self._history[-1:] == ["."] or (
            bool(_SENTENCE_END.search(so_far)) and not _NO_SENTENCE_END.search(so_far.rstrip(" "))
        )

    def _add_word(self, text: str, spoken: Sequence[Word], as_given: bool = False) -> None:
        case = self._modes.case
        if case in ("all caps", "no caps"):
            text = text.upper() if case == "all caps" else text.lower()
        elif case or (self._starts_sentence() and not as_given and not self._modes.joined):
            text = text[0].upper() + text[1:]
        self.pieces.append(Piece(self._space(), text, tuple(spoken)))
        self._modes = Modes(self._modes.numbers)

    def _add_mark(self, mark: Mark, word: Word) -> None:
        closed = (
            not self.pieces and self._last and is_unspoken(self._last.spoken[0]) and self._last.text in (mark.text, "?")
        )
        said_twice = mark.text in STOPS and closed
        text = "" if said_twice or (mark.text == "." and re.search(r"[a-z]\.$", self._so_far())) else mark.text
        self.pieces.append(Piece(self._space() if mark.space_before else "", text, (word,)))
        self._modes = replace(self._modes, joined=not mark.space_after and not _OPENING.search(self._so_far()))


def _runs_on(word: Word, following: Word) -> bool:
    return following.start - word.end < _RUNS_ON and not following.word.startswith((COMMAND, UNSPOKEN))


def _name(word: Word) -> str:
    """As the rules see it. An unspoken mark and a spoken comma or stop are their own text."""
    mark = MARKS.get(word.word[1:]) if word.word.startswith(COMMAND) else None
    return word.word[1:] if is_unspoken(word) else mark.text if mark and mark.text in (",", ".") else word.word
