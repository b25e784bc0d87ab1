"""The prose of docx and odt files, with every tracked change accepted, and no comments or table of contents.

Text boxes follow the paragraph that they are anchored in, and notes follow the whole text, so that neither cuts a
sentence in two. Elements are known by their local names, which are the same in every edition of the two standards.
"""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from recognizer.errors import StarlingError
from recognizer.files.text_files import MOST_BYTES

_DOCX_PARTS = (r"word/document\d*\.xml", r"word/footnotes\.xml", r"word/endnotes\.xml")
_DOCX_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_DOCX_UNPRINTED = {"del", "moveFrom", "pPr", "rt", "oMath"}
_ODT_CHARACTERS = {"s": " ", "tab": "\t", "line-break": "\n"}
_ODT_UNPRINTED = {
    "annotation", "tracked-changes", "note-citation", "number", "ruby-text", "hidden-text", "script",
    "table-of-content", "forms",
}  # fmt: skip
_ODT_DRAWING = ":drawing:1.0}"  # ends the namespace of frames and shapes
_ODT_SPACES = re.compile(r"[ \t\n]+")


def read_office(path: Path) -> str | None:
    """Paragraphs with blank lines between, or None if the zip holds something else than such a document."""
    try:
        with zipfile.ZipFile(path) as archive:
            paragraphs = _paragraphs(archive, path)
    except (StarlingError, MemoryError):
        raise
    except OSError as error:
        raise StarlingError(f"{path}: {error.strerror or error}") from None
    except Exception:  # what zipfile and the XML parser raise on a mangled file is open-ended
        raise StarlingError(f"{path}: the document is damaged") from None
    return None if paragraphs is None else "".join(f"{each.strip()}\n\n" for each in paragraphs if each.strip())


def _paragraphs(archive: zipfile.ZipFile, path: Path) -> list[str] | None:
    def unpacked(name: str) -> bytes:
        if name not in names:
            return b""
        with archive.open(name) as file:
            data = file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise StarlingError(f"{path}: too large; the limit is {MOST_BYTES // 10**6} MB once unpacked")
        return data

    names = archive.namelist()
    if parts := [name for pattern in _DOCX_PARTS for name in names if re.fullmatch(pattern, name)]:
        return [each for part in parts for each in _docx_paragraphs(ElementTree.fromstring(unpacked(part)))]
    if "content.xml" not in names or re.search(rb"spreadsheet|presentation", unpacked("mimetype")):
        return None
    if b"encryption-data" in unpacked("META-INF/manifest.xml"):
        raise StarlingError(f"{path}: the document has a password; save a copy without one")
    notes: list[Element] = []
    paragraphs = list(_odt_paragraphs(ElementTree.fromstring(unpacked("content.xml")), notes))
    return paragraphs + [each for note in notes for each in _odt_paragraphs(note, [])]


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _docx_children(element: Element) -> list[Element]:
    if _name(element) == "AlternateContent":  # the same thing, drawn once for each generation of Word
        return list(element[:1])
    return [child for child in element if _name(child) not in _DOCX_UNPRINTED and not _is_passed_over(child)]


def _is_passed_over(element: Element) -> bool:
    """Hidden text, or a line of the table of contents."""
    if _name(element) == "p":
        styles = (name for style in element.findall("{*}pPr/{*}pStyle") for name in style.attrib.values())
        return any(re.fullmatch(r"TOC\d", name) for name in styles)
    marks = element.findall("{*}rPr/{*}vanish") if _name(element) == "r" else []
    return any(not {"0", "false", "off"} & set(mark.attrib.values()) for mark in marks)


def _docx_paragraphs(element: Element) -> Iterator[str]:
    inner: list[Element] = []
    if _name(element) == "p":
        yield "".join(_docx_line(element, inner))
    for child in inner if _name(element) == "p" else _docx_children(element):
        yield from _docx_paragraphs(child)


def _docx_line(element: Element, inner: list[Element]) -> Iterator[str]:
    """The pieces of one paragraph. The paragraphs within it are put in `inner`."""
    for child in _docx_children(element):
        if (name := _name(child)) == "p":
            inner.append(child)
        else:
            yield (child.text or "") if name == "t" else _DOCX_CHARACTERS.get(name, "")
            yield from _docx_line(child, inner)


def _odt_paragraphs(element: Element, notes: list[Element]) -> Iterator[str]:
    inner: list[Element] = []
    if is_paragraph := _name(element) in ("p", "h"):
        yield "".join(_odt_line(element, inner, notes))
    for child in inner if is_paragraph else element:
        if _name(child) not in _ODT_UNPRINTED:
            yield from _odt_paragraphs(child, notes)


def _odt_line(element: Element, inner: list[Element], notes: list[Element]) -> Iterator[str]:
    """The pieces of one paragraph. Its frames are put in `inner`, and its notes in `notes`."""
    yield _ODT_SPACES.sub(" ", element.text or "")
    for child in element:
        if (name := _name(child)) == "note":
            notes.append(child)
        elif _ODT_DRAWING in child.tag:
            inner.append(child)
        elif name not in _ODT_UNPRINTED:
            yield _ODT_CHARACTERS.get(name) or "".join(_odt_line(child, inner, notes))
        yield _ODT_SPACES.sub(" ", child.tail or "")
