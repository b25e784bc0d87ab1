"""What decoders do not tell about a file: where recordings were joined end to end, and whether an MP3 is whole."""

import io
import itertools
import re
from collections.abc import Iterator
from typing import Any, BinaryIO, cast

_OGG_FIRST_PAGE = re.compile(rb"OggS\0\x02\0{8}.{4}\0{4}", re.DOTALL)
# How a file of each kind starts. Each is too long to occur by chance in sound.
_STARTS = (
    _OGG_FIRST_PAGE,
    re.compile(rb"RIFF.{4}WAVE", re.DOTALL),
    re.compile(rb"FORM.{4}AIF[FC]", re.DOTALL),
    re.compile(rb"fLaC[\0\x80]\0\0\x22"),
    re.compile(rb"\x1a\x45\xdf\xa3.{1,8}\x42\x86\x81\x01", re.DOTALL),  # Matroska and WebM
)
_LONGEST_START = 32  # bytes
_CHUNK = 2**20  # bytes
_OGG_HEADER = 27  # bytes, of which the last counts the page's segments
_ID3_HEADER = 10  # bytes, of which the last four give the tag's length, seven bits each
_MP3_SLACK = 2_000  # bytes: encoders differ on whether they count the tags and the header's own frame


class _Part(io.RawIOBase):
    """A stretch of a file, read as if it were a whole one."""

    def __init__(self, file: BinaryIO, start: int, end: int) -> None:
        self._file, self._start, self._size, self._position = file, start, end - start, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = max(0, offset + (0, self._position, self._size)[whence])
        return self._position

    def readinto(self, buffer: Any) -> int:
        if self._position >= self._size:
            return 0
        self._file.seek(self._start + self._position)
        data = self._file.read(min(len(buffer), self._size - self._position))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def joined_parts(file: BinaryIO) -> list[BinaryIO]:
    """The files of one kind that were joined to make this one. Usually there is just the one.

    Decoders stop, without a word, at the end of the first. MP3 and AAC have no end, so they are not divided.
    """
    file.seek(0)
    head = file.read(_LONGEST_START)
    patterns = [re.compile(re.escape(head[:12]))] if head[4:8] == b"ftyp" else _STARTS  # MP4, with its own brand
    pattern = next((each for each in patterns if each.match(head)), None)
    starts = list(_places_of(pattern, file)) if pattern else [0]
    if pattern is _OGG_FIRST_PAGE:  # streams that play together have their first pages side by side
        beside = {_end_of_ogg_page(file, start) for start in starts}
        starts = [start for start in starts if start not in beside]
    edges = [*starts, file.seek(0, io.SEEK_END)]
    return [cast(BinaryIO, _Part(file, start, end)) for start, end in itertools.pairwise(edges)]


def _places_of(pattern: re.Pattern[bytes], file: BinaryIO) -> Iterator[int]:
    for offset in range(0, file.seek(0, io.SEEK_END), _CHUNK):
        file.seek(offset)
        matches = pattern.finditer(file.read(_CHUNK + _LONGEST_START))
        yield from (offset + match.start() for match in matches if match.start() < _CHUNK)


def _end_of_ogg_page(file: BinaryIO, start: int) -> int:
    file.seek(start + _OGG_HEADER - 1)
    segments = file.read(int.from_bytes(file.read(1)))
    return start + _OGG_HEADER + len(segments) + sum(segments)


def mp3_is_cut_short(file: BinaryIO) -> bool:
    """Whether its first frame promises more bytes than there are. Without that header, nothing can be told."""
    file.seek(0)
    tag = file.read(_ID3_HEADER)
    tag_length = sum(byte << 7 * place for place, byte in enumerate(reversed(tag[6:])))
    start = file.seek(_ID3_HEADER + tag_length if tag.startswith(b"ID3") else 0)
    # Xing's flags say whether a count of frames comes before the count of bytes.
    header = rb"(?:(?:Xing|Info)\0{3}(?:[\x03\x07\x0b\x0f].{4}|[\x02\x06\x0a\x0e])|VBRI.{6})(.{4})"
    promise = re.search(header, file.read(64), re.DOTALL)
    there = file.seek(0, io.SEEK_END) - start
    return promise is not None and there + _MP3_SLACK + start < int.from_bytes(promise[1])
