"""Scores a given string of words as a decoder would, word by word."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recognizer.alignment.script_graph import build_script_graph
from recognizer.alignment.viterbi import Segments, align_scores
from recognizer.language.lexicon import ROOT, Lexicon, follow_each
from recognizer.pipeline.engine import Engine
from recognizer.text.commands import COMMAND
from recognizer.units import Floats, Frames, Nats


class ScoredWord(NamedTuple):
    name: str  # empty for a pause
    start: Frames
    end: Frames
    acoustic: Nats
    language: Nats  # weighted, with the penalty for a word


class Forced(NamedTuple):
    words: list[ScoredWord]
    phones: Segments

    @property
    def total(self) -> Nats:
        return sum(word.acoustic + word.language for word in self.words)


def force(engine: Engine, scores: Floats, slots: Sequence[Sequence[int]]) -> Forced | None:
    """Each slot lists the entries that may fill it. None if the words cannot be fitted into the frames."""
    lexicon, options = engine.lexicon, engine.options
    script = [[lexicon.phones(entry) for entry in slot] for slot in slots]
    graph = build_script_graph(script)
    phones = align_scores(graph, engine.model.tying, scores)
    if phones is None:
        return None
    silence = lexicon.tables.nodes[lexicon.tables.nodes[ROOT]["first_child"]]
    pauses, places = range(silence["first_entry"], silence["own_entries_end"]), graph.place[phones["node"]]
    spans = np.split(phones, np.flatnonzero((np.diff(places) != 0) | (places[1:] % 2 == 0)) + 1)
    choices: list[Sequence[int]] = []
    for span in spans:
        slot, spoken = divmod(int(graph.place[span["node"][0]]), 2)
        said = bytes(span["phone"].tolist())
        choices.append([entry for entry in slots[slot] if lexicon.phones(entry) == said] if spoken else pauses)
    words = []
    for span, choice, language in zip(spans, choices, _language_scores(lexicon, choices), strict=True):
        name = lexicon.name(choice[0])
        language = options.language_weight * language - options.word_penalty * bool(name)
        words.append(
            ScoredWord(name, int(span["start"][0]), int(span["end"][-1]), float(span["score"].sum()), language)
        )
    return Forced(words, phones)


def _language_scores(lexicon: Lexicon, choices: list[Sequence[int]]) -> list[Nats]:
    """The best entry of each choice, by Viterbi over contexts. The last score includes the ending's."""
    paths: dict[int, list[Nats]] = {lexicon.start_context: []}
    for entries in choices:
        extended = []
        for context, path in paths.items():
            scores, after = follow_each(lexicon.tables, np.full(len(entries), context), np.array(entries))
            extended += [(new, [*path, score]) for score, new in zip(scores.tolist(), after.tolist(), strict=True)]
        paths = dict(sorted(extended, key=lambda pair: sum(pair[1])))
    endings = lexicon.ending_scores(np.array(list(paths))).tolist()
    return max(([*path[:-1], path[-1] + end] for path, end in zip(paths.values(), endings, strict=True)), key=sum)


def slots_for(engine: Engine, words: list[str]) -> tuple[list[list[int]], set[str]]:
    """The entries for each word, or for a phrase whose words have none; and the words that are left."""
    lexicon, slots, unknown, position = engine.lexicon, [], set(), 0
    while position < len(words):
        phrases = (" ".join(words[position:end]) for end in range(position + 1, min(position + 8, len(words)) + 1))
        phrase = next((each for each in phrases if max(lexicon.number(each), lexicon.number(COMMAND + each)) >= 0), "")
        if phrase:
            slots.append(lexicon.entries_named(phrase) + lexicon.entries_named(COMMAND + phrase))
        else:
            unknown.add(words[position])
        position += max(1, len(phrase.split()))
    return slots, unknown
