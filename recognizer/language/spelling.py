"""Spelling to sound, for words that the dictionary lacks.

Each letter of a dictionary word is paired with the phones it spells: none, one or two. A Kneser-Ney
n-gram over these pairs ("graphones") then finds the likeliest reading of a new word. Words are read from
their ends, since English suffixes decide much of what comes before them. The model is trained when it is
first needed, and kept in the cache.
"""

import functools
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

import numpy as np

from recognizer.language.dictionary import Dictionary, cmu_dictionary, english_dictionary, packaged_file
from recognizer.language.phones import PHONE_COUNT, Pronunciation, parse_phones
from recognizer.system.array_cache import cached_arrays
from recognizer.system.kernels import kernel
from recognizer.system.memory import release_pages
from recognizer.units import LOG_ZERO, Floats, Ints

_LETTERS = "abcdefghijklmnopqrstuvwxyz'"
_SPELLABLE = re.compile(f"[{_LETTERS}]+")
_UNACCENTED = str.maketrans({"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "ð": "th", "þ": "th"})
_LONGEST_WORD = 60  # letters; the rest of a longer one is not read
_SOUNDS = PHONE_COUNT**2  # a sound is two phone numbers, with 0 for no phone
_ORDER, _BITS = 7, 9  # so an n-gram of graphones fits in one key
_EDGE = 0  # the graphone before and after a word
_DISCOUNTS = np.array([0, 0.8, 1.2, 1.5])  # by count
_BEAM = 24
_ALIGNMENT_PASSES = 4


class _Level(NamedTuple):
    """The n-grams of one order: P = own + left over for the context * P at the order below."""

    keys: Ints
    own: Floats
    contexts: Ints
    left_over: Floats


class SpellingModel:
    def __init__(self, arrays: list[np.ndarray]) -> None:
        """The graphones, and then each level's fields."""
        self._graphones, size = arrays[0], len(_Level._fields)
        self._levels = [_Level(*arrays[first : first + size]) for first in range(1, len(arrays), size)]

    @staticmethod
    def train(dictionary: Dictionary) -> list[np.ndarray]:
        pairs = [
            (word[::-1], phones[::-1])
            for word, pronunciations in dictionary.items()
            for phones in pronunciations
            if _SPELLABLE.fullmatch(word) and len(phones) <= 2 * len(word)
        ]
        paired, ends = _pair_letters_with_sounds(pairs)
        counts = np.bincount(paired)
        graphones = np.append(-1, np.argsort(-counts)[: min(2**_BITS - 1, np.count_nonzero(counts))])
        numbers = np.full(len(counts), _EDGE)
        numbers[graphones[1:]] = np.arange(1, len(graphones))
        return [graphones, *(array for level in _estimate(np.insert(numbers[paired], ends, _EDGE)) for array in level)]

    def guess(self, word: str, count: int = 1) -> list[Pronunciation]:
        """Up to `count` readings, likeliest first. Characters other than a to z and ' are passed over."""
        histories: Ints = np.zeros(1, np.int64)
        scores, readings = np.zeros(1), [b""]
        for letter in "".join(_SPELLABLE.findall(word))[:_LONGEST_WORD][::-1]:
            choices = np.flatnonzero(self._graphones // _SOUNDS == _LETTERS.index(letter))
            if not len(choices):
                continue
            keys = (histories[:, None] << _BITS | choices).ravel()
            scores = np.repeat(scores, len(choices)) + self._scores(keys)
            kept = np.argsort(-scores)[:_BEAM]
            sounds = self._graphones[choices[kept % len(choices)]] % _SOUNDS
            readings = [
                readings[parent] + bytes(filter(None, divmod(sound, PHONE_COUNT)))
                for parent, sound in zip((kept // len(choices)).tolist(), sounds.tolist(), strict=True)
            ]
            histories, scores = _last(keys[kept], _ORDER - 1), scores[kept]
        ranked = np.argsort(-scores - self._scores(histories << _BITS | _EDGE))
        release_pages(self._graphones)  # few words need a guess
        return list(dict.fromkeys(readings[n][::-1] for n in ranked if readings[n]))[:count]

    def _scores(self, keys: Ints) -> Floats:
        chances = np.full(len(keys), 1 / len(self._graphones))
        for order, level in enumerate(self._levels, 1):
            ngrams = _last(keys, order)
            chances *= _look_up(level.contexts, level.left_over, ngrams >> _BITS, 1)
            chances += _look_up(level.keys, level.own, ngrams, 0)
        return np.log(chances)


@functools.cache
def _english_model() -> SpellingModel:
    key = Path(__file__).read_bytes() + str(packaged_file("cmudict-en-us.dict").stat().st_size).encode()
    return SpellingModel(cached_arrays("spelling", key, lambda: SpellingModel.train(cmu_dictionary())))


def guess_pronunciations(word: str, count: int = 1) -> list[Pronunciation]:
    """Readings of a word from its letters alone. Empty if it has no Latin letter."""
    return _english_model().guess(unicodedata.normalize("NFKD", word.lower().translate(_UNACCENTED)), count)


def pronounce(word: str, guesses: int = 2) -> list[Pronunciation]:
    """The dictionary's pronunciations of a lower-case word, or else guesses. Empty if none can be made."""
    dictionary = english_dictionary()
    if word in dictionary:
        return dictionary[word]
    if word.endswith("'s") and word[:-2] in dictionary:
        return [possessive(phones) for phones in dictionary[word[:-2]]]
    return guess_pronunciations(word, guesses)


def possessive(phones: Pronunciation) -> Pronunciation:
    """The plural sounds the same."""
    if phones[-1] in parse_phones("S Z SH ZH CH JH"):
        return phones + parse_phones("IH Z")
    return phones + parse_phones("S" if phones[-1] in parse_phones("P T K F TH") else "Z")


def _last(keys: Ints, order: int) -> Ints:
    return keys & ((1 << _BITS * order) - 1)


def _look_up(keys: Ints, values: Floats, wanted: Ints, default: float) -> Floats:
    rows = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[rows] == wanted, values[rows], default)


def _estimate(text: Ints) -> list[_Level]:
    """The levels of an n-gram of graphones, unigrams first. No history reaches into the word before."""
    keys, inside = text.copy(), np.ones(len(text), bool)
    for back in range(1, _ORDER):
        earlier = np.roll(text, back)
        inside &= earlier != _EDGE
        keys |= earlier * inside << _BITS * back
    levels = []
    for order in range(_ORDER, 0, -1):
        keys, counts = np.unique(_last(keys, order), return_counts=True)
        contexts, of_key = np.unique(keys >> _BITS, return_inverse=True)
        totals, discounts = np.bincount(of_key, counts), _DISCOUNTS[counts.clip(max=3)]
        own, left_over = (counts - discounts) / totals[of_key], np.bincount(of_key, discounts) / totals
        levels.append(_Level(keys, own.astype(np.float32), contexts, left_over.astype(np.float32)))
    return levels[::-1]


def _pair_letters_with_sounds(pairs: list[tuple[str, Pronunciation]]) -> tuple[Ints, Ints]:
    """letter * _SOUNDS + sound for each letter of all the words, and where each word ends."""
    spelt = "".join(word for word, _ in pairs).translate({ord(c): n for n, c in enumerate(_LETTERS)})
    letters = np.frombuffer(spelt.encode(), np.uint8).astype(np.int64)
    phones = np.frombuffer(b"".join(phones for _, phones in pairs), np.uint8).astype(np.int64)
    lengths = np.array([(len(word), len(phones)) for word, phones in pairs])
    # Words with as many phones as letters give the first idea of what each letter spells.
    even = lengths[:, 0] == lengths[:, 1]
    paired = letters[np.repeat(even, lengths[:, 0])] * _SOUNDS + phones[np.repeat(even, lengths[:, 1])]
    for number in range(_ALIGNMENT_PASSES):
        counts = np.bincount(paired, minlength=len(_LETTERS) * _SOUNDS).reshape(-1, _SOUNDS) + 0.1
        counts[:, 0] += 0 if number else counts.sum(axis=1) / 10
        paired = _best_pairing(letters, phones, lengths, np.log(counts / counts.sum(axis=1, keepdims=True)))
    return paired, np.cumsum(lengths[:, 0])


@kernel
def _best_pairing(letters: Ints, phones: Ints, lengths: Ints, scores: Floats) -> Ints:
    paired, first_letter, first_phone = np.empty_like(letters), 0, 0
    for word in range(len(lengths)):
        rows, columns = lengths[word, 0], lengths[word, 1]
        best = np.full((rows + 1, columns + 1), LOG_ZERO)
        sounds = np.zeros((rows + 1, columns + 1), np.int64)
        best[0, 0] = 0
        for i in range(rows):
            for j in range(columns + 1):
                sound = 0
                for taken in range(min(2, columns - j) + 1):
                    if taken:
                        sound = sound * PHONE_COUNT + phones[first_phone + j + taken - 1]
                    score = best[i, j] + scores[letters[first_letter + i], sound]
                    if score > best[i + 1, j + taken]:
                        best[i + 1, j + taken], sounds[i + 1, j + taken] = score, sound
        j = columns
        for i in range(rows, 0, -1):
            paired[first_letter + i - 1] = letters[first_letter + i - 1] * _SOUNDS + sounds[i, j]
            j -= (sounds[i, j] > 0) + (sounds[i, j] >= PHONE_COUNT)
        first_letter, first_phone = first_letter + rows, first_phone + columns
    return paired
