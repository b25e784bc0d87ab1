"""The start-synchronous search's hypotheses, and its stacks of them: one for each reference time.

A word's last phone cannot be scored until the next word's first is known. So a hypothesis's reference time
is where its last phone starts, and that "pending" phone is scored at the root of the tree.
"""

from typing import NamedTuple

import numpy as np

from recognizer.search.options import SearchOptions
from recognizer.system.kernels import step
from recognizer.units import Ints, Nats, single

_WORTH_REMEMBERING: Nats = 4.0  # below the hypothesis that it merges into; all of them would take 100 MB

HYPOTHESIS = np.dtype(
    [
        ("score", np.float32),  # of everything up to the reference time, with all its words' probabilities
        ("language", np.float32),  # their part of that
        ("priority", np.float32),  # the score, and the best that the pending phone's first frames can add
        ("time", np.int32),
        ("context", np.int32),
        ("entry", np.int32),  # its last word
        ("parent", np.int32),  # the hypothesis that this word extended, or -1
        ("began", np.int32),  # the frame at which the word starts
        ("first", np.int8),  # the word's first phone
        ("left", np.int8),  # the phone before the pending one
        ("pending", np.int8),
        ("extended", np.bool_),  # False if it was outside the beam when its turn came
    ],
    align=True,
)
Hypothesis = np.void

TALLY = np.dtype(
    [
        (name, np.int64)
        for name in (
            "popped", "pushed", "instances", "slots", "cells",  # how much of each array is in use
            "expansions", "merges", "prunes", "models", "largest_stack", "overflows",
        )
    ]
)  # fmt: skip


class Stacks(NamedTuple):
    """A ring: the stack for time t is row t modulo their number."""

    hypotheses: np.ndarray  # [stack, place] HYPOTHESIS, in no order
    sizes: Ints
    pushed: np.ndarray  # HYPOTHESIS: all that got on a stack or nearly won a merge there, for the lattice
    tally: np.ndarray  # one TALLY


@step
def combine(first: Nats, second: Nats, options: SearchOptions) -> Nats:
    """The score of two paths that meet."""
    if options.forward:
        return single(max(first, second) + np.log1p(np.exp(-abs(first - second))))
    return single(max(first, second))


@step
def push(stacks: Stacks, new: Hypothesis, options: SearchOptions) -> None:
    """Merge with the hypothesis that has the same future, if there is one; else take the worst one's place."""
    row, tally = new["time"] % len(stacks.sizes), stacks.tally[0]
    stack, size, worst = stacks.hypotheses[row], stacks.sizes[row], 0
    for place in range(size):
        old = stack[place]
        if old.context == new["context"] and old.pending == new["pending"] and old.left == new["left"]:
            score, outlook = combine(old.score, new["score"], options), old.priority - old.score
            if new["score"] > old.score - _WORTH_REMEMBERING:
                _remember(stacks, new)
            if new["score"] > old.score:
                stack[place] = new
            old.score, old.priority = score, score + outlook
            tally.merges += 1
            return
        if old.priority < stack[worst].priority:
            worst = place
    if size < len(stack):
        stack[size] = new
        stacks.sizes[row] += 1
    else:
        tally.overflows += 1
        if new["priority"] <= stack[worst].priority:
            return
        stack[worst] = new
    _remember(stacks, new)


@step
def _remember(stacks: Stacks, new: Hypothesis) -> None:
    tally = stacks.tally[0]
    if tally.pushed < len(stacks.pushed):
        stacks.pushed[tally.pushed] = new
        tally.pushed += 1
