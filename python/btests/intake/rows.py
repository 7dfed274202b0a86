"""The slow way through a file: row by row, without those that are only layout, and with exact places."""

import csv
import glob
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from btests.intake.header import filled
from btests.intake.kinds import name_key
from btests.intake.options import advice
from btests.intake.source import Row, Source
from btests.intake.text import counted, literal, shown
from btests.messages.errors import InputError

MAX_FIELD_LENGTH = 100_000
TOO_LONG = (
    f"has a field over the limit of {MAX_FIELD_LENGTH:,} characters. "
    "Look for a quotation mark that is never closed, or leave that column out of the export."
)
TOTAL = r"(?:grand )?totals?|sum|итого|всего|общий итог"
UNCALCULATED = "\x00=0"  # stands for a formula with no stored value, and passes for a sum
_SUM = re.compile(r"\D*\d+(?:[\s,.']\d{3})*(?:[.,]\d+)?\D*")


def csv_relation(path: Path, indexes: Iterable[int], dialect: str) -> str:
    columns = ", ".join(f"c{index}: 'varchar'" for index in indexes)
    return f"""read_csv(
        {literal(glob.escape(str(path)))}, columns = {{{columns}}}, {dialect}, header = false, quote = '"',
        escape = '"', strict_mode = true, auto_detect = false, compression = 'none', hive_partitioning = false
    )"""


def tidied(source: Source, indexes: Sequence[int], scratch: Path, notes: list[str]) -> str:
    """A relation of these columns, from a copy that DuckDB can read."""
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", newline="", dir=scratch, delete=False) as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n")
        writer.writerow(indexes)  # DuckDB would take a line break in the first row for the file's own.
        for number, row in data_rows(source, notes):
            cells = [row[index] for index in indexes]
            if UNCALCULATED in cells:
                name = source.header[indexes[cells.index(UNCALCULATED)]]
                raise InputError(
                    f"column {shown(name)} has a formula with no stored value, in row {number:,}. "
                    "Open the workbook in a spreadsheet program, let it calculate, and save it."
                )
            if len(longest := max(cells, key=len)) > MAX_FIELD_LENGTH:
                raise InputError(f"{source.unit} {number:,}, at {shown(longest[:20])}, {TOO_LONG}")
            writer.writerow(cells)
    return csv_relation(Path(file.name), indexes, "skip = 1, max_line_size = 16000000")


def data_rows(source: Source, notes: list[str]) -> Iterator[tuple[int, Row]]:
    assert source.rows
    width, last, empty, wrong, first_wrong = len(source.header), None, 0, 0, ""
    for number, row in source.rows():
        if not "".join(row).strip():
            empty += len(row) > 1
        # A delimiter that ends the header alone promises no further field.
        elif len(row) < width - (not source.header[-1].strip()) or filled(row[width:]):
            wrong += 1
            first_wrong = first_wrong or f"line {number:,} has {len(row)}: {shown(' | '.join(row))}"
        else:
            if last:
                yield last
            last = number, row if len(row) >= width else [*row, ""]
    if wrong:
        raise InputError(
            f"{counted(wrong, 'row')} with the wrong number of fields. The header has {width}, but {first_wrong}. "
            "Mend or delete such rows, and put quotes round values that hold the delimiter. "
            f"If the header or delimiter was misjudged, set it, as in {advice('header_row', '1')}."
        )
    if empty:
        notes.append(f"Skipped {counted(empty, 'empty row')}.")
    # A last row of a label and sums. A partner named Total has other rows, or a date.
    words = {cell for cell in last[1] if cell.strip() and not _SUM.fullmatch(cell)} if last else set()
    label = words.pop() if len(words) == 1 else ""
    if re.fullmatch(f"(?:{TOTAL}):?", name_key(label)) and sum(label in row for _, row in source.rows()) == 1:
        notes.append(f"Skipped the last row, which holds totals ({shown(label)}).")
    elif last:
        yield last
