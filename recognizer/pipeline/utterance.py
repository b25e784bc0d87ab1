"""The final word on an utterance: the first pass, the second if there is one, and the evidence for both."""

from dataclasses import dataclass
from typing import NamedTuple

from recognizer.acoustic.model import FrontEnd
from recognizer.acoustic.topology import SILENCE_STATE
from recognizer.lattice.graph import Lattice, build_lattice
from recognizer.pipeline.engine import Engine
from recognizer.results import Word
from recognizer.search.decoder import Result
from recognizer.search.history import FoundWord
from recognizer.second_pass.changes import terms_for
from recognizer.second_pass.choice import Choice, choose, first_pass_alone
from recognizer.second_pass.commands import clear_commands, hushed
from recognizer.second_pass.judge import Timed
from recognizer.second_pass.letter_choice import chosen_letters
from recognizer.second_pass.proposer import Proposal, Proposer
from recognizer.second_pass.spellings import Spelling, find_spelling
from recognizer.second_pass.terms import draft_of
from recognizer.second_pass.wording import words_of
from recognizer.signal.encoder import Passage, encode
from recognizer.text.commands import COMMAND
from recognizer.text.heard_words import unspoken
from recognizer.text.letters import Spelt
from recognizer.units import SAMPLES_PER_FRAME, Floats, Frames, Nats, Seconds, time_at

# Words must sound better than silence, as a knock seldom does: by so much for each of their frames, within limits.
_EVIDENCE_A_FRAME: Nats = 1.0
_LEAST_EVIDENCE = {FrontEnd.FILTER_BANK: (15.0, 15.0), FrontEnd.ENCODER: (9.0, 45.0)}
LEAST_KEPT_POSTERIOR = 1e-5  # of the lattice's arcs


class Sound(NamedTuple):
    start: Seconds  # in the stream
    samples: Floats
    frames: Floats  # the filter bank's, which are what the plots show


@dataclass(frozen=True, eq=False)
class Evidence:
    """All that is needed to correct an utterance, play it, or decode it again."""

    start: Seconds  # in the stream
    samples: Floats
    frames: Floats
    lattice: Lattice
    engine: Engine
    choice: Choice | None = None  # if there was a second pass


class Recognised(NamedTuple):
    words: list[Word]  # with any unspoken marks
    evidence: Evidence
    stop_chance: float | None = None  # the proposer's, that a sentence ends with the last word
    paused: bool = True  # whether the speaker did, after it


def recognise(engine: Engine, sound: Sound, beams: float = 1.0, may_propose: bool = True) -> Recognised | None:
    """Both passes over one passage. `beams` scales the search's."""
    passage = encode(sound.samples) if engine.model.front_end is FrontEnd.ENCODER else None
    scores, decoder = engine.model.frame_scores(passage.frames() if passage else sound.frames), engine.borrow_decoder()
    decoder.options = engine.options.with_beams(beams)
    found, result = decoder.feed(engine.deactivated(scores)), decoder.finish()
    engine.give_back(decoder)
    return conclude(
        engine, sound, scores, result._replace(words=found + result.words), passage if may_propose else None
    )


def conclude(
    engine: Engine, sound: Sound, scores: Floats, result: Result, passage: Passage | None
) -> Recognised | None:
    """`result` has all the first pass's words. None if what seemed speech was noise."""
    lexicon = engine.lexicon
    best = [word for word in result.words if lexicon.name(word.entry)]
    least, most = _LEAST_EVIDENCE[engine.model.front_end]
    needed = min(max(least, _EVIDENCE_A_FRAME * sum(word.end - word.start for word in best)), most)
    if not best or result.acoustic - scores[:, SILENCE_STATE].sum() < needed:
        return None
    lattice = build_lattice(result.candidates, best, lexicon, engine.model.tying, scores, engine.options)
    kept = lattice.pruned(LEAST_KEPT_POSTERIOR)
    if spelling := find_spelling(kept, engine.model.tying, scores):
        return with_spelling(engine, sound, kept, spelling)
    if passage and engine.passes == 2:
        proposal, choice, times = second_pass(engine, sound.samples, passage, scores, kept, best)
        if times is not None:
            words = words_of(choice, times, kept, sound.start)
            return Recognised(words, Evidence(*sound, kept, engine, choice), proposal.stop_chance()) if words else None
    words = []
    sure = dict(zip(best, named_words(engine, sound.start, best, lattice.confidences(best)), strict=True))
    for found in result.words:
        if found in sure:
            words.append(sure[found])
        elif found.entry == lexicon.end_entry and words:
            words.append(unspoken(".", words[-1]))
    return Recognised(words, Evidence(*sound, kept, engine))


def with_spelling(engine: Engine, sound: Sound, lattice: Lattice, spelling: Spelling) -> Recognised:
    """What was said on each side of the letters is recognised by itself, since they mislead the proposer."""
    said = chosen_letters(spelling, sound.samples) if engine.passes == 2 else spelling.said
    before = _recognise_part(engine, sound, 0, said[0].start) if spelling.words_before else None
    after = _recognise_part(engine, sound, said[-1].end, None) if spelling.words_after else None
    words = before.words if before else []
    for name, start, end, share in said:
        kind = Word if name.startswith(COMMAND) else Spelt
        words.append(kind(name, time_at(sound.start, start), time_at(sound.start, end), round(share, 3)))
    evidence = Evidence(*sound, lattice, engine)
    return Recognised(words + after.words, evidence, after.stop_chance) if after else Recognised(words, evidence)


def _recognise_part(engine: Engine, whole: Sound, start: Frames, end: Frames | None) -> Recognised | None:
    samples = whole.samples[start * SAMPLES_PER_FRAME : end and end * SAMPLES_PER_FRAME]
    return recognise(engine, Sound(time_at(whole.start, start), samples, whole.frames[start:end]))


def second_pass(
    engine: Engine, samples: Floats, passage: Passage, scores: Floats, lattice: Lattice, best: list[FoundWord]
) -> tuple[Proposal, Choice, list[Timed] | None]:
    """Also the times of the chosen words, unless not even the first pass's can be aligned."""
    heard, judge = [engine.lexicon.name(word.entry) for word in best], engine.judge(scores)
    if commands := clear_commands(lattice, best):
        passage = encode(hushed(samples, commands))
    draft = draft_of(
        terms_for([name for name, word in zip(heard, best, strict=True) if word not in commands], engine.forms)
    )
    proposal = Proposer(passage).read(draft)
    choice = choose(proposal, judge, lattice, best, commands, engine.forms, engine.weights)
    if (times := judge.times(choice.chosen)) is None:
        choice = first_pass_alone(choice, heard, engine.forms)
        times = judge.times(choice.chosen)
    return proposal, choice, times


def named_words(
    engine: Engine, start: Seconds, found: list[FoundWord], confidences: list[float] | None = None
) -> list[Word]:
    return [
        Word(name, time_at(start, word.start), time_at(start, word.end), round(confidence, 3))
        for word, confidence in zip(found, confidences or [1.0] * len(found), strict=True)
        if (name := engine.lexicon.name(word.entry))
    ]
