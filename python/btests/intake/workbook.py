"""Open one sheet of an Excel or OpenDocument workbook."""

import datetime
import itertools
import re
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from btests.intake.delimited import source_of_rows
from btests.intake.header import ROWS_SEARCHED, check_width, find_header
from btests.intake.kinds import name_key
from btests.intake.options import FileFormat, advice
from btests.intake.source import Source
from btests.intake.text import counted, shown
from btests.messages.errors import InputError

_MAX_CELLS = 100_000_000
_ERROR_CELL = re.compile(rb'<c r="(\w+)"[^>]* t="e"')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^/>]*>')


def open_workbook(path: Path, wanted: Collection[str], options: FileFormat, scratch: Path, notes: list[str]) -> Source:
    _check_cells(path, notes)
    try:
        with path.open("rb") as file:
            sheet = _chosen_sheet(CalamineWorkbook.from_filelike(file), options.sheet, wanted, notes)
    except CalamineError as error:
        raise InputError(
            f"this is not a workbook that can be read ({error}). If it is a zip archive, unpack it; "
            "if it has a password, save it without."
        ) from None
    check_width(sheet.width)
    rows = iter(sheet.iter_rows() if sheet.height else ())
    first_rows = list(itertools.islice(rows, ROWS_SEARCHED + (options.header_row or 0)))
    header = find_header([list(map(_as_text, row)) for row in first_rows], wanted, options, notes)
    with_fractions, with_marks = set(), set()

    def body() -> Iterator[list[str]]:
        for row in itertools.chain(first_rows[header.first_data_row :], rows):
            for index, cell in enumerate(row):
                if isinstance(cell, float) and not cell.is_integer():
                    with_fractions.add(index)
                elif isinstance(cell, str) and ("," in cell or "." in cell):
                    with_marks.add(index)
            yield list(map(_as_text, row))

    source = source_of_rows(header.cells, body(), scratch)
    return replace(source, number_columns=frozenset(with_fractions - with_marks))


def _check_cells(path: Path, notes: list[str]) -> None:
    """The reader hides formula errors, and one stray cell far away could make it take all the memory."""
    errors: list[bytes] = []
    with suppress(zipfile.BadZipFile, zlib.error, RuntimeError), zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            rows, letters = 0, b""
            with archive.open(name) as sheet:
                while chunk := sheet.read(1 << 22):
                    errors += _ERROR_CELL.findall(chunk) if b't="e"' in chunk else []
                    if cells := _FILLED_CELL.findall(chunk):
                        rows = max(rows, int(cells[-1][1]))
                        letters = max({letters, *(cell[0] for cell in cells)}, key=lambda at: (len(at), at))
            columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
            if rows * columns > _MAX_CELLS:
                raise InputError(
                    f"a sheet reaches to column {letters.decode()} and row {rows:,}, over the limit of "
                    f"{_MAX_CELLS:,} cells. Delete the cells outside the table, or save it as CSV."
                )
    if errors:
        count, example = counted(len(errors), "cell"), errors[0].decode()
        notes.append(f"{count} with a formula error, such as {example}, taken as missing.")


def _chosen_sheet(
    workbook: CalamineWorkbook, stated: str | int | None, wanted: Collection[str], notes: list[str]
) -> CalamineSheet:
    names = workbook.sheet_names
    if stated is not None:
        for name in names:
            if name_key(name) == name_key(str(stated)):
                return workbook.get_sheet_by_name(name)
        if isinstance(stated, int) and 1 <= stated <= len(names):
            return workbook.get_sheet_by_index(stated - 1)
        raise InputError(f"there is no sheet {shown(stated)}. Its sheets are {', '.join(map(shown, names))}.")
    visible = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    sheets = [sheet for sheet in map(workbook.get_sheet_by_name, visible) if sheet.height]
    if len(sheets) <= 1:
        return sheets[0] if sheets else workbook.get_sheet_by_index(0)

    def fit(sheet: CalamineSheet) -> tuple[int, bool]:
        cells = {name_key(str(cell)) for row in sheet.to_python(nrows=ROWS_SEARCHED) for cell in row}
        return len(cells.intersection(wanted)), sheet.width > 1 and sheet.height > 1

    best_fit = max(map(fit, sheets))
    best = [sheet for sheet in sheets if fit(sheet) == best_fit]
    if len(best) > 1:
        raise InputError(
            f"{len(best)} sheets could hold the table: {', '.join(shown(sheet.name) for sheet in best)}. "
            f"Choose one, as in {advice('sheet', shown(best[0].name))}."
        )
    notes.append(f"Sheet: {shown(best[0].name)}, of {len(sheets)}.")
    return best[0]


def _as_text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell)
