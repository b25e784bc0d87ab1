"""The settings of a search."""

from enum import IntEnum
from typing import NamedTuple

from recognizer.units import Frames, Nats


class Bound(IntEnum):
    """What raises the least upper bound (Renals and Hochberg 1999, section II-B)."""

    GREEDY = 0  # any path
    BACKTRACE = 1  # only the paths of whole words


class Smearing(IntEnum):
    """What stands for the language model inside a word (section II-C)."""

    NONE = 0
    UNIGRAM = 1  # the likeliest word below the node, out of context
    CONTEXT = 2  # the likeliest word of all in each context
    EXACT = 3  # the likeliest word below the node in each context; at nodes with many words, as CONTEXT


class SearchOptions(NamedTuple):
    """Scores are in nats of the language model; the acoustic model scales its own to match."""

    beam: Nats = 12.0  # how far below the best a theory may fall; for the start-synchronous search, a word
    language_weight: float = 1.0
    word_penalty: Nats = 0.0
    deactivation: float = 0.0  # a phone whose posterior is below this is ruled out for the frame
    candidate_limit: int = 100_000  # words that an utterance keeps for its lattice; only noise comes near it

    # For A*. The phone trigram in the heuristic stands in for the words to come, and saves half of the work;
    # only at weight 0 is the heuristic certain never to underestimate.
    phone_weight: float = 0.6
    block: Frames = 10
    look_ahead: Frames = 28  # the paper's delta; below LONGEST_PHONE it cuts long phones short
    stack_limit: int = 20_000  # when the stack is this full, its worse half is dropped
    carry_limit: int = 2_000  # theories passed from one block to the next
    expansion_limit: int = 12_000  # in one block, which bounds the time that noise can take

    # For the start-synchronous search. The two choices are plain numbers, since numba is slow to take an enum.
    state_beam: Nats = 12.5
    stack_size: int = 40  # at each reference time
    bound: int = Bound.GREEDY.value
    smearing: int = Smearing.EXACT.value
    exact_below: int = 1_000_000  # pronunciations through a node
    forward: bool = False  # whether paths that meet are summed, or only the best is kept
    longest_word: Frames = 75

    def with_beams(self, factor: float) -> "SearchOptions":
        return self._replace(beam=factor * self.beam, state_beam=factor * self.state_beam)


PRESETS = {
    "fast": SearchOptions(beam=9.0, carry_limit=500, expansion_limit=4_000, state_beam=9.5, stack_size=20),
    "balanced": SearchOptions(),
    "accurate": SearchOptions(
        beam=16.0,
        candidate_limit=1_000_000,
        stack_limit=60_000,
        carry_limit=8_000,
        expansion_limit=50_000,
        state_beam=15.0,
        stack_size=80,
    ),
}
