"""Open CSV and its kin."""

import csv
import glob
import itertools
import re
import shutil
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from btests.intake.header import ROWS_SEARCHED, Header, Row, filled, find_header
from btests.intake.options import FileFormat, advice
from btests.intake.plain import MAX_FIELD_LENGTH
from btests.intake.source import Source, row_below_header
from btests.intake.text import counted, literal, shown
from btests.messages.errors import InputError

_MAX_LINE_LENGTH = 2_000_000
_DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "vertical bar"}


def open_delimited(path: Path, wanted: Collection[str], options: FileFormat, scratch: Path, notes: list[str]) -> Source:
    """The file must be UTF-8."""
    lines = _first_lines(path, ROWS_SEARCHED + (options.header_row or 0))
    stated = re.fullmatch(r'"?sep=(.)"?\s*', lines[0]) if lines else None  # Excel's hint
    if stated:
        lines[0] = "\n"
    delimiter = options.delimiter or (stated[1] if stated else _likeliest_delimiter(lines))
    if delimiter != "," and not options.delimiter:
        notes.append(f"Delimiter: {_DELIMITERS.get(delimiter, delimiter)}.")
    rows, last_lines = _first_rows(lines, delimiter)
    header = find_header(rows, wanted, options, notes)
    lines_above = last_lines[header.first_data_row - 1] if header.first_data_row else 0
    width = len(header.cells)
    # DuckDB's own skipping counts quoted line breaks and blank lines in another way.
    body, skip = (path, lines_above) if lines_above <= 1 else (_tail(path, lines_above, scratch), 0)

    def mended() -> str:
        """The slow way gives exact line numbers, and bears mixed line ends and lines of spaces."""
        return source_of_rows(header.cells, _checked_rows(path, delimiter, header, lines_above), scratch).relation

    def place(position: int) -> str:
        starts = (line for line, row in _numbered_rows(path, delimiter, lines_above, strict=False) if filled(row))
        line = next(itertools.islice(starts, position - 1, None), None)
        return f"line {line:,}" if line else row_below_header(position)

    return Source(header.cells, _relation(body, width, delimiter, skip), _last_line(path), mended, place)


def source_of_rows(header: list[str], rows: Iterable[Row], scratch: Path) -> Source:
    path = scratch / "rows"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
    return Source(header, _relation(path, len(header), ",", 0), _last_line(path))


def _relation(path: Path, width: int, delimiter: str, skip: int) -> str:
    columns = ", ".join(f"c{index}: 'varchar'" for index in range(width))
    return f"""read_csv(
        {literal(glob.escape(str(path)))}, columns = {{{columns}}}, delim = {literal(delimiter)},
        skip = {skip}, header = false, quote = '"', escape = '"', strict_mode = true,
        auto_detect = false, compression = 'none', hive_partitioning = false
    )"""


def _last_line(path: Path) -> str:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _MAX_LINE_LENGTH, 0))
        return b"".join(file.read().rstrip().splitlines()[-1:]).decode(errors="ignore")


def _first_lines(path: Path, count: int) -> list[str]:
    lines: list[str] = []
    with path.open(encoding="utf-8", newline="") as file:
        while len(lines) < count and (line := file.readline(_MAX_LINE_LENGTH)):
            if len(line) == _MAX_LINE_LENGTH:
                raise InputError(
                    f"line {len(lines) + 1} is over the limit of {_MAX_LINE_LENGTH:,} characters. "
                    "Check that this is a table, with one row a line."
                )
            lines.append(line)
    return lines


def _first_rows(lines: list[str], delimiter: str) -> tuple[list[list[str]], list[int]]:
    """The rows, and the number of the line on which each ends."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    rows, last_lines = [], []
    try:
        for row in reader:
            rows.append(row)
            last_lines.append(reader.line_num)
    except csv.Error:
        if not rows:
            raise InputError(too_long("line 1")) from None
    return rows, last_lines


def _likeliest_delimiter(lines: list[str]) -> str:
    """The one that splits most rows evenly, a row of words among them: decimal commas split no header."""

    def evidence(delimiter: str) -> tuple[bool, float, bool, int]:
        rows = [row for row in _first_rows(lines, delimiter)[0] if filled(row)]
        if not rows:
            return False, 0, False, 0
        width, count = max(Counter(map(len, rows)).items(), key=lambda item: item[::-1])
        if width == 1:
            return False, 0, False, 0
        first = next(row for row in rows if len(row) == width)
        has_header = not any(re.match(r"[\s$€£-]*\d", cell) for cell in first)
        return has_header, count / len(rows), delimiter != ",", width

    best = max(_DELIMITERS, key=evidence)
    has_header, _, _, width = evidence(best)
    first_line = next((line for line in lines if line.strip()), "")
    if best == "," and width == 2 and not has_header and "," not in first_line:
        return ";"  # One column of numbers with decimal commas.
    return best


def _tail(path: Path, lines_above: int, scratch: Path) -> Path:
    target = scratch / "tail"
    with (
        path.open(encoding="utf-8", newline="") as source,
        target.open("w", encoding="utf-8", newline="") as file,
    ):
        for _ in range(lines_above):
            source.readline()
        shutil.copyfileobj(source, file)
    return target


def _checked_rows(path: Path, delimiter: str, header: Header, lines_above: int) -> Iterator[Row]:
    width = len(header.cells)
    wrong_rows, first_wrong = 0, ""
    for line, row in _numbered_rows(path, delimiter, lines_above):
        if not filled(row):
            continue
        if len(row) < width or filled(row[width:]):
            # A delimiter that ends the header alone promises no further field.
            if len(row) == width - 1 and not header.cells[-1].strip():
                yield [*row, ""]
                continue
            wrong_rows += 1
            first_wrong = first_wrong or f"line {line:,} has {len(row)}: {shown(delimiter.join(row))}"
        else:
            yield row[:width]
    if wrong_rows:
        raise InputError(
            f"{counted(wrong_rows, 'row')} with the wrong number of fields. The header has {width}, but "
            f"{first_wrong}. Mend or delete such rows, and put quotes round values that hold {delimiter!r}. "
            f"If the header or delimiter was misjudged, set it, as in {advice('header_row', '1')}."
        )


def _numbered_rows(
    path: Path, delimiter: str, lines_above: int, *, strict: bool = True
) -> Iterator[tuple[int, list[str]]]:
    with path.open(encoding="utf-8", newline="") as file:
        lines = itertools.islice(file, lines_above, None)
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict)
        line = lines_above + 1
        try:
            for row in reader:
                yield line, row
                line = lines_above + reader.line_num + 1
        except csv.Error as error:
            if "field limit" in str(error):
                raise InputError(too_long(f"line {line:,}")) from None
            raise InputError(
                f"line {line:,} has a quotation mark that is not closed where its field ends. "
                'Close it, and write a quotation mark inside a quoted field twice ("").'
            ) from None


def too_long(where: str) -> str:
    return (
        f"{where} has a field over the limit of {MAX_FIELD_LENGTH:,} characters. "
        "Look for a quotation mark that is never closed, or leave that column out of the export."
    )
