"""Tells a file's format from its first bytes, so that one we do not read is named, and not called damaged."""

import re
from collections.abc import Mapping

_COMMON = {
    rb"%PDF-\d": "a PDF",
    rb"\{\\rtf\d": "an RTF document",
    rb"\xd0\xcf\x11\xe0": "an Office file of the old kind, or one with a password",
    rb"(?s)PK\x03\x04.{26}mimetypeapplication/epub": "an EPUB book",
    rb"(?s)PK\x03\x04.*?(xl/(workbook|worksheets|_rels)|opendocument\.spreadsheet)": "a spreadsheet",
    rb"(?s)PK\x03\x04.*?(ppt/(presentation|slides|_rels)|opendocument\.presentation)": "a presentation",
    rb"(?s)PK\x03\x04.*?(word/(document|_rels)|opendocument\.text)": "a word processor's document",
    rb"(?s)PK\x03\x04.*?Index/Document\.iwa": "an Apple Pages, Numbers or Keynote file",
    rb"PK\x03\x04": "a zip archive",
    rb"\x1f\x8b\x08": "a gzip archive",
    rb"BZh\d1AY": "a bzip2 archive",
    rb"\xfd7zXZ": "an xz archive",
    rb"\x28\xb5\x2f\xfd": "a Zstandard archive",
    rb"(?s).{257}ustar[\0 ]": "a tar archive",
    rb"(?s)RIFF.{4}WAVE|fLaC[\0\x80]|OggS\0|ID3[\x02-\x04]|\0.{3}ftyp": "a recording",
}
_HEAD = 2**16  # bytes; a zip's first members are named within it


def format_of(data: bytes, formats: Mapping[bytes, str] = _COMMON) -> str | None:
    """A name that can follow "this is". The first of the `formats` whose pattern matches gives it."""
    return next((name for pattern, name in formats.items() if re.match(pattern, data[:_HEAD])), None)
