"""The choice between the proposer's reading and the lattice, place by place.

Rescoring whole sentences is not enough, since the right words are often in no one path. So the choice starts from
the proposer's reading, and weighs alone each change that one of the lattice's good paths would make to it:

    gain = the HMMs' gain + the trigram's gain + the proposer's gain, each with its weight

The changes that gain are made, best first. Nothing is written that the HMMs cannot align with the sound.
"""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from recognizer.lattice.graph import Lattice
from recognizer.lattice.paths import near_paths
from recognizer.search.history import FoundWord
from recognizer.second_pass.changes import Change, agreements, changes_towards, terms_for
from recognizer.second_pass.judge import Judge
from recognizer.second_pass.own_words import clear_own_words, is_made_up, look_alikes, respelt, sound_alikes, stem
from recognizer.second_pass.proposer import Proposal
from recognizer.second_pass.terms import Term, terms_of, words_in
from recognizer.text.commands import COMMAND, editing_command
from recognizer.units import FRAME_RATE, IMPOSSIBLE, Frames, Nats

_RIVAL_BEAM: Nats = 8.0  # below the lattice's best path
_RIVALS_A_SECOND = 4
_MOST_BYSTANDERS = 2  # words that a clear own word may bring with it, and still be beyond the proposer's say
_MOST_DOUBT: Nats = -1.0  # that the proposer may have of an own word, in place of one that it made up
_HOPELESS: Nats = 0.5  # the proposer is not asked about a change that our models like less than this
_ECHO_TRUST = 0.3
_MID_SENTENCE_TRUST = 0.4  # in the proposer, about a first word that does not start a sentence
_EDGE: Frames = 3  # added to each side of a place, since the first pass's times are estimates
_CONTEXT = 2  # terms on each side that the trigram can feel


class Weights(NamedTuple):
    acoustic: float = 1.0
    language: float = 1.6
    proposer: float = 4.2
    word: Nats = -1.5  # for each spoken word


class Gains(NamedTuple):
    """What a change would gain, by each measure that has a weight."""

    acoustic: Nats
    language: Nats
    proposer: Nats
    word: float

    def total(self, weights: Weights) -> Nats:
        return sum(gain * weight for gain, weight in zip(self, weights, strict=True))


class Place(NamedTuple):
    """A change that was weighed."""

    start: Frames
    end: Frames
    proposed: str
    rival: str
    gains: Gains
    made: bool


class Choice(NamedTuple):
    proposed: list[Term]
    chosen: list[Term]
    chances: list[Nats]  # the proposer's log probability of each chosen term
    places: list[Place]


class _Weighed(NamedTuple):
    change: Change
    span: tuple[Frames, Frames]
    gains: Gains
    chance: Nats  # the proposer's log probability of the new terms
    protected: bool


