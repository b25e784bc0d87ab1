"""Divides timed words into subtitle cues, and each cue into lines.

A sentence is divided where the total cost is least, as Knuth and Plass (1981) divide a paragraph into lines.
"""

import itertools
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from recognizer import Word
from recognizer.units import Seconds

LINE = 42  # characters; a cue has one line or two

_LONGEST: Seconds = 7.0
_PAUSE: Seconds = 0.7  # as good a place to divide as a comma
_LONG_PAUSE: Seconds = 2.0  # no cue is left on the screen through one

# The costs, in the units of `_cost_of_break`, where an ordinary space is 10.
_EACH_CUE, _FULL_CUE, _PAUSE_WITHIN, _LONE_WORD = 8, 6, 20, 100
_LINE_BREAK_SHARE = 0.5  # of what the same break would cost between cues
_UNEVEN_LINES = 0.3  # for each character by which they differ

_CLOSERS = r"""["'”’»)\]]*"""
_SENTENCE_END = re.compile(rf"[.?!…]{_CLOSERS}( [\[(*].*[\])*])?$")
_ABBREVIATION = re.compile(r"(^|\W)(Mrs?|Ms|Dr|St|Prof|Rev|Capt|Col|Gen|Lt|Sgt|Mt|vs|e\.g|i\.e|[A-HJ-Z])\.$")
_MAY_GO_ON = re.compile(r"""(\.\.\.|…|\.\w\.|\b(etc|Inc|Ltd|Jr|Sr|No|approx)\.|[?!]["'”’»)])$""")
_CLAUSE_END = re.compile(rf"([,;:.?!…—–)]|--){_CLOSERS}$")
_NEXT_SPEAKER = re.compile(rf"(?<=[.?!…]){_CLOSERS} (?=[-–—] ?\w|>>|[A-Z][A-Z ]*:)")
_STARTS_CLAUSE = {
    "and", "but", "or", "so", "because", "although", "though", "while", "when", "where", "which", "who", "that", "if",
    "unless", "until", "before", "after", "since",
}  # fmt: skip
_LEANS_FORWARD = _STARTS_CLAUSE | {
    "a", "an", "the", "my", "your", "his", "its", "our", "their", "of", "to", "in", "on", "at", "for", "with", "from",
    "by", "into", "as", "i", "we", "he", "she", "they",
}  # fmt: skip


class Cue(NamedTuple):
    start: Seconds
    end: Seconds
    lines: list[str]


def cues_of(words: Sequence[Word], keep_whole: bool = False) -> Iterator[Cue]:
    """With `keep_whole`, the words are someone's own cue, which is divided only if it does not fit."""
    words = [part for word in words for part in _parts(word)]
    whole = keep_whole and words and _fits(_text(words))
    for cue in [words] if whole else (cue for run in _runs(words) for cue in _cheapest_division(run)):
        yield Cue(cue[0].start, cue[-1].end, _lines(_text(cue)))


def _text(words: Iterable[Word]) -> str:
    return " ".join(word.word for word in words)


def _fits(text: str) -> bool:
    return len(text) <= LINE or len(text) - LINE - 1 <= text.rfind(" ", 0, LINE + 1) > 0


def _parts(word: Word) -> Iterator[Word]:
    """A snippet or an address that is longer than a line shares its time among its parts."""
    text = " ".join(word.word.split())
    parts = [text] if 0 < len(text) <= LINE else [part for each in text.split() for part in textwrap.wrap(each, LINE)]
    edges = [0, *itertools.accumulate(map(len, parts))]
    for part, span in zip(parts, itertools.pairwise(edges), strict=True):
        start, end = (word.start + (word.end - word.start) * edge / edges[-1] for edge in span)
        yield Word(part, start, end)


def _runs(words: Sequence[Word]) -> Iterator[Sequence[Word]]:
    """The stretches between the ends of sentences and long pauses."""
    first = 0
    for number, (word, following) in enumerate(itertools.pairwise(words), 1):
        if following.start - word.end > _LONG_PAUSE or _ends_sentence(word.word, following.word):
            yield words[first:number]
            first = number
    if words:
        yield words[first:]


def _ends_sentence(word: str, following: str) -> bool:
    if not _SENTENCE_END.search(word) or _ABBREVIATION.search(word):
        return False
    return not (_MAY_GO_ON.search(word) and (following[0].islower() or following[0].isdigit()))


def _cost_of_break(before: str, after: str) -> float:
    if _ABBREVIATION.search(before):
        return 50
    if before.lower() in _LEANS_FORWARD or not any(map(str.isalnum, after)):
        return 20
    if _CLAUSE_END.search(before):
        return 0
    return 5 if after.lower() in _STARTS_CLAUSE else 8 if after.lower() in _LEANS_FORWARD else 10


def _cheapest_division(words: Sequence[Word]) -> list[Sequence[Word]]:
    """best[end] = the least, over each `first`, of best[first] + a break at `first` + a cue from there to `end`."""
    pairs = list(itertools.pairwise(words))
    pauses = [False, *(after.start - before.end > _PAUSE for before, after in pairs)]
    breaks = [0.0, *(_cost_of_break(before.word, after.word) for before, after in pairs)]
    columns = [0, *itertools.accumulate(len(word.word) + 1 for word in words)]

    def cost_of_lines(first: int, end: int) -> float:
        if columns[end] - columns[first] <= LINE + 1:
            return 0
        costs = (
            breaks[split] + _LONE_WORD * (split in (first + 1, end - 1))
            for split in range(first + 1, end)
            if max(columns[split] - columns[first], columns[end] - columns[split]) <= LINE + 1
        )
        return _LINE_BREAK_SHARE * min(costs, default=_LONE_WORD)

    best = [(0.0, 0)]
    for end in range(1, len(words) + 1):
        choices, text, within = [], "", 0
        for first in reversed(range(end)):
            text = f"{words[first].word} {text}".rstrip()
            if first < end - 1 and (not _fits(text) or words[end - 1].end - words[first].start > _LONGEST):
                break
            cue = _EACH_CUE + _FULL_CUE * (len(text) / (2 * LINE)) ** 2 + within + _LONE_WORD * (first == end - 1)
            cue += cost_of_lines(first, end)
            choices.append((best[first][0] + (0 if pauses[first] else breaks[first]) + cue, first))
            within += _PAUSE_WITHIN * pauses[first]
        best.append(min(choices))
    edges = [len(words)]
    while edges[-1]:
        edges.append(best[edges[-1]][1])
    return [words[first:end] for first, end in itertools.pairwise(reversed(edges))]


def _lines(text: str) -> list[str]:
    turn = _NEXT_SPEAKER.search(text)
    if turn and max(turn.end() - 1, len(text) - turn.end()) <= LINE:
        return [text[: turn.end() - 1], text[turn.end() :]]
    if len(text) <= LINE:
        return [text]
    words, choices = text.split(), []
    for number in range(1, len(words)):
        upper, lower = " ".join(words[:number]), " ".join(words[number:])
        if max(len(upper), len(lower)) <= LINE:
            cost = _cost_of_break(words[number - 1], words[number]) + _UNEVEN_LINES * abs(len(upper) - len(lower))
            choices.append((cost + _LONE_WORD * (number in (1, len(words) - 1)), [upper, lower]))
    return min(choices)[1]
