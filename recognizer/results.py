"""What recognition returns."""

from dataclasses import dataclass

from recognizer.units import Seconds


@dataclass(frozen=True)
class Word:
    """A word, when it was said (from the start of the recording or stream) and how sure we are, 0 to 1."""

    word: str
    start: Seconds
    end: Seconds
    confidence: float = 1.0


@dataclass(frozen=True)
class Transcript:
    """The text of a recording, and its words."""

    text: str
    words: tuple[Word, ...]


@dataclass(frozen=True)
class Utterance:
    """Everything heard so far since the last pause. Each replaces the one before, until one is `final`.

    The first `settled` of the words will not change; the rest are provisional.
    """

    text: str
    words: tuple[Word, ...]
    settled: int
    final: bool
