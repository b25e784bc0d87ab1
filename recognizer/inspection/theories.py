"""Reads theories back out of a trace: what each had said, and which were on the stack together.

A moment of the search is the number of steps `taken`, each of which pops one theory.
"""

import numpy as np

from recognizer.acoustic.topology import SHORTEST_PHONE
from recognizer.inspection.trace import Trace
from recognizer.language.phones import PHONES, SILENCE
from recognizer.search.records import STEP, UNPOPPED, Fate
from recognizer.units import Floats, Ints


class Theories:
    """A theory is known by its number: first the steps in the order taken, then those that were never popped."""

    def __init__(self, trace: Trace) -> None:
        self.trace, self.steps = trace, len(trace.steps)
        popped = np.zeros(self.steps, UNPOPPED)
        popped[list(STEP.names or ())], popped["until"] = trace.steps, np.arange(self.steps) + 1
        self.records = np.concatenate([popped, trace.unpopped])
        self.winners = frozenset(trace.path.tolist())
        starts, self._firsts = np.unique(trace.steps["stack"], return_index=True)
        self._clock = np.append(starts, max(len(trace.frames), starts.max(initial=0) + 1))
        self._firsts = np.append(self._firsts, self.steps)
        # The steps taken by the time that each was on the stack. A* begins each block with a new one.
        self.since: Ints = self.records["parent"] + 1
        if trace.search == "astar":
            self.since = np.maximum(self.since, self._firsts[np.searchsorted(starts, self.records["stack"])])
        self.until: Ints = self.records["until"].copy()

    def taken_at(self, frame: float) -> int:
        """The steps of a block, or of a reference time, are spread evenly over its frames."""
        return round(float(np.interp(frame, self._clock, self._firsts)))

    def frame_at(self, taken: int) -> float:
        return float(np.interp(taken, self._firsts, self._clock))

    def stack_of(self, taken: int) -> range:
        """The steps of the block, or of the reference time, that the next step belongs to."""
        place = min(int(np.searchsorted(self._firsts, taken, "right")), len(self._firsts) - 1)
        return range(self._firsts[max(0, place - 1)], self._firsts[place])

    def waiting(self, taken: int) -> Ints:
        """A*'s stack, best first; or all of the start-synchronous search's, in the order that they are taken."""
        numbers = np.flatnonzero((self.since <= taken) & (taken < self.until))
        key = -self.records["priority"][numbers] if self.trace.search == "astar" else self.records["stack"][numbers]
        return numbers[np.argsort(key, kind="stable")]

    def shortfalls(self) -> Floats:
        """How far each is below the best complete theory of its block, or below the least upper bound."""
        trace, stacks = self.trace, self.records["stack"]
        if trace.search == "astar":
            best, places = trace.reports["best_score"], np.searchsorted(trace.reports["end"], stacks, "right")
        else:
            best, places = trace.bounds[trace.options.bound], stacks + SHORTEST_PHONE
        return (best[places.clip(0, len(best) - 1)] if len(best) else 0) - self.records["priority"]

    def said_by(self, number: int, most_words: int) -> tuple[list[str], list[str]]:
        """A theory's last whole words, and the phones of the word that it is part of the way through."""
        words: list[str] = []
        phones, in_word = [self.records["next"][number]], True
        while number >= 0:
            record = self.records[number]
            if record["entry"] >= 0:
                if len(words) >= most_words:
                    break
                in_word = False
                words += filter(None, [self.trace.names[record["entry"]]])
            elif in_word:
                phones.append(record["pending"])
            # A theory that is carried into the next block is recorded again there.
            number = record["parent"]
            while number >= 0 and self.records["fate"][number] == Fate.CARRIED:
                number = self.records["parent"][number]
        return words[::-1], [PHONES[phone] for phone in phones[::-1] if phone >= 0 and phone != SILENCE]
