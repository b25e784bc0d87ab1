"""What the second pass did with an utterance, and what it would have thought of other words."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from recognizer.lattice.graph import Lattice
from recognizer.pipeline.engine import Engine
from recognizer.pipeline.utterance import second_pass
from recognizer.search.history import FoundWord
from recognizer.second_pass.changes import Change, ways_to_say
from recognizer.second_pass.choice import Choice, Gains, Place, Weights
from recognizer.second_pass.commands import clear_commands, hushed
from recognizer.second_pass.judge import Judge
from recognizer.second_pass.proposer import Proposer
from recognizer.second_pass.terms import Term, terms_of, words_in
from recognizer.second_pass.tokens import END, tokens_of
from recognizer.second_pass.wording import is_filler
from recognizer.signal.encoder import Passage, encode
from recognizer.text.commands import COMMAND
from recognizer.units import Floats, Frames


class Label(NamedTuple):
    text: str
    start: Frames
    end: Frames


class Details(NamedTuple):
    weights: Weights
    proposed: tuple[Label, ...]  # aligned; none if they cannot be
    chosen: tuple[Label, ...]
    hushed: tuple[FoundWord, ...]  # spoken marks and commands, which the proposer did not hear
    dismissed: tuple[Place, ...]  # the first pass's changes that were too poor to put to the proposer, weighed again


class SecondOpinion(NamedTuple):
    proposed: str  # the proposer's reading, as it wrote it
    chosen: str  # likewise, with the changes made
    words: tuple[str, ...]  # those chosen, as spoken
    places: tuple[Place, ...]
    details: Details | None = None  # which a trace from an earlier release lacks


def second_opinion(
    engine: Engine, samples: Floats, passage: Passage, scores: Floats, lattice: Lattice, best: list[FoundWord]
) -> SecondOpinion:
    _, choice, _ = second_pass(engine, samples, passage, scores, lattice, best)
    terms = [term for term in choice.chosen if not is_filler(term)]
    spoken = " ".join(word.removeprefix(COMMAND) for word in words_in(terms))
    judge = engine.judge(scores)
    proposed, chosen = _Reading(judge, choice.proposed), _Reading(judge, choice.chosen)
    dismissed = _dismissed(engine, proposed, choice, [engine.lexicon.name(word.entry) for word in best])
    written = tuple(label for label, term in zip(chosen.labels, choice.chosen, strict=False) if not is_filler(term))
    details = Details(engine.weights, proposed.labels, written, tuple(clear_commands(lattice, best)), dismissed)
    return SecondOpinion(_text(choice.proposed), _text(terms), tuple(spoken.split()), tuple(choice.places), details)


def proposer_for(samples: Floats, passage: Passage, marks: Sequence[FoundWord]) -> Proposer:
    """It hears what it heard in dictation: a pause in place of each spoken mark."""
    return Proposer(encode(hushed(samples, list(marks))) if marks else passage)


def weigh_what_was_said(
    engine: Engine, scores: Floats, proposer: Proposer, marks: Sequence[FoundWord], opinion: SecondOpinion,
    said: list[str],
) -> list[tuple[Place, list[str]]]:  # fmt: skip
    """Each place where what was said differs from the final text, with what it would have gained, and its words."""
    judge = engine.judge(scores)
    final = _Reading(judge, terms_of(tokens_of(opinion.chosen), opinion.words))
    unheard = {
        term.words
        for term, (_, start, end) in zip(final.terms, final.labels, strict=False)
        if any(mark.start <= (start + end) / 2 < mark.end for mark in marks)
    }

    def chance(terms: list[Term]) -> float:
        tokens = (token for term in terms if term.words not in unheard for token in term.tokens)
        return proposer.chances([(*tokens, END)])[0]

    base, places = chance(final.terms), []
    for ways in ways_to_say(final.terms, said, engine.forms):
        weighed = [final.weigh(way, chance(way.applied(final.terms)) - base) for way in ways]
        places.append((_best(weighed, engine.weights), words_in(ways[0].terms)))
    return places


class _Reading:
    """A row of terms, against which changes are weighed over the whole utterance."""

    def __init__(self, judge: Judge, terms: list[Term]) -> None:
        self.terms, self._judge = terms, judge
        times, edges = judge.times(terms), [0, *itertools.accumulate(len(term.words) for term in terms)]
        self.labels = tuple(
            Label(term.text, times[min(first, end - 1)].start, times[end - 1].end)
            for term, (first, end) in zip(terms, itertools.pairwise(edges), strict=True)
            if times
        )

    def weigh(self, change: Change, proposer: float = 0.0) -> Place:
        judge, changed = self._judge, change.applied(self.terms)
        sound, before = (judge.acoustic(terms, 0, judge.length) for terms in (changed, self.terms))
        gains = Gains(
            sound - before,
            judge.language(changed) - judge.language(self.terms),
            proposer,
            len(words_in(changed)) - len(words_in(self.terms)),
        )
        starts = [label.start for label in self.labels] + [self.labels[-1].end if self.labels else 0]
        start, end = (starts[min(term, len(starts) - 1)] for term in change[:2])
        return Place(start, max(end, start + 1), *self.texts(change), gains, False)

    def texts(self, change: Change) -> tuple[str, str]:
        old = self.terms[change.first : change.end]
        return " ".join(term.form for term in old), " ".join(term.form for term in change.terms)


def _dismissed(engine: Engine, proposed: _Reading, choice: Choice, heard: list[str]) -> tuple[Place, ...]:
    weighed = {(place.proposed, place.rival) for place in choice.places}
    return tuple(
        _best([proposed.weigh(way) for way in ways], engine.weights)
        for ways in ways_to_say(proposed.terms, heard, engine.forms)
        if ways and weighed.isdisjoint(map(proposed.texts, ways))
    )


def _best(places: list[Place], weights: Weights) -> Place:
    return max(places, key=lambda place: place.gains.total(weights))


def _text(terms: list[Term]) -> str:
    return " ".join(term.text for term in terms)
