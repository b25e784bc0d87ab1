"""The A* search's theories, the stack that orders them, and the buckets that merge them (Kenny 1992, section 4)."""

from typing import NamedTuple

import numpy as np

from recognizer.search.history import NOTHING
from recognizer.system.kernels import step
from recognizer.units import IMPOSSIBLE, LOG_ZERO, Floats, Frames, Ints

ENDPOINTS = 8

# A theory is a string of phones f1 ... fk. All but the last two are scored, since a triphone cannot be
# scored until the phone after it is known. f(k-1) is "pending", and fk is the phone of its tree node.
THEORY = np.dtype(
    [
        ("priority", np.float32),  # the heuristic score, S: all that is scored, plus an estimate of the rest
        ("language", np.float32),  # the weighted score of its whole words
        ("look_ahead", np.float32),  # the weighted score of the likeliest word that it may be saying
        ("node", np.int32),  # in the lexical tree
        ("context", np.int32),  # of the language model
        ("link", np.int32),  # its last scored phone in the history, or NOTHING
        ("entry", np.int32),  # that the pending phone ends, or NOTHING
        ("parent", np.int32),  # the traced step that pushed it
        ("origin", np.int64),  # the boundary at which the pending phone's word began
        ("pending", np.int16),
        ("states", np.int16, 2),  # of the pending phone, between its neighbours
        ("best", np.int16),  # which endpoint gave the priority
        ("start", np.int32),  # the frame of the first endpoint; the others follow it
        ("acoustic", np.float32, ENDPOINTS),  # alpha: f1 ... f(k-2) up to each endpoint; LOG_ZERO if dropped
    ],
    align=True,
)
Theory = np.void


class Stack(NamedTuple):
    """A binary heap of theories, best on top. The theories stay in place; only their slots are moved."""

    priorities: Floats
    slots: Ints  # those past the size are free
    theories: np.ndarray
    size: Ints  # one number


def new_stack(limit: int) -> Stack:
    return Stack(
        np.empty(limit, np.float32), np.arange(limit, dtype=np.int32), np.empty(limit, THEORY), np.zeros(1, np.int64)
    )


@step
def push(stack: Stack, priority: float) -> int:
    """Make a place for a theory of this priority, and return its slot, to be filled in."""
    if stack.size[0] == len(stack.slots):
        _drop_worse_half(stack)
    place = stack.size[0]
    slot = stack.slots[place]
    stack.size[0] += 1
    while place and stack.priorities[(place - 1) // 2] < priority:
        parent = (place - 1) // 2
        stack.priorities[place], stack.slots[place] = stack.priorities[parent], stack.slots[parent]
        place = parent
    stack.priorities[place], stack.slots[place] = priority, slot
    return slot


@step
def pop_best(stack: Stack) -> Theory:
    """The theory is valid until the next push."""
    stack.size[0] -= 1
    size = stack.size[0]
    priority, slot = stack.priorities[size], stack.slots[size]
    stack.priorities[size], stack.slots[size] = stack.priorities[0], stack.slots[0]
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and stack.priorities[child + 1] > stack.priorities[child]
        if stack.priorities[child] <= priority:
            break
        stack.priorities[place], stack.slots[place] = stack.priorities[child], stack.slots[child]
        place = child
    stack.priorities[place], stack.slots[place] = priority, slot
    return stack.theories[stack.slots[size]]


@step
def _drop_worse_half(stack: Stack) -> None:
    """Popping leaves the best at the far end, in order; reversed, they are a heap again."""
    full = stack.size[0]
    for _ in range(full // 2):
        pop_best(stack)
    for place in range(full // 2):
        other = full - 1 - place
        stack.priorities[place] = stack.priorities[other]
        stack.slots[place], stack.slots[other] = stack.slots[other], stack.slots[place]
    stack.size[0] = full // 2


class MergeBuckets(NamedTuple):
    """For each class of theories with the same future, the best score yet seen at each endpoint."""

    table: Ints  # an open-addressed hash table of bucket numbers, or NOTHING; its length is a power of two
    classes: Ints  # [bucket, 2] the node with the context, and the pending states
    scores: Floats  # [bucket, frame]
    size: Ints  # one number


def new_buckets(limit: int, frames: Frames) -> MergeBuckets:
    table = np.full(2 << limit.bit_length(), NOTHING, np.int32)
    return MergeBuckets(
        table, np.empty((limit, 2), np.int64), np.empty((limit, frames), np.float32), np.zeros(1, np.int64)
    )


@step
def empty_buckets(buckets: MergeBuckets) -> None:
    buckets.table.fill(NOTHING)
    buckets.size[0] = 0


@step
def is_dominated(buckets: MergeBuckets, theory: Theory) -> bool:
    """Drop the endpoints at which an equivalent theory did as well, and say whether that was all of them."""
    best, dominated = buckets.scores[_bucket_of(buckets, theory)], True
    for endpoint in range(ENDPOINTS):
        score = theory["acoustic"][endpoint] + theory["language"]
        if score > IMPOSSIBLE and score > best[theory["start"] + endpoint]:
            best[theory["start"] + endpoint], dominated = score, False
        else:
            theory["acoustic"][endpoint] = LOG_ZERO
    return dominated


@step
def _bucket_of(buckets: MergeBuckets, theory: Theory) -> int:
    where = np.int64(theory["node"]) << 32 | theory["context"]
    states = np.int64(theory["states"][0]) << 16 | theory["states"][1]
    place = ((where + (states << 13)) * 0x1E3779B97F4A7C15 >> 40) & (len(buckets.table) - 1)
    while buckets.table[place] != NOTHING:
        bucket = buckets.table[place]
        if buckets.classes[bucket, 0] == where and buckets.classes[bucket, 1] == states:
            return bucket
        place = (place + 1) & (len(buckets.table) - 1)
    bucket = buckets.table[place] = buckets.size[0]
    buckets.size[0] += 1
    buckets.classes[bucket, 0], buckets.classes[bucket, 1] = where, states
    buckets.scores[bucket].fill(LOG_ZERO)
    return bucket
