"""Text to and from the proposer's tokens, which are Llama's byte-pair encoding."""

import functools
import itertools
from collections.abc import Iterable

from recognizer.moonshine.package import TOKENS, checked_path

Tokens = tuple[int, ...]

BEGIN, END = 1, 2

_FIRST_BYTE, _FIRST_PIECE, _PIECES_END = 3, 259, 32_000
_SPACE = "▁".encode()


@functools.cache
def _pieces() -> list[bytes]:
    """The file holds each token's length in a byte, and then its UTF-8."""
    data, pieces, position = checked_path(TOKENS).read_bytes(), list[bytes](), 0
    while position < len(data):
        end = position + 1 + data[position]
        pieces.append(data[position + 1 : end] if _FIRST_BYTE <= len(pieces) < _PIECES_END else b"")
        position = end
    return pieces


@functools.cache
def _numbers() -> dict[bytes, int]:
    return {piece: number for number, piece in enumerate(_pieces()[_FIRST_PIECE:_PIECES_END], _FIRST_PIECE)}


def load_tokens() -> None:
    """Raises UnavailableError now, rather than in the middle of an utterance."""
    _numbers()


def text_from(tokens: Iterable[int]) -> str:
    pieces = _pieces()
    return b"".join(pieces[token] for token in tokens).replace(_SPACE, b" ").decode(errors="ignore")


def starts_word(token: int) -> bool:
    return _pieces()[token].startswith(_SPACE)


def stop_tokens() -> Tokens:
    return tuple(_numbers()[stop] for stop in (b".", b"?", b"!", b'."', b'?"', b'!"'))


def tokens_of(text: str) -> Tokens:
    """Each word's tokens, the first of which holds the space before it."""
    return tuple(token for word in text.split() for token in _word_tokens(word))


@functools.lru_cache(maxsize=8192)
def _word_tokens(word: str) -> Tokens:
    """Start from characters, and keep joining the neighbours whose joint token has the lowest number."""
    numbers, parts = _numbers(), [_SPACE, *(character.encode(errors="ignore") for character in word)]
    while joints := [(numbers[a + b], n) for n, (a, b) in enumerate(itertools.pairwise(parts)) if a + b in numbers]:
        place = min(joints)[1]
        parts[place : place + 2] = [parts[place] + parts[place + 1]]
    return tuple(
        token for part in parts for token in ([numbers[part]] if part in numbers else [_FIRST_BYTE + b for b in part])
    )
