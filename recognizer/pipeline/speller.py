"""Carries a spelling over a pause: people stop after "spell that", and between letters, to think."""

from recognizer.pipeline.utterance import Recognised, Sound, with_spelling
from recognizer.results import Word
from recognizer.second_pass.spellings import opening_letters
from recognizer.text.heard_words import is_unspoken
from recognizer.text.letters import RESPELL, Spelt
from recognizer.units import Nats, Seconds

# The longest pause, and the head start that letters have over words.
_AFTER_THE_COMMAND: tuple[Seconds, Nats] = 10.0, 12.0
_AFTER_A_LETTER: tuple[Seconds, Nats] = 2.5, 3.0


class Speller:
    """For the utterances of one stream, in order."""

    def __init__(self) -> None:
        self._last: Word | None = None  # that was said

    def follow(self, recognised: Recognised) -> Recognised:
        """The utterance heard again as letters, if it goes on with a spelling. Otherwise as it is."""
        if self._last and (self._last.word == RESPELL or isinstance(self._last, Spelt)):
            recognised = _continued(self._last, recognised)
        self._last = next((word for word in reversed(recognised.words) if not is_unspoken(word)), None)
        return recognised


def _continued(last: Word, recognised: Recognised) -> Recognised:
    evidence, begun = recognised.evidence, isinstance(last, Spelt)
    longest, head_start = _AFTER_A_LETTER if begun else _AFTER_THE_COMMAND
    if recognised.words[0].start - last.end > longest:
        return recognised
    engine, sound = evidence.engine, Sound(evidence.start, evidence.samples, evidence.frames)
    spelling = opening_letters(evidence.lattice, engine.model.tying, engine.scores(sound.samples, sound.frames))
    # A new sentence often starts with what could be a letter: "I", "you", "a".
    if not spelling or spelling.gain + head_start < 0 or (begun and spelling.words_after):
        return recognised
    return with_spelling(engine, sound, evidence.lattice, spelling)._replace(paused=recognised.paused)
