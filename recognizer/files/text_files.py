"""Reads text as people have it: any common encoding, any line ends, and word processors' documents."""

import codecs
import re
import unicodedata
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from recognizer.errors import StarlingError

MOST_BYTES = 20_000_000  # six times War and Peace

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_LINE_END = re.compile(r"\r+\n|[\r\f\x85\u2028\u2029]")
_INVISIBLE = re.compile(r"[\x00-\x08\x0b\x0e-\x1f\x7f\u200b\u2060\ufeff]")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_DOCUMENT_BODIES = {".docx": "word/document.xml", ".odt": "content.xml"}
_MARKDOWN = re.compile(r"```.*?```|`[^`\n]*`|\]\([^)\n]*\)|<[^>\n]*>|https?://\S+|[*_\[\]#>|]", re.DOTALL)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Stray bytes in UTF-8 come from an edit in a Windows code page."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("as-windows", _as_windows)


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    """Raises StarlingError, naming the file, if it is unreadable, too large or not text."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise StarlingError(f"{path}: {error.strerror}") from None
    if len(data) > most_bytes:
        raise StarlingError(f"{path}: too large; the limit for this kind of text is {most_bytes // 10**6} MB")
    return decode_text(data, str(path))


def decode_text(data: bytes, source: str) -> str:
    """Text with plain line ends and composed accents."""
    encoding = _encoding(data)
    text = _COLOUR_CODE.sub("", data.decode(encoding, "as-windows" if encoding.startswith("utf-8") else "replace"))
    sample = text[:4096]
    if len(_INVISIBLE.findall(sample)) + sample.count("\ufffd") > 4 + len(sample) / 20:
        raise StarlingError(f"{source}: this is not a text file")
    text = _INVISIBLE.sub("", _LINE_END.sub("\n", text)).replace("\xa0", " ")
    return unicodedata.normalize("NFC", text)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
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


def read_document(path: Path) -> str:
    """The prose of a txt, md, docx or odt file, with a blank line between paragraphs."""
    suffix = path.suffix.lower()
    if suffix not in _DOCUMENT_BODIES:
        return _MARKDOWN.sub("", read_text(path)) if suffix in (".md", ".markdown") else read_text(path)
    try:
        with zipfile.ZipFile(path) as archive, archive.open(_DOCUMENT_BODIES[suffix]) as file:
            body = file.read(MOST_BYTES + 1)
        if len(body) > MOST_BYTES:
            raise StarlingError(f"{path}: too large; the limit is {MOST_BYTES // 10**6} MB once unpacked")
        root = ElementTree.fromstring(body)
    except StarlingError:
        raise
    except OSError as error:
        raise StarlingError(f"{path}: {error.strerror or error}") from None
    except Exception:  # what zipfile and the XML parser raise on a mangled file is open-ended
        raise StarlingError(f"{path}: this is not a {suffix} document, or it is damaged") from None
    for element in root.iter():
        name = element.tag.rpartition("}")[2]
        if name in ("s", "tab", "br", "line-break", "instrText", "delText"):
            element.text = " "
        elif name in ("p", "h"):
            element.tail = "\n\n"
    return unicodedata.normalize("NFC", "".join(root.itertext()))
