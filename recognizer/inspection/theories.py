"""Reads theories back out of a trace: what each had said, and which were on the stack together."""

import numpy as np

from recognizer.inspection.trace import Trace
from recognizer.language.phones import PHONES
from recognizer.search.records import Fate
from recognizer.units import Frames, Ints


def steps_at(trace: Trace, frame: Frames) -> range:
    """The steps, in the order taken, of the block that holds a frame or of the last stack before it."""
    stacks = trace.steps["stack"]
    if not len(stacks):
        return range(0)
    start = stacks[max(0, int(np.searchsorted(stacks, frame, "right")) - 1)]
    return range(np.searchsorted(stacks, start, "left"), np.searchsorted(stacks, start, "right"))


def stack_before(trace: Trace, steps: range, taken: int) -> Ints:
    """The stack, best first, once so many of the steps have been taken.

    A theory that never came off the stack left no record, so those below the beam are missing.
    """
    later = np.arange(steps.start + taken, steps.stop)
    waiting = later[trace.steps["parent"][later] < steps.start + taken]
    return waiting[np.argsort(-trace.steps["priority"][waiting], kind="stable")]


def said_by(trace: Trace, step: int, most_words: int) -> tuple[list[str], list[str]]:
    """A theory's last whole words, and the phones of the word that it is part of the way through."""
    record = trace.steps[step]
    words: list[str] = []
    phones, in_word = [PHONES[record["next"]]] if record["next"] >= 0 else [], True
    while len(words) < most_words:
        if record["entry"] >= 0:
            in_word = False
            words += filter(None, [trace.names[record["entry"]]])
        elif in_word:
            phones.append(PHONES[record["pending"]])
        # A theory that is carried into the next block is recorded again there.
        while (step := record["parent"]) >= 0 and trace.steps[step]["fate"] == Fate.CARRIED:
            record = trace.steps[step]
        if step < 0:
            break
        record = trace.steps[step]
    return words[::-1], phones[::-1]
