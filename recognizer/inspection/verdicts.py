"""Why the decoder did not find what was really said: the vocabulary, the search, or a model."""

import difflib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from recognizer.errors import StarlingError
from recognizer.inspection.forced import Forced, ScoredWord, force
from recognizer.inspection.second_opinion import weigh_what_was_said
from recognizer.inspection.trace import Trace
from recognizer.language.phones import SILENCE
from recognizer.pipeline.engine import Engine
from recognizer.search.options import SearchOptions
from recognizer.search.records import Fate
from recognizer.second_pass.choice import Place, Weights
from recognizer.system.threads import one_thread
from recognizer.text.commands import COMMAND
from recognizer.text.spoken import tokenise
from recognizer.units import FRAME_RATE, IMPOSSIBLE, Floats, Frames, Nats

_TIE: Nats = 0.05
_WIDER_BEAMS = (1.25, 1.5, 2.0, 3.0, 5.0, 8.0)
_WIDEST_BEAM: Nats = 40.0


class Cause(Enum):
    NONE = "none"
    VOCABULARY = "vocabulary"
    SEARCH = "search"
    ACOUSTIC = "acoustic model"
    LANGUAGE = "language model"
    PROPOSER = "proposer"


@dataclass(frozen=True)
class Verdict:
    cause: Cause
    explanation: str
    span: tuple[Frames, Frames] | None = None  # where to look
    aligned: tuple[ScoredWord, ...] = ()  # what was really said
    missing: tuple[str, ...] = ()  # words to offer to add, as they were typed
    remedy: SearchOptions | None = None


def why_not(engine: Engine, trace: Trace, text: str) -> Verdict:
    """The engine gives the models; the decoder and its settings are the trace's."""
    engine = replace(engine, options=trace.options, search=trace.search)
    tokens = tokenise(text)
    words = [word for token in tokens for word in token.readings[0]]
    if not words:
        raise StarlingError("type the words that you said")
    if words == trace.text.split():
        return Verdict(Cause.NONE, "That is what was heard.")
    slots, unknown = _slots(engine, words)
    if unknown := unknown - set(trace.text.split()):  # the second pass can write words that the lexicon lacks
        missing = tuple(dict.fromkeys(t.written for t in tokens if unknown.intersection(t.readings[0])))
        return Verdict(
            Cause.VOCABULARY, f"Not in the vocabulary: {', '.join(missing)}. No search finds a word until it is added.",
            missing=missing,
        )  # fmt: skip
    with one_thread():
        scores = engine.scores(trace.samples, trace.frames)
        if trace.opinion and engine.passes == 2:
            places = weigh_what_was_said(engine, trace.samples, scores, trace.opinion, words)
            return _second_pass_verdict(engine, trace, scores, slots, places)
    return _first_pass_verdict(engine, trace, scores, slots)


def _second_pass_verdict(
    engine: Engine, trace: Trace, scores: Floats, slots: list[list[int]], places: list[Place]
) -> Verdict:
    """A sentence for each error. The cause and the place to look are those of the worst."""
    if not places:
        return Verdict(Cause.NONE, "That is what was heard.")
    worst = min(places, key=lambda place: place.gains.total(engine.weights))
    explanation = " ".join(_account_of(place, engine.weights) for place in places)
    said = force(engine, scores, slots)
    aligned = tuple(word for word in said.words if word.name) if said else ()
    verdict = Verdict(_blame(worst, engine.weights), explanation, (worst.start, worst.end), aligned)
    if (
        verdict.cause is Cause.SEARCH
        and (first := _first_pass_verdict(engine, trace, scores, slots)).cause is Cause.SEARCH
    ):
        return replace(first, explanation=f"{explanation} {first.explanation}")
    return verdict


def _blame(place: Place, weights: Weights) -> Cause:
    if place.gains.total(weights) > 0:
        return Cause.SEARCH
    weighted = [gain * weight for gain, weight in zip(place.gains, weights, strict=True)]
    return min(zip(weighted, (Cause.ACOUSTIC, Cause.LANGUAGE, Cause.PROPOSER), strict=False), key=lambda pair: pair[0])[
        1
    ]


