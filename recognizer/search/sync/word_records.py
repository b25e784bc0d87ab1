"""Puts what the start-synchronous search did into the records that both decoders give."""

import numpy as np

from recognizer.language.lexicon import Lexicon
from recognizer.language.phones import SILENCE
from recognizer.search.decoder import LEAD_IN
from recognizer.search.records import CANDIDATE, MOST_STEPS, STEP, UNPOPPED, Fate, boundary
from recognizer.system.kernels import kernel
from recognizer.units import Floats, Frames, Ints


def steps_of(popped: np.ndarray, offsets: Floats) -> np.ndarray:
    """`offsets` is what had been taken off the scores, up to each frame."""
    steps, offset = np.zeros(len(popped), STEP), offsets[popped["time"]]
    for name in ("parent", "pending", "entry", "language"):
        steps[name] = popped[name]
    for name in ("stack", "first", "time", "last"):
        steps[name] = popped["time"] - LEAD_IN
    steps["fate"], steps["next"] = np.where(popped["extended"], Fate.EXTENDED, Fate.PRUNED), -1
    steps["acoustic"] = popped["score"] - popped["language"] + offset
    steps["priority"] = popped["priority"] + offset
    return steps


def unpopped_of(popped: np.ndarray, pushed: np.ndarray, offsets: Floats, end: Frames) -> np.ndarray:
    """The hypotheses that merged into better ones, were pushed out of a full stack, or still waited at the `end`."""
    pushed = pushed[np.lexsort((-pushed["score"], _futures(pushed)))]
    futures, steps = _futures(pushed), steps_of(pushed, offsets)
    merged = np.diff(futures, prepend=-1) == 0
    # One is merged as soon as it and any better one with its future have both been pushed.
    apart = np.cumsum(~merged) * len(popped)
    rival = np.roll(np.minimum.accumulate(pushed["parent"] - apart) + apart, 1)
    records = np.zeros(len(steps), UNPOPPED)
    records[list(STEP.names or ())] = steps
    records["fate"] = np.where(merged, Fate.MERGED, Fate.PRUNED)
    records["until"] = 1 + np.where(merged, np.maximum(pushed["parent"], rival), pushed["parent"])
    records["until"][~merged & (pushed["time"] >= end)] = len(popped)
    records = records[merged | ~np.isin(futures, _futures(popped))]
    never_waited = records["until"] == records["parent"] + 1
    return records[np.argsort(never_waited, kind="stable")[:MOST_STEPS]]


def candidates_of(popped: np.ndarray, pushed: np.ndarray, lexicon: Lexicon, most: int) -> np.ndarray:
    """A pushed word ends wherever a word began that extended the hypothesis which it became or merged into."""
    parents = popped[pushed["parent"]]
    sources = _boundaries(pushed["began"], parents["context"], parents["pending"], pushed["first"])
    opening = boundary(-LEAD_IN, lexicon.start_context, SILENCE, SILENCE)
    words = (
        np.r_[_futures(popped[:1]), _futures(pushed)],
        np.r_[opening, sources],
        np.r_[lexicon.end_entry, pushed["entry"]],
    )

    extended = _futures(parents)
    order = np.lexsort((sources, extended))
    extended, onward = extended[order], sources[order]
    distinct = np.r_[True, (np.diff(extended) != 0) | (np.diff(onward) != 0)][: len(order)]
    extended, onward = extended[distinct], onward[distinct]
    first, end = (np.searchsorted(extended, words[0], side) for side in ("left", "right"))
    counts = np.where(np.cumsum(end - first) <= most, end - first, 0)
    rows = np.repeat(np.arange(len(counts)), counts)
    candidates = np.zeros(len(rows), CANDIDATE)
    candidates["source"], candidates["entry"] = words[1][rows], words[2][rows]
    candidates["target"] = onward[np.arange(len(rows)) + (first - np.cumsum(counts) + counts)[rows]]
    return candidates


def _futures(hypotheses: np.ndarray) -> Ints:
    """Equal for hypotheses that merge."""
    return _boundaries(hypotheses["time"], hypotheses["context"], hypotheses["left"], hypotheses["pending"])


def _boundaries(*columns: Ints) -> Ints:
    return _pack(np.array(columns, np.int64))


@kernel
def _pack(columns: Ints) -> Ints:
    keys = np.empty(columns.shape[1], np.int64)
    for n in range(len(keys)):
        keys[n] = boundary(columns[0, n] - LEAD_IN, columns[1, n], columns[2, n], columns[3, n])
    return keys
