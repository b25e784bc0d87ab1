"""What every decoder offers, and the silence with which each pads an utterance."""

from typing import NamedTuple, Protocol

import numpy as np

from recognizer.acoustic.topology import SHORTEST_PHONE, SILENCE_STATE
from recognizer.search.history import FoundWord
from recognizer.search.options import SearchOptions
from recognizer.search.records import BlockReport, Steps
from recognizer.units import LOG_ZERO, Floats, Frames, Nats

# Every utterance is decoded between frames of pure silence, so that even a word which fills the whole
# recording has a pause on each side to be its context. This many come first.
LEAD_IN: Frames = SHORTEST_PHONE
MOST_AHEAD: Frames = 24  # that a provisional search takes


def pure_silence(length: Frames, state_count: int) -> Floats:
    """Scores under which silence costs nothing and all else is impossible."""
    scores = np.full((length, state_count), LOG_ZERO, np.float32)
    scores[:, SILENCE_STATE] = 0
    return scores


class Result(NamedTuple):
    """The end of an utterance: the words not yet given out, and the scores of the whole best path."""

    words: list[FoundWord]
    acoustic: Nats
    language: Nats
    candidates: np.ndarray  # CANDIDATE
    steps: Steps | None  # if the decoder was tracing


class Decoder(Protocol):
    """Decodes one utterance after another. Words come out in order, pauses among them."""

    reports: list[BlockReport]  # for the caller to take and clear
    options: SearchOptions  # the beams may be changed at any time; the sizes may not

    def feed(self, scores: Floats) -> list[FoundWord]:
        """Take [frame, state] and return the words that are newly settled."""

    def provisional(self, ahead: Floats | None = None) -> list[FoundWord]:
        """The best guess at the words after the settled ones. `ahead` are guesses at the next frames' scores."""

    def begin_again(self) -> None:
        """Forget the utterance so far."""

    def finish(self) -> Result:
        """End the utterance. There is always a result, however little the audio resembles speech."""
