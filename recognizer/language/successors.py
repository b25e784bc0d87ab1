"""An n-gram in 64 bits: the entry that it predicts, the context after that, and its score.

The eight million of them are the largest thing in memory. The entry is in the highest bits, so successors
sort as their entries do. Kernels compile these functions too, for single numbers.
"""

import numpy as np

from recognizer.errors import StarlingError
from recognizer.units import Floats, Ints

_ENTRY_BITS, _CONTEXT_BITS, _SCORE_BITS = 20, 24, 19
_SCORE_STEP = -(2.0**-13)  # nats, so that scores run from 0 to -64


def packed(entries: Ints, scores: Floats, after: Ints) -> Ints:
    for kind, numbers, bits in ("pronunciations", entries, _ENTRY_BITS), ("contexts", after, _CONTEXT_BITS):
        if numbers.max(initial=0) >> bits:
            raise StarlingError(f"the language model has more than {2**bits:,} {kind}; use a smaller one")
    successors = entries.astype(np.int64)
    successors <<= _CONTEXT_BITS
    successors |= after
    successors <<= _SCORE_BITS
    successors |= np.rint(scores / _SCORE_STEP).clip(0, 2**_SCORE_BITS - 1).astype(np.int32)
    return successors


def entry_of(successor: Ints) -> Ints:
    return successor >> (_CONTEXT_BITS + _SCORE_BITS)


def context_after(successor: Ints) -> Ints:
    return (successor >> _SCORE_BITS) & ((1 << _CONTEXT_BITS) - 1)


def score_of(successor: Ints) -> Floats:
    return np.float32(successor & ((1 << _SCORE_BITS) - 1)) * np.float32(_SCORE_STEP)  # type: ignore[return-value]
