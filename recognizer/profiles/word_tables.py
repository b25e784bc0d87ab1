"""Finds which columns of a table hold the written forms, the spoken forms and the phones."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from recognizer.errors import StarlingError
from recognizer.files.tables import Row, parse_table
from recognizer.language.phones import PHONES
from recognizer.profiles.vocabulary import unescaped

# Names of columns and keys, in lower case and letters only. The earlier of two is preferred.
_WRITTEN = (
    "written", "writtenform", "displayas", "display", "replacement", "replacewith", "word", "words", "term", "terms",
    "phrase", "phrases", "text", "content", "vocabulary", "name",
)  # fmt: skip
_SPOKEN = (
    "spoken", "spokenform", "spokenforms", "spokenformifdifferent", "spokenas", "soundslike", "say", "said", "original",
    "trigger", "alias", "aliases",
)  # fmt: skip
_PHONES = ("phones", "phonemes", "arpabet", "pronunciation", "pronunciations", "pronounced")
_OTHERS = ("note", "notes", "comment", "comments", "remarks", "category", "count", "frequency", "weight", "boost", "id")
_MOST_TITLE_ROWS = 8
_PHONE = rf"(?:{'|'.join(PHONES[1:])})[012]?"
_PRONUNCIATIONS = re.compile(rf"{_PHONE}(?:(?:, *| +){_PHONE})*")
_DICTIONARY_ENTRY = re.compile(rf"(\S+?)(?:\(\d+\))? +((?:{_PHONE} +)+{_PHONE})")
_BULLET = re.compile(r"([-*•]|\d+[.)]) +")


class Listed(NamedTuple):
    place: str  # in the file, for errors
    written: str
    spoken: str = ""
    phones: str = ""


def are_phones(cell: str) -> bool:
    return bool(_PRONUNCIATIONS.fullmatch(cell.strip()))


def words_of_table(text: str, source: str, is_csv: bool, remarks: list[str]) -> list[Listed]:
    """What is guessed or passed over is added to `remarks`."""
    table = parse_table(text, source, is_csv)
    rows = [row for row in table.rows if any(row.cells)]
    margin = min((next(n for n, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    rows = [Row(line, cells[margin:]) for line, cells in rows]
    header = next((n for n, row in enumerate(rows[:_MOST_TITLE_ROWS]) if _is_header(row, first=n == 0)), None)
    if header is None and table.doubtful:
        raise StarlingError(
            f"{source}: {table.separator!r} may part columns or belong to the words; for columns, start with the line "
            f"'written{table.separator}spoken', and otherwise put each line in double quotes"
        )
    titles = _title_rows(rows) if header is None else header + (sum(map(bool, rows[header].cells)) == 1)
    if titles:
        remarks.append(f"{next(filter(None, rows[0].cells))[:30]!r} was taken for a title, and not for a word")
    elif header is None and len(rows) > 2 and [row for row in rows if not any(row.cells[1:])] == rows[:1]:
        remarks.append(f"{rows[0].cells[0][:30]!r} was taken for a word; remove it if it is a title")
    if header is None:
        listed = _by_position(rows[titles:], source, remarks)
    else:
        listed = [each for row in rows[header + 1 :] for each in _by_name(rows[header], row, source)]
    return [each._replace(written=unescaped(each.written)) for each in listed] if table.separator == "\t" else listed


def from_named_fields(place: str, fields: Mapping[str, Any]) -> list[Listed]:
    """One for each spoken form; none if there is no written form."""

    def values(names: tuple[str, ...]) -> list[str]:
        value: Any = next((named[name] for name in names if named.get(name)), [])
        return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, str)]

    named = {_key(name): value for name, value in fields.items()}
    spoken, phones = values(_SPOKEN), ", ".join(values(_PHONES))
    if phones and not spoken and not are_phones(phones) and not are_phones(phones.upper()):
        spoken, phones = values(_PHONES), ""  # people also call a respelling a pronunciation
    forms = [form for each in spoken for form in each.split("|")] or [""]
    return [Listed(place, written, form, phones) for written in values(_WRITTEN)[:1] for form in forms]


def the_right_way_round(listed: list[Listed], remarks: list[str]) -> list[Listed]:
    """Two unnamed columns are swapped if only the second has the capitals, digits and marks of written forms."""

    def looks_spoken(form: str) -> bool:
        return bool(re.fullmatch(r"[a-z' -]+", re.sub(r"\b[A-Z]\b\.?", "a", form)))

    if not all(each.spoken and not each.phones and looks_spoken(each.written) for each in listed):
        return listed
    if 2 * sum(not looks_spoken(each.spoken) for each in listed) <= len(listed):
        return listed
    remarks.append(f"the spoken forms seem to come first, so {listed[0].spoken[:30]!r} is said {listed[0].written!r}")
    return [Listed(each.place, each.spoken, each.written) for each in listed]


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _is_header(row: Row, first: bool) -> bool:
    names = [_key(cell) for cell in row.cells if cell]
    others = [name for name in names if name not in _WRITTEN]
    if len(others) == len(names):
        return False
    if not others:
        return first and len(set(names)) == len(names)
    return any(name in (*_SPOKEN, *_PHONES, *_OTHERS) for name in others)


def _title_rows(rows: list[Row]) -> int:
    """How many lone cells stand, above a blank line, over a table that has no lone cell."""
    count = next((number for number, row in enumerate(rows) if any(row.cells[1:])), 0)
    apart = 0 < count <= _MOST_TITLE_ROWS and rows[count].line > rows[count - 1].line + 1
    return count if apart and all(any(row.cells[1:]) for row in rows[count:]) else 0


def _by_name(header: Row, row: Row, source: str) -> list[Listed]:
    if any(row.cells[len(header.cells) :]):
        raise StarlingError(f"{source}, line {row.line}: there are more cells than column names; a comma needs quotes")
    place = f"line {row.line}"
    return from_named_fields(place, dict(zip(header.cells, row.cells, strict=False))) or [Listed(place, "")]


def _by_position(rows: list[Row], source: str, remarks: list[str]) -> list[Listed]:
    """The written form, the spoken form and the phones, of which either of the last two may be left out."""
    if len(rows) == 1 and all(rows[0].cells[:4]) and len(rows[0].cells) > 3:
        raise StarlingError(f"{source}: the words are all on one line; give each a line of its own")
    cells = [_filled(row.cells) for row in rows]
    if all(_BULLET.match(row[0]) for row in cells):
        cells = [[_BULLET.sub("", row[0], 1), *row[1:]] for row in cells]
    if all(_DICTIONARY_ENTRY.fullmatch(row[0]) and not any(row[1:]) for row in cells):
        cells = [_filled(_DICTIONARY_ENTRY.split(row[0])[1:3]) for row in cells]
    second, third = ([row[column] for row in cells if row[column]] for column in (1, 2))
    spoken, phones = 1, 2
    # Letters that are spelt out may all be phones too, but no vowel is a single letter.
    if second and all(are_phones(cell) and re.search("[A-Z]{2}", cell) for cell in second):
        spoken, phones = -1, 1
    elif len(second) > 1 and all(re.fullmatch(r"[\d.]+", cell) for cell in second):
        spoken = -1
    # A slip in the phones must be an error, and not pass for a remark.
    if phones == 2 and not any(are_phones(cell.upper()) or (cell.isupper() and " " in cell) for cell in third):
        phones = -1
    unused = (cell for row in cells for n, cell in enumerate(row) if cell and n not in (0, spoken, phones))
    if passed_over := next(unused, None):
        remarks.append(f"the column with {passed_over[:30]!r} is neither spoken forms nor phones, and was left out")
    listed = [
        Listed(f"line {row.line}", each[0], each[spoken], each[phones]) for row, each in zip(rows, cells, strict=True)
    ]
    return the_right_way_round(listed, remarks)


def _filled(cells: list[str]) -> list[str]:
    """At least three cells, and then a blank one, which column -1 stands for."""
    return [*cells, "", "", ""]
