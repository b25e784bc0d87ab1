"""Reads text as people have it: in any common encoding, with any line ends."""

import codecs
import re
import unicodedata
from pathlib import Path

from recognizer.errors import StarlingError
from recognizer.files.signatures import format_of

MOST_BYTES = 20_000_000  # six times War and Peace

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_LINE_END = re.compile(r"\r+\n|[\r\f\x85\u2028\u2029]")
_INVISIBLE = re.compile(r"[\x00-\x08\x0b\x0e-\x1f\x7f\u200b\u2060\ufeff]")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Stray bytes in UTF-8 come from an edit in a Windows code page."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("as-windows", _as_windows)


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    """Raises StarlingError, naming the file, if it is unreadable, too large or not text."""
    return decode_text(read_bytes(path, most_bytes), str(path))


def read_bytes(path: Path, most_bytes: int = MOST_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise StarlingError(f"{path}: {error.strerror}") from None
    if len(data) > most_bytes:
        raise StarlingError(f"{path}: too large; the limit for this kind of text is {most_bytes // 10**6} MB")
    return data


def decode_text(data: bytes, source: str) -> str:
    """Text with plain line ends and composed accents."""
    encoding = _encoding(data)
    text = _COLOUR_CODE.sub("", data.decode(encoding, "as-windows" if encoding.startswith("utf-8") else "replace"))
    sample = text[:4096]
    if len(_INVISIBLE.findall(sample)) + sample.count("\ufffd") > 4 + len(sample) / 20:
        kind = format_of(data)
        raise StarlingError(f"{source}: this is {f'{kind}, ' if kind else ''}not a text file")
    text = _INVISIBLE.sub("", _LINE_END.sub("\n", text)).replace("\xa0", " ")
    return unicodedata.normalize("NFC", text)


def marked_encoding(data: bytes) -> str | None:
    """The one that a byte-order mark declares."""
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _encoding(data: bytes) -> str:
    if marked := marked_encoding(data):
        return marked
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > len(data[:4096]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        sample = data.decode("utf-8", "replace")
        strays = sample.count("\ufffd")
        if len(sample) - len(sample.encode("ascii", "ignore")) >= 2 * strays:
            return "utf-8"
        # Guessing needs more than the few accents and quotes that English has, and English means this page.
        if len(re.findall(rb"[\x80-\xff]{3}", data[:65536])) < 10:
            return "cp1252"
        import charset_normalizer

        guess = charset_normalizer.from_bytes(data[:65536]).best()
        return guess.encoding if guess else "cp1252"
    return "utf-8"