def _account_of(place: Place, weights: Weights) -> str:
    said, written = (f"“{text}”" if text else "no word" for text in (place.rival, place.proposed))
    if place.gains.acoustic < IMPOSSIBLE:
        return f"{said} does not fit the sound at all."
    sound, language, proposer, _ = (_margin(gain * weight) for gain, weight in zip(place.gains, weights, strict=True))
    scores = f"{sound} on sound, {language} on language and {proposer} with the proposer"
    if (cause := _blame(place, weights)) is Cause.SEARCH:
        return f"Neither pass offered {said} for {written}, though it would have been chosen: it {scores}."
    return f"The {cause.value} preferred {written} to {said}, which {scores}."


def _margin(nats: Nats) -> str:
    return f"{'lost' if nats < 0 else 'won'} by {abs(nats):.1f} nats"


def _first_pass_verdict(engine: Engine, trace: Trace, scores: Floats, slots: list[list[int]]) -> Verdict:
    heard_slots, gone = _slots(engine, trace.first_pass_text.split())
    said, heard = force(engine, scores, slots), force(engine, scores, heard_slots)
    if gone or heard is None:
        raise StarlingError("this trace was made with other models; decode it again first")
    if said is None:
        return Verdict(Cause.ACOUSTIC, "These words do not fit the sound at all, or there are too many for its length.")
    if said.total > heard.total + _TIE:
        return _search_error(engine, trace, scores, said, said.total - heard.total)
    return _model_error(said, heard)


def _slots(engine: Engine, words: list[str]) -> tuple[list[list[int]], set[str]]:
    """The entries for each word, or for a phrase whose words have none; and the words that are left."""
    known, slots, unknown, position = set(engine.lexicon.names), [], set(), 0
    while position < len(words):
        phrases = (" ".join(words[position:end]) for end in range(position + 1, min(position + 8, len(words)) + 1))
        phrase = next((each for each in phrases if known & {each, COMMAND + each}), "")
        if phrase:
            slots.append(engine.lexicon.entries_named(phrase) + engine.lexicon.entries_named(COMMAND + phrase))
        else:
            unknown.add(words[position])
        position += max(1, len(phrase.split()))
    return slots, unknown


def _model_error(said: Forced, heard: Forced) -> Verdict:
    """Each stretch of differing words answers for the scores from the word before it to the next stretch."""
    ours, theirs = ([word for word in each.words if word.name] for each in (said, heard))
    matcher = difflib.SequenceMatcher(None, [w.name for w in ours], [w.name for w in theirs], autojunk=False)
    stretches = [code[1:] for code in matcher.get_opcodes() if code[0] != "equal"]
    if not stretches:
        return Verdict(Cause.NONE, "That is what was heard.")
    edges = [0, *(ours[first - 1].start for first, *_ in stretches[1:]), said.words[-1].end]
    acoustic, language = (np.diff(a - b) for a, b in zip(_running(said, edges), _running(heard, edges), strict=True))
    worst = int(np.argmin(acoustic + language))
    first, end, their_first, their_end = stretches[worst]
    lost, won = ours[first:end], theirs[their_first:their_end]
    quoted = [
        "“" + " ".join(w.name.removeprefix(COMMAND) for w in each) + "”" if each else "no word" for each in (lost, won)
    ]
    cause = Cause.ACOUSTIC if acoustic[worst] < language[worst] else Cause.LANGUAGE
    return Verdict(
        cause,
        f"A model error: the {cause.value} preferred {quoted[1]} to {quoted[0]}. There, what you said "
        f"{_margin(acoustic[worst])} on sound and {_margin(language[worst])} on language. No wider search would help; "
        + (
            "reading to Starling would."
            if cause == Cause.ACOUSTIC
            else "correcting it, or learning from your documents, would."
        ),
        (min(word.start for word in lost + won), max(word.end for word in lost + won)),
        tuple(ours),
    )


