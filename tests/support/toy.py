"""Small random recognition problems, for checking the decoders against each other."""

from dataclasses import dataclass

import numpy as np

from recognizer.acoustic.topology import SILENCE_STATE, TYING_SHAPE
from recognizer.language.compiler import After, Entry, compile_lexicon
from recognizer.language.ngrams import END, NGrams, estimate
from recognizer.language.phones import SILENCE
from recognizer.search.options import SearchOptions

STATES = 14
NO_PRUNING = SearchOptions(
    beam=1e4,
    phone_weight=0.0,
    stack_limit=600_000,
    carry_limit=100_000,
    expansion_limit=200_000,
    state_beam=1e4,
    stack_size=400,
)


@dataclass
class Toy:
    entries: list[Entry]
    ngrams: NGrams
    tying: np.ndarray
    scores: np.ndarray

    def __post_init__(self):
        self.lexicon = compile_lexicon(self.entries, self.ngrams)

    def names(self, found):
        names = [self.lexicon.names[self.lexicon.tables.entries[word.entry]["name"]] for word in found]
        return [name for name in names if name]


def toy(seed, frames=24, words=3):
    """Few phones, so that words share prefixes and sound alike; random triphones; noise for scores."""
    random = np.random.default_rng(seed)

    def phones():
        return bytes(random.integers(1, 4, random.integers(1, 4)).tolist())

    names = [f"w{number}" for number in range(words)]
    ngrams = estimate([names, *(random.choice(names, random.integers(1, 5)).tolist() for _ in range(4))])
    entries = [Entry(phones(), name, name) for name in names]
    entries.append(
        [
            Entry(phones(), names[0], names[0], -0.5),
            Entry(phones(), "stop", END, -0.5, After.RESTART),
            Entry(phones(), "comma", None, -2.0, After.KEEP),
        ][seed % 3]
    )
    tying = random.integers(1, STATES, TYING_SHAPE).astype(np.int16)
    tying[:, SILENCE] = SILENCE_STATE
    return Toy(entries, ngrams, tying, random.normal(0, 2, (frames, STATES)).astype(np.float32))
