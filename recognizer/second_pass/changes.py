"""The changes to the proposer's reading that are worth weighing: one for each place where a rival differs."""

import difflib
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from recognizer.results import Word
from recognizer.second_pass.terms import Term, words_in
from recognizer.second_pass.tokens import tokens_of
from recognizer.text.commands import COMMAND
from recognizer.text.heard_words import STOPS
from recognizer.text.written import write

_OUT_OF_STEP = 3  # words
_LONGEST_SPLIT = 4  # terms; a longer difference is weighed only as a whole


class Change(NamedTuple):
    """`terms` in place of those from `first` up to `end`."""

    first: int
    end: int
    terms: tuple[Term, ...]

    def applied(self, reading: Sequence[Term]) -> list[Term]:
        return [*reading[: self.first], *self.terms, *reading[self.end :]]


def changes_towards(reading: Sequence[Term], rivals: Sequence[Sequence[str]], forms: Mapping[str, str]) -> list[Change]:
    """`rivals` are rows of the lexicon's names. The other ways to say the reading's numbers are changes too."""
    places = dict.fromkeys(place for rival in rivals for place in _differences(reading, rival))
    for first, end, names in list(places):
        if 1 < end - first == len(names) <= _LONGEST_SPLIT:  # perhaps only one of them is wrong
            places |= dict.fromkeys((first + n, first + n + 1, (name,)) for n, name in enumerate(names))
    changes = [change for first, end, names in places for change in _written(reading, first, end, names, forms)]
    others = [Change(n, n + 1, (term._replace(words=way),)) for n, term in enumerate(reading) for way in term.others]
    return list(dict.fromkeys(changes + others))


def ways_to_say(reading: Sequence[Term], said: Sequence[str], forms: Mapping[str, str]) -> list[list[Change]]:
    """For each place where what was `said` differs from the reading, the ways to write it there."""
    return [list(_written(reading, *place, forms)) for place in _differences(reading, said)]


def agreements(ours: Sequence[str], theirs: Sequence[str]) -> list[difflib.Match]:
    """The runs of words that two accounts of the same sound share.

    A lone word that is far out of step with the runs on both sides of it is there by chance, and is left out.
    """
    blocks = difflib.SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
    leads = [0, *(block.b - block.a for block in blocks)]
    return [
        block
        for block, before, lead, after in zip(blocks, leads, leads[1:], leads[2:], strict=False)
        if block.size > 1 or min(before, after) - _OUT_OF_STEP < lead < max(before, after) + _OUT_OF_STEP
    ]


def _differences(reading: Sequence[Term], rival: Sequence[str]) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    """Each run of terms that the rival lacks, and the words that it has there."""
    starts = [0, *itertools.accumulate(len(term.words) for term in reading)]
    blocks = agreements(words_in(reading), rival)
    partners = {ours + n: (block, theirs + n) for block, (ours, theirs, size) in enumerate(blocks) for n in range(size)}
    first = taken = 0
    for number in range(len(reading) + 1):
        if number == len(reading):
            begins = ends = len(rival)
        else:
            opening, closing = partners.get(starts[number]), partners.get(starts[number + 1] - 1)
            if not opening or not closing or opening[0] != closing[0]:
                continue
            begins, ends = opening[1], closing[1] + 1
        if first < number or taken < begins:
            yield first, number, tuple(rival[taken:begins])
        first, taken = number + 1, ends


def _written(
    reading: Sequence[Term], first: int, end: int, names: tuple[str, ...], forms: Mapping[str, str]
) -> Iterator[Change]:
    """The new words take the marks and capitals of the old, or the proposer would hold those against them."""
    old, new = reading[first:end], terms_for(names, forms)
    opens = first == 0 or reading[first - 1].mark in STOPS
    before, after = reading[max(0, first - 1) : first], reading[end : end + 1]
    if old and new:
        yield Change(first, end, _dressed(new, opens, old[-1].mark))
        if not opens and old[0].form.istitle() and new[0].form.islower():
            yield Change(first, end, _dressed(new, True, old[-1].mark))
    elif new:
        if not opens or not reading:
            yield Change(first, end, _dressed(new, opens, "" if reading else "."))
        elif after:
            lowered = after[0].rewritten(terms_for(after[0].words, forms)[0].form, after[0].mark)
            yield Change(first, end + 1, (*_dressed(new, True, ""), lowered if len(after[0].words) == 1 else after[0]))
        if before and (before[0].mark or not after):
            yield Change(
                first - 1, end, _dressed([before[0].rewritten(before[0].form, ""), *new], False, before[0].mark)
            )
        if before and opens:
            yield Change(first, end, _dressed(new, True, "."))
    elif opens and after:
        yield Change(first, end + 1, _dressed(after, True, after[0].mark))
    elif before and old[-1].mark and before[0].mark not in STOPS:
        yield Change(first - 1, end, _dressed(before, False, old[-1].mark))
    else:
        yield Change(first, end, ())


def _dressed(terms: Sequence[Term], capital: bool, mark: str) -> tuple[Term, ...]:
    terms = list(terms)
    if capital:
        terms[0] = terms[0].rewritten(terms[0].form[0].upper() + terms[0].form[1:], terms[0].mark)
    return (*terms[:-1], terms[-1].rewritten(terms[-1].form, mark))


def terms_for(names: Sequence[str], forms: Mapping[str, str]) -> list[Term]:
    """The lexicon's names as the proposer would write them in mid-sentence. It knows no commands and no snippets."""
    terms = []
    pairs: list[tuple[tuple[str, ...], str]]
    for whole, group in itertools.groupby(names, lambda name: " " in name or name.startswith(COMMAND) or name in forms):
        if whole:
            pairs = [((name,), _plainly(name, forms)) for name in group]
        else:
            pieces = write([Word(name, n, n + 1) for n, name in enumerate(group)], "and ").pieces
            pairs = [(tuple(word.word for word in piece.spoken), piece.text) for piece in pieces]
        terms += [Term(words, form, "", tokens_of(form)) for words, form in pairs]
    return terms


def _plainly(name: str, forms: Mapping[str, str]) -> str:
    return forms[name] if forms.get(name, "").lower() == name else name.removeprefix(COMMAND)
