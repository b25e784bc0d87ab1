"""Puts new rows among a lexicon's millions of successors, in one pass and with no sorting of the old ones."""

from collections.abc import Iterator

import numpy as np

from recognizer.language.lexicon import Tables
from recognizer.language.successors import context_after, entry_of, packed, score_of
from recognizer.system.memory import release_pages
from recognizer.units import Floats, Ints

SUCCESSOR = np.dtype([("context", np.int32), ("entry", np.int32), ("score", np.float32), ("after", np.int32)])

_AT_ONCE = 2**15  # rows; this bounds the memory that is needed beside the result


def successors_among(tables: Tables, entries: Ints) -> np.ndarray:
    """Every row, as a SUCCESSOR, that predicts one of the entries."""
    wanted = np.zeros(len(tables.entries), bool)
    wanted[entries] = True
    found = [part.start + np.flatnonzero(wanted.take(entry_of(tables.successors[part]))) for part in _parts(tables)]
    places = np.concatenate(found)
    rows = np.empty(len(places), SUCCESSOR)
    rows["context"] = np.searchsorted(tables.contexts["successors_end"], places, "right")
    listed = tables.successors[places]
    rows["entry"], rows["score"], rows["after"] = entry_of(listed), score_of(listed), context_after(listed)
    return rows


def spliced(
    tables: Tables, contexts: np.ndarray, moved: Ints, rows: np.ndarray, floors: Floats
) -> tuple[np.ndarray, Ints]:
    """The contexts and successors of `tables`, with more `contexts` after its own, and with `rows` added.

    `moved` is the new number of each old entry, and `floors` the least score that it is to have where it is listed.
    The rows have the new numbers. One replaces any old or earlier row for the same context and entry.
    """
    old_count = len(tables.successors)
    keys = rows["context"].astype(np.int64) << 32 | rows["entry"]
    rows = rows[::-1][np.unique(keys[::-1], return_index=True)[1]]
    edges = np.append(tables.contexts["first_successor"], np.full(len(contexts) + 1, old_count, np.int32))
    places, listed = _places(tables, moved, rows["entry"], edges[rows["context"]], edges[rows["context"] + 1])
    gaps = places[~listed]
    successors = np.empty(old_count + len(gaps), np.int64)
    for part in _parts(tables):
        first, end = np.searchsorted(gaps, [part.start, part.stop])
        entries = entry_of(old := tables.successors[part])
        kept = np.insert(np.ones(len(old), bool), gaps[first:end] - part.start, False)
        scores = np.maximum(score_of(old), floors.take(entries))
        successors[part.start + first : part.stop + end][kept] = packed(moved.take(entries), scores, context_after(old))
    places += np.cumsum(~listed) - ~listed
    successors[places] = packed(rows["entry"], rows["score"], rows["after"])

    contexts = np.concatenate([tables.contexts, contexts])
    edges[1:] += np.cumsum(np.bincount(rows["context"][~listed], minlength=len(contexts)), dtype=np.int32)
    contexts["first_successor"], contexts["successors_end"] = edges[:-1], edges[1:]
    return contexts, successors


def _places(tables: Tables, moved: Ints, entries: Ints, low: Ints, end: Ints) -> tuple[Ints, np.ndarray]:
    """Where each entry belongs between two of the old rows, by bisection, and whether it is already there."""

    def entries_at(places: Ints) -> Ints:
        return moved[entry_of(tables.successors.take(places, mode="clip"))]

    high = end
    while (searching := low < high).any():
        middle = (low + high) // 2
        later = searching & (entries_at(middle) < entries)
        low, high = np.where(later, middle + 1, low), np.where(later, high, middle)
    return low, (low < end) & (entries_at(low) == entries)


def _parts(tables: Tables) -> Iterator[slice]:
    count = len(tables.successors)
    for first in range(0, count, _AT_ONCE):
        yield slice(first, min(first + _AT_ONCE, count))
        release_pages(tables.successors)
