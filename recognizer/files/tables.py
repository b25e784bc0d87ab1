"""Splits a table that was typed, or saved by a spreadsheet, into cells, whatever parts its columns."""

import csv
import io
import re
from typing import NamedTuple

from recognizer.errors import StarlingError

_QUOTED = re.compile(r'"[^"]*"')
_FENCE_OR_COMMENT = re.compile(r"(```|~~~)\w*\s*$|#+ [^\t]*$|[ |:]*---[ |:-]*$")
# These part columns only if most lines have them, since a word may hold any of them.
_TYPED_SEPARATORS = (" => ", " -> ", "→", "|", "=")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    rows: list[Row]  # blank ones too
    separator: str  # a tab if there is only one column
    doubtful: bool  # whether the separators could as well be a phrase's own punctuation


def parse_table(text: str, source: str, is_csv: bool = False) -> Table:
    """Code fences, rules and `# comments` count as blank rows."""
    lines = ["" if _FENCE_OR_COMMENT.match(line) else line for line in text.split("\n")]
    if declared := re.fullmatch(r"sep=(.)", lines[0]):  # as Excel writes
        lines[0], separator, doubtful = "", declared[1], False
    else:
        unquoted = _QUOTED.sub('""', "\n".join(lines)).split("\n")
        separator, doubtful = _separator([line for line in unquoted if line.strip()], is_csv)
    rows = _quoted_rows(lines, separator, source) if separator in ",;\t" else None
    if rows is None:
        rows = [Row(number, line.split(separator)) for number, line in enumerate(lines, 1)]
    return Table([Row(line, [cell.strip() for cell in cells]) for line, cells in rows], separator, doubtful)


def _separator(lines: list[str], is_csv: bool) -> tuple[str, bool]:
    def count(pattern: str) -> int:
        return sum(bool(re.search(pattern, line)) for line in lines)

    mark = max(";,", key=count)
    # Prose has a space after its commas, and a number has digits around them.
    marked = count(mark if is_csv else rf'"{mark}|\D{mark}(\S|$)|{mark}[^\s\d]')
    if marked or count("\t"):
        return mark if marked > count("\t") else "\t", False
    for typed in _TYPED_SEPARATORS:
        if count(re.escape(typed)) > len(lines) / 2:
            return typed, False
    return (mark, True) if count(f"{mark} ") > len(lines) / 2 else ("\t", False)


def _quoted_rows(lines: list[str], separator: str, source: str) -> list[Row] | None:
    """None if the quotation marks are only text, as they may be between tabs."""
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True, strict=True)
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        if separator == "\t":
            return None
        raise StarlingError(f"{source}, line {line}: a quotation mark is not closed, or has text after it") from None
    return rows