def _running(forced: Forced, frames: list[Frames]) -> tuple[Floats, Floats]:
    """The acoustic and the language score up to each frame."""
    acoustic = np.interp(frames, np.append(0, forced.phones["end"]), np.append(0, np.cumsum(forced.phones["score"])))
    return acoustic, np.array(
        [sum(w.language for w in forced.words if w.start + w.end < 2 * frame) for frame in frames]
    )


def _search_error(engine: Engine, trace: Trace, scores: Floats, said: Forced, margin: Nats) -> Verdict:
    frame, spoken = _last_seen(trace, said), tuple(word for word in said.words if word.name)
    word = next((each for each in spoken if each.end > frame + 2), spoken[-1]).name.removeprefix(COMMAND)
    story = (
        f"A search error: what you said scores {margin:.1f} nats better than what was found, but it was dropped at "
        f"frame {frame} ({frame / FRAME_RATE:.2f} s), on the way to “{word}”"
    )
    for rule, setting, options in _remedies(trace.options):
        trial = replace(engine, options=options)
        decoder = trial.new_decoder()
        found = decoder.feed(trial.deactivated(scores))
        slots = [[each.entry] for each in found + decoder.finish().words if engine.lexicon.name(each.entry)]
        names = [engine.lexicon.name(entry) for (entry,) in slots]
        # A wider search may find a third reading that is better still. It is scored again, since a search
        # that ran dry has not paid in full for the frames that it passed over.
        kept = names == [each.name for each in spoken]
        if kept or ((other := force(engine, scores, slots)) and other.total > said.total + _TIE):
            explanation = f"{story}, by {rule}. {setting} would have kept it."
            return Verdict(Cause.SEARCH, explanation, (frame, frame + 1), spoken, remedy=options)
    return Verdict(
        Cause.SEARCH, f"{story}. Even the widest setting tried does not keep it.", (frame, frame + 1), spoken
    )


def _remedies(options: SearchOptions) -> Iterator[tuple[str, str, SearchOptions]]:
    """Each rule that prunes, relaxed in turn."""
    if options.deactivation:
        options = options._replace(deactivation=0.0)
        yield "phone deactivation", "Turning that off", options
    usual = SearchOptions()._asdict()
    limits = ("stack_limit", "carry_limit", "expansion_limit", "stack_size")
    options = SearchOptions(**options._asdict() | {name: 4 * usual[name] for name in limits})
    yield "the limit on the stack's size", "Four times the usual limits", options
    for wider in (options.with_beams(factor) for factor in _WIDER_BEAMS):
        if wider.beam <= _WIDEST_BEAM:
            yield f"the beam of {options.beam:g} nats", f"A beam of {wider.beam:.1f}", wider


def _last_seen(trace: Trace, said: Forced) -> Frames:
    """The latest frame that any theory reached while it still agreed with what was said."""
    names = [word.name.removeprefix(COMMAND) for word in said.words if word.name]
    phones = [phone for phone in said.phones["phone"].tolist() if phone != SILENCE]
    agreed, latest = {-1: (0, 0)}, 0  # by step: how many of the words and of the phones
    columns = (trace.steps[name].tolist() for name in ("parent", "fate", "pending", "entry", "time"))
    for step, (parent, fate, pending, entry, time) in enumerate(zip(*columns, strict=True)):
        if parent not in agreed:
            continue
        words, sounds = agreed[parent]
        if name := trace.names.get(entry):
            if names[words : words + 1] != [name]:
                continue
            words += 1
        if trace.search == "astar" and pending != SILENCE:
            if phones[sounds : sounds + 1] != [pending]:
                continue
            sounds += 1
        agreed[step] = agreed[parent] if fate == Fate.CARRIED else (words, sounds)
        # A theory can sit in a pause while the speech goes on, so only one that is on time counts.
        if pending != SILENCE:
            latest = max(latest, time)
    return latest
