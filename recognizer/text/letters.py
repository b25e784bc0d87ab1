"""What can be said in a spelling, and what it writes."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

from recognizer.results import Word
from recognizer.text.commands import COMMAND

RESPELL, SPELL = COMMAND + "spell that", COMMAND + "spell"  # in place of the last word, and as a new one
CAPITALS, DOUBLE = ("cap", "capital"), "double"

ALPHABET = "abcdefghijklmnopqrstuvwxyz"
CODE_WORDS = dict(zip((
    "alpha", "bravo", "charlie", "delta", "echo", "foxtrot", "golf", "hotel", "india", "juliet", "kilo", "lima", "mike",
    "november", "oscar", "papa", "quebec", "romeo", "sierra", "tango", "uniform", "victor", "whiskey", "x-ray",
    "yankee", "zulu",
), ALPHABET, strict=True))  # fmt: skip
DIGITS = {
    name: str(digit)
    for digit, name in enumerate(("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"))
}
LETTER_NAMES = {f"{letter}.": letter for letter in ALPHABET} | {"zed": "z"}  # as the dictionary has them
SIGNS = {"hyphen": "-", "apostrophe": "'"}
CHARACTERS = LETTER_NAMES | CODE_WORDS | DIGITS | SIGNS

_SOUND_ALIKE = (
    "alfa eh|be bee|see sea|dee|||gee|age|eye|jay|kay|el elle|em am|an and in en|oh owe|pea pee|cue queue|are our|"
    "as es|tea tee|you|vee|whisky|ex|why|zee"
)
# For letters that were heard as ordinary words.
_TAKEN_FOR_LETTERS = LETTER_NAMES | CODE_WORDS | {
    name: letter
    for letter, names in zip(ALPHABET, _SOUND_ALIKE.split("|"), strict=True)
    for name in (letter, *names.split())
}  # fmt: skip
_MAY_GO_ON = ("a", "am", "an", "and", "are", "as", "i", "in", "our", "why", "you")  # with the sentence


@dataclass(frozen=True)
class Spelt(Word):
    """A word that was heard as part of a spelling."""


def read_spelling(words: list[Word]) -> tuple[str, int]:
    """What the words begin by spelling, and how many of them do so."""
    searched, names = bool(words) and isinstance(words[0], Spelt), []
    for word in words:
        if not (isinstance(word, Spelt) if searched else word.word in (*_TAKEN_FOR_LETTERS, COMMAND + "cap")):
            break
        names.append(word.word.removeprefix(COMMAND))
    return spelling_of(names), len(names)


def are_more_letters(names: Iterable[str]) -> bool:
    """Whether words that were heard straight after a letter begin with letters that can hardly be anything else."""
    return any(name not in _MAY_GO_ON for name in itertools.takewhile(_TAKEN_FOR_LETTERS.__contains__, names))


def spelling_of(names: Iterable[str]) -> str:
    text, capital, times = "", False, 1
    for name in names:
        if name in CAPITALS:
            capital = True
        elif name == DOUBLE:
            times = 2
        else:
            characters = times * (CHARACTERS.get(name) or _TAKEN_FOR_LETTERS[name])
            text, capital, times = text + (characters.capitalize() if capital else characters), False, 1
    return text
