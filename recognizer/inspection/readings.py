"""A trace's readings as rows of timed words, and where two of them differ."""

import difflib
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recognizer.inspection.second_opinion import Label
from recognizer.inspection.trace import Trace


class Reading(NamedTuple):
    labels: Sequence[Label]
    estimated: bool = False  # whether the times are only guessed from the first pass's


def first_pass_reading(trace: Trace) -> Reading:
    return Reading([Label(trace.names[entry], start, end) for entry, start, end, _ in trace.words.tolist()])


def proposed_reading(trace: Trace) -> Reading:
    if not (opinion := trace.opinion):
        return Reading([])
    return _timed(trace, opinion.proposed, opinion.details.proposed if opinion.details else ())


def final_reading(trace: Trace) -> Reading:
    if not (opinion := trace.opinion):
        return first_pass_reading(trace)
    return _timed(trace, opinion.chosen, opinion.details.chosen if opinion.details else ())


def differing(ours: Sequence[str], theirs: Sequence[str]) -> set[int]:
    """Which of our words they lack. Marks and capitals do not count."""
    kept = {n for kind, first, end, _, _ in _edits(ours, theirs) if kind == "equal" for n in range(first, end)}
    return set(range(len(ours))) - kept


def _edits(ours: Sequence[str], theirs: Sequence[str]) -> Sequence[tuple[str, int, int, int, int]]:
    plain = ([re.sub(r"[^\w']", "", word.lower()) for word in words] for words in (ours, theirs))
    return difflib.SequenceMatcher(None, next(plain), next(plain), autojunk=False).get_opcodes()


def _timed(trace: Trace, text: str, aligned: Sequence[Label]) -> Reading:
    if aligned or not text:
        return Reading(aligned)
    words, heard, labels = text.split(), first_pass_reading(trace).labels, []
    edges = [label.start for label in heard] + [heard[-1].end if heard else len(trace.frames)]
    for _, first, end, their_first, their_end in _edits(words, [label.text for label in heard]):
        times = np.interp(np.linspace(their_first, their_end, end - first + 1), range(len(edges)), edges)
        labels += [Label(word, round(times[n]), round(times[n + 1])) for n, word in enumerate(words[first:end])]
    return Reading(labels, estimated=True)
