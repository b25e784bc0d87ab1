"""The shape of a phone's hidden Markov model, and the tying of its states across contexts.

A phone is two states, left to right, each held for a frame or more. There are no transition
probabilities: duration limits do their work (Kenny 1992, section 1). Silence has one state in both
places, and a long pause is a string of silences.
"""

import numpy as np

from recognizer.language.phones import PHONE_COUNT, SILENCE
from recognizer.system.kernels import step
from recognizer.units import Frames, Ints

STATES_PER_PHONE = 2
SHORTEST_PHONE: Frames = STATES_PER_PHONE
LONGEST_PHONE: Frames = 24

# A silence before another silence has exactly this length. Every pause can still be spelt,
# but in one way rather than thousands.
SILENCE_STRIDE: Frames = LONGEST_PHONE - SHORTEST_PHONE

# The tied state of [left phone, phone, right phone, first or second state].
Tying = Ints
TYING_SHAPE = (PHONE_COUNT, PHONE_COUNT, PHONE_COUNT, STATES_PER_PHONE)
SILENCE_STATE = 0


def monophone_tying() -> Tying:
    """Ties each phone's states across all contexts."""
    states = np.arange(PHONE_COUNT * STATES_PER_PHONE).reshape(PHONE_COUNT, STATES_PER_PHONE) - 1
    states[SILENCE] = SILENCE_STATE
    return np.broadcast_to(states[None, :, None], TYING_SHAPE).astype(np.int16, order="C")


def phones_of_states(tying: Tying) -> Ints:
    """The phone that each tied state belongs to."""
    phones = np.zeros(int(tying.max()) + 1, np.int64)
    phones[tying] = np.arange(PHONE_COUNT)[None, :, None, None]
    return phones


@step
def duration_limits(phone: int, right: int) -> tuple[Frames, Frames]:
    """The fewest and the most frames that a phone may last before the phone `right`."""
    if phone == SILENCE and right == SILENCE:
        return SILENCE_STRIDE, SILENCE_STRIDE
    return SHORTEST_PHONE, LONGEST_PHONE
