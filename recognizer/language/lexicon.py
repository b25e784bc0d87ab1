"""The words and the language model in the form that the decoders use: flat arrays, and kernels on them.

An *entry* is one pronunciation of one word. Entries are numbered in the order of their phones, so each
node of the lexical tree covers a range of them. Each language-model context lists its successors in the
same order, which makes the best probability of any word below a node a maximum over a range.

Pauses are entries too, with silence as their one phone.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from recognizer.language.name_table import NameTable
from recognizer.language.successors import context_after, entry_of, score_of
from recognizer.system.kernels import kernel, step
from recognizer.units import LOG_ZERO, Floats, Ints, Nats, single

LONGEST_ENTRY = 200  # phones
UNKNOWN_WORD: Nats = -15.0  # the log probability of a word that has no entry
ROOT = 0  # of the tree
NO_HISTORY = 0  # the context of the unigrams, to which all others back off
UNCHANGED = -1  # as an entry's next context: the one before it
FROM_MODEL = -2  # as an entry's next context: the one that the n-gram leads to

NODE = np.dtype(
    [
        ("phone", np.int32),
        ("first_child", np.int32),
        ("children_end", np.int32),
        ("first_entry", np.int32),
        ("own_entries_end", np.int32),  # entries from the first up to here end at this node
        ("entries_end", np.int32),  # and the rest, up to here, below it
        ("best_unigram", np.float32),  # among those entries; LOG_ZERO if none has one
        ("best_fixed", np.float32),  # likewise
    ]
)
ENTRY = np.dtype(
    [
        ("name", np.int32),  # into Lexicon.names; 0, the empty name, for a pause
        ("fixed", np.float32),  # its log probability in every context; LOG_ZERO if the n-gram gives it
        ("next_context", np.int32),  # a context, UNCHANGED or FROM_MODEL
    ]
)
CONTEXT = np.dtype(
    [
        ("first_successor", np.int32),
        ("successors_end", np.int32),
        ("shorter", np.int32),  # the context without its earliest word
        ("backoff", np.float32),
    ]
)
# A remembered range maximum. A zeroed one is unused, since NO_HISTORY is never looked up.
REMEMBERED = np.dtype([("context", np.int32), ("node", np.int32), ("score", np.float32)])


class Tables(NamedTuple):
    nodes: np.ndarray  # NODE; a node's children are adjacent
    entries: np.ndarray  # ENTRY
    contexts: np.ndarray  # CONTEXT
    successors: Ints  # packed, and rising within each context


@dataclass(frozen=True, eq=False)
class Lexicon:
    tables: Tables
    names: NameTable
    phone_weights: Floats  # [phone, phone, next phone] log probability; LOG_ZERO if no words give it
    start_context: int
    end_entry: int  # the pause that ends a sentence

    def arrays(self) -> list[np.ndarray]:
        names = self.names.text, self.names.edges, self.names.index
        return [*self.tables, *names, self.phone_weights, np.array([self.start_context, self.end_entry])]

    @classmethod
    def from_arrays(cls, arrays: list[np.ndarray]) -> "Lexicon":
        *tables, text, edges, index, phone_weights, numbers = arrays
        return cls(Tables(*tables), NameTable(text, edges, index), phone_weights, *numbers.tolist())

    def name(self, entry: int) -> str:
        return self.names[self.tables.entries[entry]["name"]]

    def phones(self, entry: int) -> bytes:
        phones = np.empty(LONGEST_ENTRY, np.uint8)
        return phones[: spell_entry(self.tables, entry, phones)].tobytes()

    def entries_named(self, name: str) -> list[int]:
        (firsts, entries), number = self._by_name, self.number(name)
        return entries[firsts[number] : firsts[number + 1]].tolist() if number >= 0 else []

    def number(self, name: str) -> int:
        """Its place in `names`, or -1."""
        return self.names.number(name)

    def pronunciations(self, name: str) -> list[bytes]:
        return list(dict.fromkeys(map(self.phones, self.entries_named(name))))

    def step(self, context: int, name: str) -> tuple[Nats, int]:
        """The score of a name's likeliest entry in a context, and the context after it."""
        if not (entries := self.entries_named(name)):
            return UNKNOWN_WORD, NO_HISTORY
        scores, after = follow_each(self.tables, np.full(len(entries), context), np.array(entries))
        return float(scores.max()), int(after[scores.argmax()])

    def ending_score(self, context: int) -> Nats:
        return float(self.ending_scores(np.array([context]))[0])

    @cached_property
    def _by_name(self) -> tuple[Ints, Ints]:
        """Where each name's entries start in the second array, and the entries, in order of their names."""
        named = self.tables.entries["name"]
        return np.append(0, np.cumsum(np.bincount(named))), np.argsort(named, kind="stable")

    def ending_scores(self, contexts: Ints) -> Floats:
        """For an utterance that stops in each context. It is free where a sentence has just been ended."""
        scores = follow_each(self.tables, contexts.astype(np.int64), np.full(len(contexts), self.end_entry))[0]
        return np.where(contexts == self.start_context, 0, scores)


