"""The proposer: Moonshine's decoder, which gives the probability of each token after those before it.

It writes marks and capitals and knows far more English than a trigram, but it also repeats itself and writes
text for noise. So it only proposes; `choice` decides.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recognizer.second_pass.tokens import BEGIN, END, load_tokens
from recognizer.signal import moonshine
from recognizer.signal.encoder import Passage
from recognizer.units import FRAME_RATE, Floats

Tokens = tuple[int, ...]

_HEADS, _HEAD_WIDTH = 8, 36
_MOST_TOKENS_A_SECOND = 8


class Memory(NamedTuple):
    """What the proposer keeps of the tokens that it has been given: keys and values, [row, head, token, width]."""

    layers: tuple[Floats, ...]

    def first(self, tokens: int) -> "Memory":
        return Memory(tuple(layer[:, :, :tokens] for layer in self.layers))

    def rows(self, rows: Sequence[int]) -> "Memory":
        return Memory(tuple(layer[list(rows)] for layer in self.layers))


@functools.cache
def _memory_names() -> list[str]:
    return [each.name for each in moonshine.session(moonshine.DECODER).get_inputs() if each.name.startswith("past")]


def load_proposer() -> None:
    """Raises UnavailableError if a file is missing or damaged."""
    _memory_names()
    load_tokens()


class Proposer:
    """Listens to one passage. Its keys for the sound are made once, and serve every reading."""

    def __init__(self, passage: Passage) -> None:
        self._session, names = moonshine.session(moonshine.DECODER), _memory_names()
        self.most_tokens = 8 + _MOST_TOKENS_A_SECOND * (passage.end - passage.start) // FRAME_RATE
        self._own = [name for name in names if ".decoder." in name]
        self._outputs = ["logits", *(name.replace("past_key_values", "present") for name in self._own)]
        self._sound = {
            "encoder_hidden_states": passage.vectors[None],
            "encoder_attention_mask": np.ones((1, 1), np.int64),
        }
        nothing = dict.fromkeys(names, np.zeros((0, _HEADS, 1, _HEAD_WIDTH), np.float32))
        inputs = {"input_ids": np.array([[BEGIN]], np.int64), "use_cache_branch": np.array([False])}
        logits, *made = self._session.run(None, self._sound | nothing | inputs)
        self._sound |= dict(zip(names, made, strict=True)) | {"use_cache_branch": np.array([True])}
        self.opening = _log_softmax(logits)[0, 0]  # [token] the log probability of being the first
        self.empty = Memory(tuple(self._sound[name] for name in self._own))  # it holds BEGIN alone

    def follow(self, memory: Memory, tokens: Sequence[Sequence[int]]) -> tuple[Floats, Memory]:
        """Add a row of tokens to each row of memory. Gives [row, token given, next token] log probabilities."""
        inputs = dict(zip(self._own, memory.layers, strict=True)) | {"input_ids": np.array(tokens, np.int64)}
        logits, *layers = self._session.run(self._outputs, self._sound | inputs)
        return _log_softmax(logits), Memory(tuple(layers))

    def read(self) -> Tokens:
        """The likeliest token at each step."""
        said, chances, memory = [], self.opening, self.empty
        while (token := int(chances.argmax())) != END and len(said) < self.most_tokens:
            said.append(token)
            following, memory = self.follow(memory, [[token]])
            chances = following[0, 0]
        return tuple(said)


def _log_softmax(logits: Floats) -> Floats:
    logits -= logits.max(axis=-1, keepdims=True)
    logits -= np.log(np.exp(np.maximum(logits, -60)).sum(axis=-1, keepdims=True))
    return logits
