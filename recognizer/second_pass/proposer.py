"""The proposer: Moonshine's decoder, which gives the probability of each token after those before it.

It writes marks and capitals and knows far more English than a trigram, but it also repeats itself and writes
text for noise. So it only proposes; `choice` decides.
"""

import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recognizer.second_pass.tokens import BEGIN, END, Tokens, load_tokens, starts_word, stop_tokens, text_from
from recognizer.signal import moonshine
from recognizer.signal.encoder import Passage
from recognizer.units import FRAME_RATE, Floats, Nats

_HEADS, _HEAD_WIDTH = 8, 36
_MOST_TOKENS_A_SECOND = 8
_GUESSES, _DRAFT_REACH = 6, 6  # tokens of the draft: tried in one step, and searched for the token just said
_MOST_AT_ONCE = 64  # tokens; each takes a quarter of a megabyte
_FELT = 3  # tokens after a change that are scored with it
_FLOOR: Nats = -12.0  # for one token, so that the proposer cannot forbid a word outright


class Memory(NamedTuple):
    """What the proposer keeps of the tokens that it has been given: keys and values, [row, head, token, width]."""

    layers: tuple[np.ndarray, ...]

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
        self.most_tokens = 8 + _MOST_TOKENS_A_SECOND * passage.length // FRAME_RATE
        self._own = [name for name in names if ".decoder." in name]
        self._outputs = ["logits", *(name.replace("past_key_values", "present") for name in self._own)]
        self._sound: dict[str, np.ndarray] = {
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

    def chances(self, readings: Sequence[Tokens]) -> list[Nats]:
        """The log probability that the passage begins with each row of tokens, none of which is empty."""
        columns = zip(*(reading[:-1] for reading in readings), strict=False)
        shared = sum(1 for _ in itertools.takewhile(lambda column: len(set(column)) == 1, columns))
        chances, memory = [self.opening], self.empty
        if shared:
            following, memory = self.follow(memory, [readings[0][:shared]])
            chances += list(following[0])
        start = Proposal(self, readings[0][:shared], chances, memory)
        rests = start.follow(shared, [reading[shared:] for reading in readings])
        return [start.chance(0, shared) + float(scores.sum()) for scores in rests]

    def read(self, draft: Tokens = ()) -> "Proposal":
        """The likeliest token at each step.

        A step costs little more for several tokens than for one. So each goes on with the `draft`'s tokens, from
        where it seems to have got to, and keeps as many of them as the proposer would itself have chosen.
        """
        said: list[int] = []
        chances, memory, place = [self.opening], self.empty, 0
        while (token := int(chances[-1].argmax())) != END and len(said) < self.most_tokens and not _is_stuck(said):
            place, guesses = _continuation(draft, place, token)
            following, memory = self.follow(memory, [[token, *guesses]])
            agreed = int(np.append(following[0, :-1].argmax(axis=1) == guesses, False).argmin())
            said += [token, *guesses[:agreed]]
            chances += list(following[0, : agreed + 1].copy())
            memory, place = memory.first(1 + len(said)), place + agreed
        return Proposal(self, tuple(said), chances, memory)


class Proposal:
    """The proposer's own reading, and what it thinks of changes to it."""

    def __init__(self, proposer: Proposer, tokens: Tokens, chances: list[Floats], memory: Memory) -> None:
        self.tokens = tokens
        self._proposer, self._chances, self._memory = proposer, chances, memory

    def chance(self, first: int, end: int) -> Nats:
        """The log probability of some of the tokens. One more than there are is END."""
        ended = (*self.tokens, END)
        return sum(max(float(self._chances[n][ended[n]]), _FLOOR) for n in range(first, end))

    def stop_chance(self) -> float:
        """That a full stop, a question mark or an exclamation mark follows the last word."""
        marked = bool(self.tokens) and not text_from(self.tokens[-1:])[-1:].isalnum()
        return float(np.exp(self._chances[len(self.tokens) - marked][list(stop_tokens())]).sum())

    def follow(self, first: int, rows: Sequence[Tokens]) -> list[Floats]:
        """The log probability of each token of each row, after the `first` of the reading's."""
        width = max(2, *map(len, rows)) - 1
        if len(rows) > 1 and len(rows) * width > _MOST_AT_ONCE:
            return self.follow(first, rows[: len(rows) // 2]) + self.follow(first, rows[len(rows) // 2 :])
        padded = [[*row, *[END] * width][:width] for row in rows]
        following, _ = self._proposer.follow(self._memory.first(1 + first).rows([0] * len(rows)), padded)
        return [
            np.maximum([self._chances[first][row[0]], *after[range(len(row) - 1), row[1:]]], _FLOOR)
            for row, after in zip(rows, following, strict=True)
        ]

    def gains(self, first: int, changes: Sequence[tuple[Tokens, int]]) -> list[tuple[Nats, Nats]]:
        """For each row of tokens that would replace those from `first` up to an end: its gain, and its own chance."""
        ended = (*self.tokens, END)
        rows = [(*tokens, *ended[end : end + _FELT]) for tokens, end in changes]
        answers = []
        for row, scores, (tokens, end) in zip(rows, self.follow(first, rows), changes, strict=True):
            gain = float(scores.sum()) - self.chance(first, end + len(row) - len(tokens))
            answers.append((0.0 if tokens == ended[first:end] else gain, float(scores[: len(tokens)].sum())))
        return answers


def _continuation(draft: Tokens, place: int, token: int) -> tuple[int, Tokens]:
    """Where the draft stands once `token` is said, and its guesses at the next tokens."""
    if token in (near := draft[place : place + _DRAFT_REACH]):
        place += near.index(token) + 1
    elif not text_from([token]).strip().isalnum():  # a mark, which the draft lacks
        pass
    elif starts_word(token):
        place = next((n for n in range(place + 1, len(draft)) if starts_word(draft[n])), len(draft))
        return place, draft[place : place + 1]
    return place, draft[place : place + _GUESSES]


def _is_stuck(said: list[int]) -> bool:
    """Whether it has begun to say one thing over and over."""
    return any(
        len(said) >= (length := max(4 * size, 24)) and said[-length:-size] == said[size - length :]
        for size in range(1, 13)
    )


def _log_softmax(logits: Floats) -> Floats:
    logits -= logits.max(axis=-1, keepdims=True)
    shares = np.maximum(logits, -60)
    logits -= np.log(np.exp(shares, out=shares).sum(axis=-1, keepdims=True))
    return logits
