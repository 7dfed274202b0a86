"""What calamine hides or would not survive, found in a workbook's XML before calamine opens it."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePath
from xml.etree import ElementTree

from btests.intake.files import File, members
from btests.intake.text import counted
from btests.messages.errors import InputError

Cell = tuple[int, int]  # row and column, from 0
_MAX_CELLS = 100_000_000
_CELL = rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]+)(\d+)"'
_FILLED = re.compile(_CELL + rb"[^/>]*>")
_ERROR = re.compile(_CELL + rb'[^>]* t="e"')
# Its last group is the start of the stored value, as in <v>12.
_FORMULA = re.compile(_CELL + rb"([^/>]*)>\s*<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>\s*)?(<(?:\w+:)?v\b[^<]*)?")


def hidden_faults(path: Path, notes: list[str]) -> dict[str, set[Cell]]:
    """Returns each sheet's formulas that were never calculated."""
    names = members(path)
    open_document = _parts(path, "content.xml") if "content.xml" in names else ()
    if any(re.search(rb'rows-spanned="(?!1")', part) for part in open_document):
        raise InputError("it has merged rows, which are read only from Excel's formats. Save it as xlsx.")
    if "xl/workbook.xml" not in names:
        return {}
    book, links = (b"".join(File(path, f"xl/{name}").chunks()) for name in ("workbook.xml", "_rels/workbook.xml.rels"))
    files = {link.get("Id"): PurePath(link.get("Target", "")).name for link in ElementTree.fromstring(links)}
    asks_to_calculate = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
    found = {}
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if (member := f"xl/worksheets/{files.get(link)}") in names:
            found[sheet.get("name", "")] = _scan(path, member, asks_to_calculate, notes)
    return found


def _scan(path: Path, member: str, asks_to_calculate: bool, notes: list[str]) -> set[Cell]:
    """A library that cannot calculate stores no value, or 0 throughout with a request to calculate on opening."""
    unstored: set[Cell] = set()
    zeros: set[Cell] = set()
    errors, rows, columns, may_be_zeros = [], 0, 0, asks_to_calculate
    for part in _parts(path, member):
        cells = _FILLED.findall(part)
        rows = max(rows, int(cells[-1][1]) if cells else 0)
        columns = max([columns, *map(_column, {letters for letters, _ in cells})])
        if rows * columns > _MAX_CELLS:
            raise InputError(
                f"a sheet reaches to column {columns:,} and row {rows:,}, over the limit of {_MAX_CELLS:,} cells. "
                "Delete the cells outside the table, or save it as CSV."
            )
        errors += _ERROR.findall(part) if b't="e"' in part else []
        for letters, row, attributes, stored in _FORMULA.findall(part) if re.search(rb"[<:]f\b", part) else []:
            value = stored.partition(b">")[2].strip()
            if not (value or (stored and b't="str"' in attributes)):
                unstored.add((int(row) - 1, _column(letters) - 1))
            elif may_be_zeros := may_be_zeros and value == b"0":
                zeros.add((int(row) - 1, _column(letters) - 1))
    if errors:
        example = b"".join(errors[0]).decode()
        notes.append(f"{counted(len(errors), 'cell')} with a formula error, such as {example}, taken as missing.")
    return unstored | zeros if may_be_zeros else unstored


def _parts(path: Path, member: str) -> Iterator[bytes]:
    """Whole rows, some at a time."""
    rest = b""
    for chunk in File(path, member).chunks():
        rows, _, rest = (rest + chunk).rpartition(b"row>")
        yield rows


def _column(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))
