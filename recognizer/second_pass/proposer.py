"""The proposer: Moonshine's decoder, which gives the probability of each token after those before it.

It writes marks and capitals and knows far more English than a trigram, but it also repeats itself and writes
text for noise. So it only proposes; `choice` decides.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from recognizer.moonshine.decoder import Decoding, load_decoder
from recognizer.second_pass.tokens import BEGIN, END, Tokens, load_tokens, starts_word, stop_tokens, text_from
from recognizer.signal.encoder import Passage
from recognizer.units import FRAME_RATE, Floats, Nats

_MOST_TOKENS_A_SECOND = 8
_GUESSES, _DRAFT_REACH = 12, 6  # tokens of the draft: tried in one step, and searched for the token just said
_MOST_AT_ONCE = 32  # tokens; each takes a quarter of a megabyte
_FELT = 3  # tokens after a change that are scored with it
_FLOOR: Nats = -12.0  # for one token, so that the proposer cannot forbid a word outright


class _Outlook(NamedTuple):
    """What the decoder expects after a row of tokens."""

    hidden: Floats
    likeliest: int
    chance: Nats  # of that token; any other's differs as its logit does


def load_proposer() -> None:
    """Raises UnavailableError if a file is missing or damaged."""
    load_decoder()
    load_tokens()


class Proposer:
    """Listens to one passage. A row of tokens goes through the decoder once, however many readings begin with it."""

    def __init__(self, passage: Passage) -> None:
        self.most_tokens = 8 + _MOST_TOKENS_A_SECOND * passage.length // FRAME_RATE
        self._decoding, self._after = Decoding(passage.vectors), dict[Tokens, _Outlook]()
        self._follows: dict[Tokens, np.ndarray] = {}  # which of all the tokens given so far are the row's own

    def read(self, draft: Tokens = ()) -> "Proposal":
        """The likeliest token at each step.

        A step costs little more for a dozen tokens than for one. So each goes on with the `draft`'s tokens, from
        where it seems to have got to, and as long as the proposer agrees with those it needs no further step.
        """
        said: Tokens = ()
        place, guesses = 0, draft[:_GUESSES]
        while len(said) < self.most_tokens and not _is_stuck(said):
            if said not in self._after:
                self.consider([said + guesses])
            if (token := self._after[said].likeliest) == END:
                break
            said += (token,)
            place, guesses = _continuation(draft, place, token)
        return Proposal(self, said)

    def chances(self, readings: Sequence[Tokens]) -> list[Nats]:
        """The log probability that the passage begins with each row of tokens."""
        self.consider(reading[:-1] for reading in readings)
        return [sum(self.token_chances(reading, 0)) for reading in readings]

    def token_chances(self, reading: Tokens, first: int) -> list[Nats]:
        """The log probability of each token from the `first` on."""
        self.consider([reading[:-1]])
        return [max(self.next_chances(reading[:n], [reading[n]])[0], _FLOOR) for n in range(first, len(reading))]

    def next_chances(self, row: Tokens, tokens: list[int]) -> list[Nats]:
        """The log probability of each of the `tokens`, after a row that has been considered."""
        hidden, likeliest, chance = self._after[row]
        if tokens == [likeliest]:
            return [chance]
        logits = self._decoding.embeddings([likeliest, *tokens]) @ hidden
        return [chance + min(float(logit - logits[0]), 0.0) for logit in logits[1:]]

    def consider(self, rows: Iterable[Tokens]) -> None:
        """Give the decoder whatever is new to it in these rows, in as few steps as may be."""
        unknown = (row for row in rows if row not in self._after)
        new = list(dict.fromkeys(row[:n] for row in unknown for n in range(len(row) + 1) if row[:n] not in self._after))
        for first in range(0, len(new), _MOST_AT_ONCE):
            self._step(new[first : first + _MOST_AT_ONCE])

    def _step(self, rows: list[Tokens]) -> None:
        """Each row is one token longer than an earlier one."""
        follows = np.zeros((len(rows), len(self._follows) + len(rows)), bool)
        for each, row in zip(follows, rows, strict=True):
            if row:
                each[: len(self._follows[row[:-1]])] = self._follows[row[:-1]]
            each[len(self._follows)] = True
            self._follows[row] = each
        hidden, chances = self._decoding.add([(BEGIN, *row)[-1] for row in rows], follows)
        for row, vector, each in zip(rows, hidden, chances, strict=True):
            self._after[row] = _Outlook(vector, likeliest := int(each.argmax()), float(each[likeliest]))


class Proposal:
    """The proposer's own reading, and what it thinks of changes to it."""

    def __init__(self, proposer: Proposer, tokens: Tokens) -> None:
        self.tokens = tokens
        self._proposer, self._chances = proposer, proposer.token_chances((*tokens, END), 0)

    def chance(self, first: int, end: int) -> Nats:
        """The log probability of some of the tokens. One more than there are is END."""
        return sum(self._chances[first:end])

    def stop_chance(self) -> float:
        """That a full stop, a question mark or an exclamation mark follows the last word."""
        marked = bool(self.tokens) and not text_from(self.tokens[-1:])[-1:].isalnum()
        chances = self._proposer.next_chances(self.tokens[: len(self.tokens) - marked], list(stop_tokens()))
        return min(1.0, float(np.exp(chances).sum()))

    def gains(self, changes: Sequence[tuple[int, int, Tokens]]) -> list[tuple[Nats, Nats]]:
        """For each first, end and the tokens that would replace those between: the gain, and their own chance."""
        ended = (*self.tokens, END)
        readings = [(*ended[:first], *tokens, *ended[end : end + _FELT]) for first, end, tokens in changes]
        self._proposer.consider(reading[:-1] for reading in readings)
        answers = []
        for reading, (first, end, tokens) in zip(readings, changes, strict=True):
            chances = self._proposer.token_chances(reading, first)
            answers.append((sum(chances) - self.chance(first, end + _FELT), sum(chances[: len(tokens)])))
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


def _is_stuck(said: Tokens) -> bool:
    """Whether it has begun to say one thing over and over."""
    return any(
        len(said) >= (length := max(4 * size, 24)) and said[-length:-size] == said[size - length :]
        for size in range(1, 13)
    )
