"""What the second pass did with an utterance, and what it would have thought of other words."""

from typing import NamedTuple

from recognizer.lattice.graph import Lattice
from recognizer.pipeline.engine import Engine
from recognizer.pipeline.utterance import second_pass
from recognizer.search.history import FoundWord
from recognizer.second_pass.changes import ways_to_say
from recognizer.second_pass.choice import Gains, Place
from recognizer.second_pass.judge import Judge
from recognizer.second_pass.proposer import Proposer
from recognizer.second_pass.terms import Term, terms_of, words_in
from recognizer.second_pass.tokens import END, tokens_of
from recognizer.second_pass.wording import is_filler
from recognizer.signal.encoder import encode
from recognizer.text.commands import COMMAND
from recognizer.units import Floats, Frames


class SecondOpinion(NamedTuple):
    proposed: str  # the proposer's reading, as it wrote it
    chosen: str  # likewise, with the changes made
    words: tuple[str, ...]  # those chosen, as spoken
    places: tuple[Place, ...]


def second_opinion(
    engine: Engine, samples: Floats, scores: Floats, lattice: Lattice, best: list[FoundWord]
) -> SecondOpinion:
    _, choice, _ = second_pass(engine, samples, encode(samples), scores, lattice, best)
    terms = [term for term in choice.chosen if not is_filler(term)]
    spoken = " ".join(word.removeprefix(COMMAND) for word in words_in(terms))
    return SecondOpinion(_text(choice.proposed), _text(terms), tuple(spoken.split()), tuple(choice.places))


def weigh_what_was_said(
    engine: Engine, samples: Floats, scores: Floats, opinion: SecondOpinion, said: list[str]
) -> list[Place]:
    """Each place where what was said differs from the final text, with what it would have gained there."""
    judge, proposer = Judge(engine.lexicon, engine.model.tying, scores), Proposer(encode(samples))
    final = terms_of(tokens_of(opinion.chosen), opinion.words)
    times, starts = judge.times(final) or [], [len(words_in(final[:n])) for n in range(len(final) + 1)]

    def measures(terms: list[Term]) -> tuple[float, float, float, int]:
        (chance,) = proposer.chances([(*(token for term in terms for token in term.tokens), END)])
        return judge.acoustic(terms, 0, judge.length), judge.language(terms), chance, len(words_in(terms))

    def frame(term: int) -> Frames:
        return times[starts[term]].start if starts[term] < len(times) else judge.length

    base, places = measures(final), []
    for ways in ways_to_say(final, said, engine.forms):
        weighed = [
            (Gains._make(a - b for a, b in zip(measures(way.applied(final)), base, strict=True)), way) for way in ways
        ]
        gains, (first, end, terms) = max(weighed, key=lambda pair: pair[0].total(engine.weights))
        texts = (" ".join(term.form for term in each) for each in (final[first:end], terms))
        places.append(Place(frame(first), max(frame(end), frame(first) + 1), next(texts), next(texts), gains, False))
    return places


def _text(terms: list[Term]) -> str:
    return " ".join(term.text for term in terms)
