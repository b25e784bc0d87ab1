"""From the chosen terms to words with times, confidences, written forms and unspoken marks."""

import math
from collections.abc import Iterator

from recognizer.language.english import FILLERS
from recognizer.lattice.graph import Lattice
from recognizer.results import Word
from recognizer.second_pass.choice import Choice
from recognizer.second_pass.judge import Timed
from recognizer.second_pass.terms import Term, words_in
from recognizer.second_pass.tokens import text_from
from recognizer.text.commands import COMMAND, MARKS
from recognizer.text.heard_words import STOPS, Formed, unspoken
from recognizer.units import Nats, Seconds, time_at

# A logistic regression on whether the word was right: a constant, and its log odds in the lattice and to the proposer.
_CONFIDENCE = (1.2, 0.28, 0.51)
_SUREST = 0.999


def words_of(choice: Choice, times: list[Timed], lattice: Lattice, start: Seconds) -> list[Word]:
    names = [name for term in choice.chosen for name in term.words]
    shares = lattice.shares_of(names, [(each.start + each.end) // 2 for each in times])
    chances = [chance for term, chance in zip(choice.chosen, choice.chances, strict=True) for _ in term.words]
    plain = (
        Word(name, time_at(start, timed.start), time_at(start, timed.end), confidence(share, chance))
        for name, timed, share, chance in zip(names, times, shares, chances, strict=True)
    )
    return list(_dressed(choice.chosen, plain, lattice))


def is_filler(term: Term) -> bool:
    return len(term.words) == 1 and term.words[0] in FILLERS and not term.form[1:].isupper()


def confidence(share: float, chance: Nats) -> float:
    evidence = 1.0, _log_odds(share), _log_odds(math.exp(chance))
    return round(1 / (1 + math.exp(-sum(a * b for a, b in zip(_CONFIDENCE, evidence, strict=True)))), 3)


def _log_odds(share: float) -> float:
    share = min(max(share, 1 - _SUREST), _SUREST)
    return math.log(share / (1 - share))


def _dressed(terms: list[Term], words: Iterator[Word], lattice: Lattice) -> Iterator[Word]:
    # Someone who says marks would say commas too.
    says_marks = any(
        MARKS[name[1:]].text in ",.;:?!" for name in words_in(terms) if name[0] == COMMAND and name[1:] in MARKS
    )
    unwanted = ("", ",") if says_marks else ("",)
    shouted = len(terms) > 3 and all(term.form == term.form.upper() for term in terms)
    opens = True
    for term in terms:
        first, *rest = (next(words) for _ in term.words)
        if is_filler(term):
            continue
        form, said = term.form.lower() if shouted else term.form, " ".join(term.words)
        # A capital says nothing of a word that opens a sentence or a quotation, unless the word is unknown.
        quoted = text_from(term.tokens).lstrip().startswith(('"', "“"))
        if (opens or quoted) and form[1:] == form[1:].lower() and lattice.lexicon.entries_named(first.word):
            form = form.lower()
        if form != said and not first.word.startswith(COMMAND) and " " not in first.word:
            first = Formed(first.word, first.start, first.end, first.confidence, form, len(term.words))
        yield from (first, *rest)
        if term.mark not in unwanted:
            yield unspoken(term.mark, (rest or [first])[-1])
        opens = term.mark in (*STOPS, ":") or term.words[-1].startswith(COMMAND)