def unigram_scores(contexts: np.ndarray, successors: Ints, entry_count: int) -> Floats:
    """Each entry's; LOG_ZERO if it has none."""
    scores, listed = np.full(entry_count, LOG_ZERO, np.float32), successors[: contexts[NO_HISTORY]["successors_end"]]
    scores[entry_of(listed)] = score_of(listed)
    return scores


_entry_of, _score_of, _context_after = step(entry_of), step(score_of), step(context_after)


@step
def spell_entry(tables: Tables, entry: int, phones: Ints) -> int:
    """Fill `phones` with the entry's, and return how many they are."""
    node, length = ROOT, 0
    while entry >= tables.nodes[node].own_entries_end:
        node = tables.nodes[node].first_child
        while entry >= tables.nodes[node].entries_end:
            node += 1
        phones[length] = tables.nodes[node].phone
        length += 1
    return length


@kernel
def follow_each(tables: Tables, contexts: Ints, entries: Ints) -> tuple[Floats, Ints]:
    scores, after = np.empty(len(entries), np.float32), np.empty(len(entries), np.int64)
    for number in range(len(entries)):
        scores[number], after[number] = follow(tables, contexts[number], entries[number])
    return scores, after


@step
def follow(tables: Tables, context: int, entry: int) -> tuple[Nats, int]:
    """The log probability of an entry in a context, and the context after it."""
    score, after = tables.entries[entry].fixed, tables.entries[entry].next_context
    if score <= single(LOG_ZERO):
        level, score = context, single(0)
        row = _first_successor_from(tables, level, entry)
        while row == tables.contexts[level].successors_end or _entry_of(tables.successors[row]) != entry:
            score += tables.contexts[level].backoff
            level = tables.contexts[level].shorter
            row = _first_successor_from(tables, level, entry)
        score += _score_of(tables.successors[row])
        if after == FROM_MODEL:
            after = _context_after(tables.successors[row])
    return score, context if after == UNCHANGED else after


@step
def look_ahead(tables: Tables, memory: np.ndarray, context: int, node: int) -> Nats:
    """An upper bound, nearly always met, on the log probability of any entry at or below a node.

    `memory` is an array of REMEMBERED, whose length is a power of two.
    """
    best, backoff = tables.nodes[node].best_fixed, single(0)
    while context != NO_HISTORY:
        remembered = memory[(context * 40_503 + node) & (len(memory) - 1)]
        if remembered.context != context or remembered.node != node:
            remembered.context, remembered.node = context, node
            remembered.score = _best_successor(tables, context, node)
        best = max(best, backoff + remembered.score)
        backoff += tables.contexts[context].backoff
        context = tables.contexts[context].shorter
    return max(best, backoff + tables.nodes[node].best_unigram)


@step
def _best_successor(tables: Tables, context: int, node: int) -> Nats:
    best = single(LOG_ZERO)
    first = _first_successor_from(tables, context, tables.nodes[node].first_entry)
    end = _first_successor_from(tables, context, tables.nodes[node].entries_end)
    for successor in tables.successors[first:end]:
        best = max(best, single(_score_of(successor)))
    return best


@step
def _first_successor_from(tables: Tables, context: int, entry: int) -> int:
    low, high = tables.contexts[context].first_successor, tables.contexts[context].successors_end
    while low < high:
        middle = (low + high) // 2
        if _entry_of(tables.successors[middle]) < entry:
            low = middle + 1
        else:
            high = middle
    return low
