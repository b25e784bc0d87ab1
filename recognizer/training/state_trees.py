"""Ties triphone states by decision trees on the left and right phones.

Each state of each phone has a tree. The leaf whose best question gains the most likelihood, under one
Gaussian a leaf, is split next. Triphones never heard answer the questions too, so all have a state.
"""

import heapq
from dataclasses import dataclass, field

import numpy as np

from recognizer.acoustic.topology import SILENCE_STATE, STATES_PER_PHONE, TYING_SHAPE, Tying
from recognizer.language.phones import PHONE_COUNT, PHONES, SILENCE
from recognizer.units import Floats, Ints

_CLASSES = """
AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW | IY IH EY EH AE | IY IH EY | AA AO OW UH UW | IY IH UH UW
AA AE AO AW AY | AH EH ER | AH IH | AH IH UH EH | AO OW OY UH UW | AO OW OY UH UW W L | IY EY AY OY | IY EY AY OY Y
AW OW UW | AW OW UW W | AE AW AY AA | AE EH | AE EH AW | AA AO | AA AH AY | AO OY OW | IY Y | UW W | ER R | L W
L OW AO | L R W Y | L R W Y ER | M N NG | N NG | B D G K P T | B D G | K P T | B P | D T | G K | G K NG
B M P | B F M P V | B F M P V W | F V | DH TH | F TH | DH V | F V DH TH | S Z | S Z T D | D N T | D L N S T Z
D DH N S T TH Z | CH JH SH ZH | CH JH | CH SH | SH ZH | CH JH SH ZH Y | CH JH S SH Z ZH | F HH S SH TH | DH V Z ZH
DH F S SH TH V Z ZH | CH F HH K P S SH T TH | CH F HH K P S SH T TH SIL | B D DH G JH V Z ZH | HH SIL
B CH D G JH K P T SIL | B CH D DH F G JH K P S SH T TH V Z ZH | L M N NG R W Y
"""
_SETS = [names.split() for names in _CLASSES.strip().replace("\n", "|").split("|")] + [[p] for p in PHONES]
_MEMBERS = np.array([[phone in names for phone in PHONES] for names in _SETS])
_LEFT, _RIGHT = np.divmod(np.arange(PHONE_COUNT**2), PHONE_COUNT)
# [question, context], where a context is left * PHONE_COUNT + right
_ANSWERS = np.vstack([_MEMBERS[:, _LEFT], _MEMBERS[:, _RIGHT]])

FEWEST_FRAMES = 60  # in a leaf


def untied() -> Tying:
    """The tying that gives every triphone states of its own."""
    return np.arange(np.prod(TYING_SHAPE)).reshape(TYING_SHAPE)


@dataclass(order=True)
class _Leaf:
    loss: float  # minus the gain of its best question, so that the heap gives the best first
    phone: int
    position: int
    contexts: Ints = field(compare=False)
    answers: np.ndarray = field(compare=False)


def grow_trees(features: Floats, untied_states: Ints, state_count: int) -> Tying:
    """Tie into at most `state_count` states. `untied_states` are the frames' states under `untied()`."""
    size = int(np.prod(TYING_SHAPE))
    columns = [np.ones(len(features)), *features.T, *(features**2).T]
    moments = np.stack([np.bincount(untied_states, column, size) for column in columns], axis=-1)
    moments = moments.reshape(*TYING_SHAPE, -1)
    floor = 0.02 * features.var(axis=0) + 1e-8

    def leaf(phone: int, position: int, contexts: Ints) -> _Leaf:
        seen = moments[_LEFT[contexts], phone, _RIGHT[contexts], position]
        heard = seen[:, 0] > 0
        whole, yes = seen.sum(axis=0), _ANSWERS[:, contexts[heard]] @ seen[heard]
        gains = _likelihood(yes, floor) + _likelihood(whole - yes, floor) - _likelihood(whole, floor)
        gains[np.minimum(yes[:, 0], whole[0] - yes[:, 0]) < FEWEST_FRAMES] = 0
        return _Leaf(-gains.max(), phone, position, contexts, _ANSWERS[gains.argmax(), contexts])

    spoken = [phone for phone in range(PHONE_COUNT) if phone != SILENCE]
    leaves = sorted(leaf(p, s, np.arange(PHONE_COUNT**2)) for p in spoken for s in range(STATES_PER_PHONE))
    while len(leaves) + 1 < state_count and leaves[0].loss < 0:
        best = heapq.heappop(leaves)
        for side in (best.answers, ~best.answers):
            heapq.heappush(leaves, leaf(best.phone, best.position, best.contexts[side]))

    tying = np.full(TYING_SHAPE, SILENCE_STATE, np.int16)
    for state, done in enumerate(sorted(leaves, key=lambda leaf: (leaf.phone, leaf.position)), 1):
        tying[_LEFT[done.contexts], done.phone, _RIGHT[done.contexts], done.position] = state
    return tying


def _likelihood(moments: Floats, floor: Floats) -> Floats:
    """Of frames with these (count, sums, squares) under their own Gaussian, less a constant for each."""
    counts = np.maximum(moments[..., :1], 1e-9)
    means, squares = np.split(moments[..., 1:] / counts, 2, axis=-1)
    return -0.5 * counts[..., 0] * np.log(np.maximum(squares - means**2, floor)).sum(axis=-1)
