"""Imports a word list as people have it: Starling's own, a table, JSON, or an export from Dragon or Talon."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from recognizer.errors import StarlingError
from recognizer.files.signatures import format_of
from recognizer.files.text_files import decode_text, read_bytes
from recognizer.profiles.vocabulary import OwnWord, check_length, own_word, parse_word_list
from recognizer.profiles.word_tables import (
    Listed,
    are_phones,
    from_named_fields,
    the_right_way_round,
    words_of_table,
)

_DRAGON_HEADER = re.compile(r"\s*@version=.*", re.IGNORECASE)
_DRAGON_SEPARATOR = re.compile(r"\\(?![nt]([^a-z]|$))")  # a backslash that is not one of our escapes
_TALON_HEADER = re.compile(r"(?:(?:#.*|[\w. ]+:.*|[ \t]*)\n)*?list:.*\n(?:.*\n)*?-+[ \t]*(?:\n|\Z)")
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*["{\[\]])')
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|WordExport|lexicon)", re.IGNORECASE)


def read_word_list(path: Path) -> tuple[list[OwnWord], list[str]]:
    """The words, and a remark on each thing that was guessed or passed over. Raises StarlingError with the cause."""
    data, source, remarks = read_bytes(path), str(path), list[str]()
    if kind := format_of(data):
        raise StarlingError(f"{path}: this is {kind}, which is not read as a word list; save it as CSV or plain text")
    text = decode_text(data, source)
    if all(line.count("\t") == 2 and are_phones(line.split("\t")[2]) for line in text.split("\n") if line.strip()):
        words = parse_word_list(text, source)
    else:
        listed = _listed(text, path, remarks)
        check_length(len(listed), source)
        words = [_checked(each, source) for each in listed]
    kept = {word.spoken: word.written for word in words}
    if lost := [word for word in words if word.written != kept[word.spoken]]:
        more = f" (and likewise {len(lost) - 1:,} more)" * (len(lost) > 1)
        remarks.append(f"{lost[0].written[:30]!r} gives way to a later word that is also said {lost[0].spoken!r}{more}")
    return words, remarks + ["the list has no words"] * (not words)


def _checked(listed: Listed, source: str) -> OwnWord:
    try:
        return own_word(listed.written, listed.spoken, listed.phones)
    except StarlingError as error:
        raise StarlingError(f"{source}, {listed.place}: {error}") from None


def _listed(text: str, path: Path, remarks: list[str]) -> list[Listed]:
    source, suffix = str(path), path.suffix.lower()
    if suffix == ".json" or _JSON.match(text):
        return _json(text, source, remarks)
    if _MARKUP.match(text):
        return _dragon_xml(text, source)
    if (header := _TALON_HEADER.match(text)) or suffix == ".talon-list":
        return list(_talon(text, header[0].count("\n") if header else 0))
    if _DRAGON_HEADER.match(text) or (suffix != ".csv" and "\t" not in text and _DRAGON_SEPARATOR.search(text)):
        separator = "\\\\" if "\\\\" in text or _DRAGON_HEADER.match(text) else "\\"  # single before Dragon 11
        return [_dragon(place, line, separator) for place, line in _lines(text) if not _DRAGON_HEADER.match(line)]
    return words_of_table(text, source, suffix == ".csv", remarks)


def _lines(text: str, skip: int = 0) -> Iterator[tuple[str, str]]:
    lines = enumerate(text.split("\n")[skip:], skip + 1)
    return ((f"line {number}", line.strip()) for number, line in lines if line.strip())


def _dragon(place: str, entry: str, separator: str) -> Listed:
    """`written\\\\spoken`. Between the two backslashes there may be a category, as in `.\\period\\full stop`."""
    written, _, spoken = entry.rpartition(separator)
    if not written and (parts := re.fullmatch(r"(.+)\\[^\\]*\\(.+)", entry)):
        return Listed(place, parts[1], parts[2])
    return Listed(place, written, spoken) if separator in entry else Listed(place, entry)


def _dragon_xml(text: str, source: str) -> list[Listed]:
    if "<WordExport" not in text:
        raise StarlingError(f"{source}: this is XML or HTML, of which only Dragon's export is read as a word list")
    try:
        words = ElementTree.fromstring(text.lstrip()).iter("Word")
    except ElementTree.ParseError as error:
        raise StarlingError(f"{source}: the XML is damaged ({error})") from None
    return [_dragon(f"word {number}", word.get("name", ""), "\\\\") for number, word in enumerate(words, 1)]


def _talon(text: str, header_lines: int) -> Iterator[Listed]:
    """`spoken: written`, or one form for both. The written form may be quoted, with escapes."""
    for place, line in _lines(text, header_lines):
        if not line.startswith("#"):
            spoken, _, written = (part.strip() for part in line.partition(":"))
            if quoted := re.fullmatch(r"""(["'])(.*)\1""", written):
                written = re.sub(r"\\(.)", lambda mark: {"n": "\n", "t": "\t"}.get(mark[1], mark[1]), quoted[2])
            yield Listed(place, written or spoken, spoken)


def _json(text: str, source: str, remarks: list[str]) -> list[Listed]:
    try:
        found = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise StarlingError(f"{source}: the JSON is damaged ({error})") from None
    if isinstance(found, dict):  # a wrapper, such as {"version": 1, "words": [...]}
        inner = [value for value in found.values() if isinstance(value, list | dict)]
        wrapped = found.keys() & {"words", "entries", "vocabulary", "terms", "phrases", "items", "replacements"}
        if len(inner) == 1 and (wrapped or any(isinstance(item, dict) for item in inner[0])):
            found = inner[0]
    if not isinstance(found, list | dict):
        raise StarlingError(f"{source}: the JSON holds no list of words")
    entries = [list(pair) for pair in found.items()] if isinstance(found, dict) else found
    listed = [each for number, entry in enumerate(entries, 1) for each in _json_entry(f"entry {number}", entry, source)]
    return listed if any(isinstance(entry, dict) for entry in entries) else the_right_way_round(listed, remarks)


def _json_entry(place: str, entry: Any, source: str) -> list[Listed]:
    match entry:
        case str(written) | [str(written)] | [str(written), None | []]:
            return [Listed(place, written)]
        case [str(written), str() | list() as spoken]:
            entry = {"written": written, "spoken": spoken}
        case [str(written), str(spoken), str(phones)]:
            return [Listed(place, written, spoken, phones)]
    if isinstance(entry, dict) and (listed := from_named_fields(place, entry)):
        return listed
    raise StarlingError(f'{source}, {place}: expected a word, or an object with "written" and perhaps "spoken"')
