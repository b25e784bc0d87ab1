"""Decides whether a pause ends a sentence, or was only for thought.

The proposer puts a stop after everything that it is given, so its word cannot be taken. The decision is made twice:
at the pause, on the words before it; and when the speaker goes on, on the words after it too.
"""

import math
from typing import NamedTuple

from recognizer.language.lexicon import Lexicon
from recognizer.pipeline.utterance import Recognised
from recognizer.results import Word
from recognizer.text.commands import COMMAND, editing_command
from recognizer.text.heard_words import GOES_ON, STOPS, UNSPOKEN, is_unspoken, verbatim
from recognizer.units import Nats, Seconds

# Log odds that the sentence has ended.
_AT_A_PAUSE: Nats = 4.5  # a pause is far likelier to follow the end of a sentence than any other word
_PROPOSER_WEIGHT = 0.5
_SECOND_THOUGHTS: Nats = 1.0  # by which the odds must cross over before a decision is changed
_LONG_PAUSE: Seconds = 3.0
_AFTER_A_LONG_PAUSE: Nats = 3.0
_WORDS_AHEAD = 2


class _Pause(NamedTuple):
    lexicon: Lexicon
    context: int  # the trigram's
    odds: Nats
    time: Seconds


class Punctuator:
    """For the utterances of one stream, in order."""

    def __init__(self) -> None:
        self._pause: _Pause | None = None

    def words_of(self, recognised: Recognised) -> list[Word]:
        """With the unspoken marks that are to be written."""
        engine, words = recognised.evidence.engine, list(recognised.words)
        if engine.punctuation == "spoken":
            return [word for word in words if not is_unspoken(word)]
        closing = "."
        while is_unspoken(words[-1]):
            closing = mark if (mark := words.pop().word[1:]) in STOPS else closing
        opening = self._second_thoughts(engine.lexicon, words)
        odds = self._note_pause(engine.lexicon, words, recognised.stop_chance, closing)
        return [*opening, *words, *[Word(UNSPOKEN + closing, words[-1].end, words[-1].end)] * (odds > 0)]

    def _note_pause(self, lexicon: Lexicon, words: list[Word], stop_chance: float | None, closing: str) -> Nats:
        context = lexicon.start_context
        for word in words:
            ends = is_unspoken(word) and word.word[1:] in STOPS
            context = (
                lexicon.start_context if ends else context if is_unspoken(word) else lexicon.step(context, word.word)[1]
            )
        if words[-1].word.startswith(COMMAND) and context == lexicon.start_context:
            self._pause = None
            return -1.0
        odds = _AT_A_PAUSE + _log_odds(math.exp(lexicon.ending_score(context)))
        odds += _PROPOSER_WEIGHT * (0 if stop_chance is None else min(_log_odds(stop_chance), 3.0))
        command = editing_command(" ".join(word.word for word in verbatim(words)))
        self._pause = (
            None if command or words[-1].word.startswith(COMMAND) else _Pause(lexicon, context, odds, words[-1].end)
        )
        return odds

    def _second_thoughts(self, lexicon: Lexicon, words: list[Word]) -> list[Word]:
        """What must open an utterance to put right the decision at the pause before it."""
        pause, first = self._pause, words[0]
        if not pause or pause.lexicon is not lexicon or first.word.startswith(COMMAND):
            return []
        odds = pause.odds + _AFTER_A_LONG_PAUSE * (first.start - pause.time > _LONG_PAUSE)
        for sign, context in (1, lexicon.start_context), (-1, pause.context):
            for word in verbatim(words)[:_WORDS_AHEAD]:
                score, context = lexicon.step(context, word.word)
                odds += sign * score
        if pause.odds > 0 and odds < -_SECOND_THOUGHTS:
            return [Word(GOES_ON, first.start, first.start)]
        return [Word(UNSPOKEN + ".", pause.time, pause.time)] if pause.odds <= 0 and odds > _SECOND_THOUGHTS else []


def _log_odds(chance: float) -> Nats:
    chance = min(max(chance, 1e-6), 0.99)
    return math.log(chance / (1 - chance))
