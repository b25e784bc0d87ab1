"""The settings of a search."""

from typing import NamedTuple

from recognizer.units import Frames, Nats


class SearchOptions(NamedTuple):
    """Scores are in nats of the language model; the acoustic model scales its own to match."""

    beam: Nats = 12.0  # how far below the best a theory may fall
    language_weight: float = 1.0
    word_penalty: Nats = 0.0
    # Of the phone trigram in the heuristic. It stands in for the words to come, and saves half of the work;
    # only at 0 is the heuristic certain never to underestimate.
    phone_weight: float = 0.6
    block: Frames = 10
    look_ahead: Frames = 28  # the paper's delta; below LONGEST_PHONE it cuts long phones short
    stack_limit: int = 20_000  # when the stack is this full, its worse half is dropped
    carry_limit: int = 2_000  # theories passed from one block to the next
    expansion_limit: int = 12_000  # in one block, which bounds the time that noise can take


PRESETS = {
    "fast": SearchOptions(beam=9.0, carry_limit=500, expansion_limit=4_000),
    "balanced": SearchOptions(),
    "accurate": SearchOptions(beam=16.0, stack_limit=60_000, carry_limit=8_000, expansion_limit=50_000),
}
