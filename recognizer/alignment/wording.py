"""A text as it was written, in pieces that can be given the times of the tokens within them."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from recognizer.alignment.annotations import spoken_part, without_times
from recognizer.files.cues import cues_of, is_subtitles
from recognizer.text.spoken import Token, plain_form, rejoined, tokens_of_plain

_CHUNK = re.compile(r"(\S+)(\s*)")


@dataclass
class Piece:
    """What stands between spaces, such as `well-known,`, with any tag, label or dash that leans on it."""

    text: str
    paragraph: int  # or the cue, in subtitles


class _Chunk(NamedTuple):
    written: str
    plain: str  # what is said of it, in the characters that the tokeniser knows
    space: str  # that follows it


class Wording:
    """Plain text, SRT or WebVTT."""

    def __init__(self, text: str) -> None:
        self.has_cues = is_subtitles(text)
        text = rejoined("\n\n".join(cues_of(text)) if self.has_cues else without_times(text))
        spoken = spoken_part(text, self.has_cues)
        self._chunks = [
            _Chunk(match[1], plain_form(spoken[match.start() : match.end(1)]), match[2])
            for match in _CHUNK.finditer(text)
        ]

    def tokens(self) -> Iterator[tuple[Token, range]]:
        """Each with the chunks that it lies in: one, unless it is like `$5 million`."""
        plain = "".join(chunk.plain + chunk.space for chunk in self._chunks)
        ends = list(itertools.accumulate(len(chunk.plain + chunk.space) for chunk in self._chunks))
        chunk = position = 0
        for token in tokens_of_plain(plain):
            position = plain.index(token.written, position)
            while ends[chunk] <= position:
                chunk += 1
            first, position = chunk, position + len(token.written)
            while ends[chunk] < position:
                chunk += 1
            yield token, range(first, chunk + 1)

    def pieces(self, places: list[range]) -> tuple[list[Piece], list[str]]:
        """The piece for each token at these places, and the paragraphs that have none, such as `[music]`."""
        starts, inner = {place.start for place in places}, {chunk for place in places for chunk in place[1:]}
        owners: dict[int, Piece] = {}
        wordless = []
        for paragraph, numbers in enumerate(self._paragraphs()):
            piece, waiting = None, list[str]()
            for number in numbers:
                written = self._chunks[number].written
                if piece and number in inner:
                    piece.text += f" {written}"
                elif number in starts:
                    piece, waiting = Piece(" ".join([*waiting, written]), paragraph), []
                elif piece and not waiting and not self._leans_forward(number):
                    piece.text += f" {written}"
                else:
                    waiting.append(written)
                if piece:
                    owners[number] = piece
            if piece:
                piece.text = " ".join([piece.text, *waiting])
            elif any(map(str.isalnum, "".join(waiting))):
                wordless.append(" ".join(waiting))
        return [owners[place.start] for place in places], wordless

    def _paragraphs(self) -> Iterator[range]:
        ends = [number for number, chunk in enumerate(self._chunks[:-1], 1) if chunk.space.count("\n") > 1]
        return (range(*pair) for pair in itertools.pairwise([0, *ends, len(self._chunks)]) if pair[1])

    def _leans_forward(self, number: int) -> bool:
        """Whether a chunk that is not said starts a line, a turn or a quotation."""
        before = self._chunks[number - 1]
        return "\n" in before.space or before.written[-1] in ".?!" or self._chunks[number].written in "“‘«(["