def choose(
    proposal: Proposal,
    judge: Judge,
    lattice: Lattice,
    best: list[FoundWord],
    commands: list[FoundWord],
    forms: Mapping[str, str],
    weights: Weights,
) -> Choice:
    """`best` is the first pass's answer, `commands` those in it that are clear, and `forms` the user's own words."""
    heard = [lattice.lexicon.name(word.entry) for word in best]
    reading = terms_of(proposal.tokens, heard)
    precious, forms = clear_own_words(lattice, forms), {**judge.familiar.names, **forms}
    scales = _Scales(reading, proposal, judge, _anchors(reading, heard, best), weights, forms)
    rivals = [heard, *near_paths(lattice, _RIVAL_BEAM, 4 + _RIVALS_A_SECOND * judge.length // FRAME_RATE)]
    if judge.familiar.before and (words := words_in(reading)):  # neither pass knew how the sentence began
        rivals += [[name, *words[1:]] for name in sound_alikes(words[0], lattice.lexicon) if name.isalpha()]
    rivals += (alike := look_alikes(reading, lattice.lexicon, [*forms, *judge.familiar.words]))
    having = [next((rival for rival in rivals if name in map(stem, rival)), heard) for name in sorted(precious)]
    precious |= {lattice.lexicon.name(word.entry) for word in commands}
    precious |= {name for name in heard if name.startswith(COMMAND) and name[1:] in " ".join(words_in(reading))}
    precious |= set(heard[:1] if editing_command(" ".join(heard)) else ())
    guarded = set(changes_towards(reading, [heard, *having, *alike], forms) if precious else ())
    choice = decide(
        reading, scales.weigh(changes_towards(reading, rivals, forms), precious, guarded), proposal, weights
    )
    return choice._replace(chosen=[respelt(term, lattice.lexicon, forms) for term in choice.chosen])


def decide(reading: list[Term], weighed: list[_Weighed], proposal: Proposal, weights: Weights) -> Choice:
    made: list[_Weighed] = []
    for each in sorted(weighed, key=lambda each: (each.protected, each.gains.total(weights)), reverse=True):
        if (each.protected or each.gains.total(weights) > 0) and not any(_clash(each, m) for m in made):
            made.append(each)
    edges = _token_edges(reading)
    chosen, chances = list(reading), [proposal.chance(first, end) for first, end in itertools.pairwise(edges)]
    for (first, end, terms), _, _, chance, _ in sorted(made, key=lambda each: each.change[:2], reverse=True):
        chosen[first:end], chances[first:end] = terms, [chance / max(1, len(terms))] * len(terms)
    places = [
        Place(
            *each.span,
            _text(reading[each.change.first : each.change.end]),
            _text(each.change.terms),
            each.gains,
            each in made,
        )
        for each in sorted(weighed, key=lambda each: each.change[:2])
    ]
    return Choice(reading, chosen, chances, places)


def first_pass_alone(choice: Choice, heard: Sequence[str], forms: Mapping[str, str]) -> Choice:
    """For when the chosen terms cannot be aligned after all."""
    terms = terms_for(heard, forms)
    return Choice(choice.proposed, terms, [0.0] * len(terms), [place._replace(made=False) for place in choice.places])


def _text(terms: Sequence[Term]) -> str:
    return " ".join(term.form for term in terms)


def _clash(ours: _Weighed, theirs: _Weighed) -> bool:
    """Two changes that overlap cannot both be made. Nor can neighbours, which may be two accounts of the same sound."""
    one, other = ours.change, theirs.change
    overlap = min(one.end, other.end) - max(one.first, other.first)
    if overlap == 0 and ours.protected and theirs.protected:
        return one[:2] == other[:2] or not set(words_in(one.terms)).isdisjoint(words_in(other.terms))
    same_length = all(len(change.terms) == change.end - change.first for change in (one, other))
    return overlap > 0 or (overlap == 0 and not same_length)


def _token_edges(reading: Sequence[Term]) -> list[int]:
    return [0, *itertools.accumulate(len(term.tokens) for term in reading)]


def _anchors(reading: Sequence[Term], heard: list[str], best: list[FoundWord]) -> dict[int, tuple[Frames, Frames]]:
    """The times of the terms on which both passes agree."""
    starts = [0, *itertools.accumulate(len(term.words) for term in reading)]
    blocks = agreements(words_in(reading), heard)
    found = {ours + n: best[theirs + n] for ours, theirs, size in blocks for n in range(size)}
    return {
        number: (found[first].start, found[end - 1].end)
        for number, (first, end) in enumerate(itertools.pairwise(starts))
        if all(word in found for word in range(first, end))
    }


class _Scales:
    """Weighs changes to one reading. Each is aligned only between the anchors on either side of it."""

    def __init__(
        self, reading: list[Term], proposal: Proposal, judge: Judge, anchors: dict[int, tuple[Frames, Frames]],
        weights: Weights, forms: Mapping[str, str],
    ) -> None:  # fmt: skip
        self._reading, self._proposal, self._judge, self._anchors = reading, proposal, judge, anchors
        self._weights, self._forms, self._as_proposed = weights, forms, dict[tuple[int, int], Nats]()

    def weigh(self, changes: list[Change], precious: set[str], guarded: set[Change]) -> list[_Weighed]:
        """Only the `guarded` changes can be protected, by bringing in a `precious` word."""
        hopeful = []
        for change in changes:
            span, gains = self._by_our_models(change)
            protected = change in guarded and self._is_protected(change, gains, precious)
            if protected or gains.total(self._weights) > _HOPELESS:
                hopeful.append(_Weighed(change, span, gains, 0.0, protected))
        edges, weighed = _token_edges(self._reading), []
        rows = [
            (edges[first], edges[end], tuple(token for term in terms for token in term.tokens))
            for first, end, terms in (each.change for each in hopeful)
        ]
        for each, (gain, chance) in zip(hopeful, self._proposal.gains(rows), strict=True):
            gain *= _ECHO_TRUST if self._is_an_echo(each.change) else 1
            gain *= _MID_SENTENCE_TRUST if self._judge.familiar.before and not each.change.first else 1
            gain = max(gain, _MOST_DOUBT) if self._names_the_unknown(each.change) else gain
            weighed.append(each._replace(gains=each.gains._replace(proposer=gain), chance=chance))
        return weighed

    def _names_the_unknown(self, change: Change) -> bool:
        """Whether it brings in own words and nothing else, where the proposer had made a word up."""
        old = self._reading[change.first : change.end]
        new = {stem(word) for word in words_in(change.terms) if word not in words_in(old)}
        return (
            bool(new)
            and all(word in self._forms or word in self._judge.familiar.words for word in new)
            and any(is_made_up(term, self._judge.lexicon) for term in old)
        )

    def _is_an_echo(self, change: Change) -> bool:
        """Whether the proposer had already written these words, after the same ones. It is too sure of a repeat."""
        first = max(0, change.first - _CONTEXT)
        phrase, earlier = (" ".join(words_in(self._reading[a:b])) for a, b in ((first, change.end), (0, change.first)))
        return change.first < change.end and f" {phrase} " in f" {earlier} "

    def _is_protected(self, change: Change, gains: Gains, precious: set[str]) -> bool:
        old, new = words_in(self._reading[change.first : change.end]), words_in(change.terms)
        if precious.isdisjoint(set(map(stem, new)) - set(map(stem, old))):
            return False
        # Whether "period" is a mark or a noun is for the trigram alone to say.
        if " ".join(old) == " ".join(word.removeprefix(COMMAND) for word in new):
            return gains.language > 0
        if any(word.startswith(COMMAND) for word in precious.intersection(new)):
            return gains.acoustic > 0
        bystanders = [word for word in new if stem(word) not in precious and word not in old]
        return len(bystanders) <= _MOST_BYSTANDERS and gains.acoustic > IMPOSSIBLE

    def _by_our_models(self, change: Change) -> tuple[tuple[Frames, Frames], Gains]:
        reading, anchors, judge = self._reading, self._anchors, self._judge
        left = max((number for number in anchors if number < change.first), default=-1)
        right = min((number for number in anchors if number >= change.end), default=len(reading))
        start = max(0, anchors[left][0] - _EDGE) if left in anchors else 0
        end = anchors[right][1] + _EDGE if right in anchors else judge.length
        if (left, right) not in self._as_proposed:
            self._as_proposed[left, right] = judge.acoustic(reading[max(0, left) : right + 1], start, end)
        changed, longer = change.applied(reading), len(change.terms) - (change.end - change.first)
        acoustic, before = (
            judge.acoustic(changed[max(0, left) : right + 1 + longer], start, end),
            self._as_proposed[left, right],
        )
        first, last = max(0, change.first - _CONTEXT), change.end + _CONTEXT
        language = judge.language(changed[first : last + longer], not first) - judge.language(
            reading[first:last], not first
        )
        span = anchors[left][1] if left in anchors else 0, anchors[right][0] if right in anchors else judge.length
        gain = acoustic if acoustic < IMPOSSIBLE else acoustic - max(before, acoustic - 1000)
        return span, Gains(gain, language, 0.0, len(words_in(changed)) - len(words_in(reading)))
