"""Open CSV and its kin."""

import csv
import io
import itertools
import re
import shutil
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from btests.intake.decoding import as_utf8, known_encoding
from btests.intake.files import CHUNK_BYTES, File
from btests.intake.header import ROWS_SEARCHED, check_width, filled, find_header
from btests.intake.options import FileFormat
from btests.intake.rows import TOO_LONG, TOTAL, csv_relation
from btests.intake.source import Row, Source
from btests.intake.text import literal
from btests.messages.errors import InputError

_MAX_LINE_LENGTH = 2_000_000
_DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "vertical bar"}


def open_delimited(
    file: File, start: bytes, wanted: Collection[str], options: FileFormat, scratch: Path, notes: list[str]
) -> Source:
    """The limits are put to the `start` of the content, before the rest is unpacked."""
    encoding = known_encoding(start, options.encoding)
    delimiter, hint_lines = _delimiter(start.decode(encoding or "utf-8", errors="replace"), options.delimiter)
    if delimiter != "," and not options.delimiter:
        notes.append(f"Delimiter: {_DELIMITERS.get(delimiter, delimiter)}.")
    path = as_utf8(file.unpacked(scratch), encoding, scratch, notes)

    def rows(skip: int, *, strict: bool = True) -> Iterator[tuple[int, Row]]:
        with path.open(encoding="utf-8", newline="") as text:
            numbered = _numbered_rows(_lines(text), delimiter, strict_from=skip if strict else None)
            yield from itertools.islice(numbered, skip, None)

    first_rows = list(itertools.islice(rows(0, strict=False), ROWS_SEARCHED + (options.header_row or 0)))
    header, skip = find_header([row if line > hint_lines else [] for line, row in first_rows], wanted, options, notes)
    with path.open("rb") as content:
        content.seek(max(path.stat().st_size - _MAX_LINE_LENGTH, 0))
        last_line = content.read().rstrip().rsplit(b"\n", 1)[-1].decode(errors="ignore")
    if re.search(rf"(?i)\b(?:{TOTAL})\b", last_line) or not first_rows[skip:]:
        return Source(header, None, lambda: rows(skip), "line")
    # DuckDB counts quoted line breaks and blank lines in its own way, so it is left to skip one line at most.
    body, lines_above = path, first_rows[skip][0] - 1
    if lines_above > 1:
        body = scratch / "body"
        with path.open(encoding="utf-8", newline="") as text, body.open("w", encoding="utf-8", newline="") as copy:
            list(itertools.islice(text, lines_above))
            shutil.copyfileobj(text, copy, CHUNK_BYTES)
    dialect = f"delim = {literal(delimiter)}, skip = {int(lines_above == 1)}, buffer_size = {CHUNK_BYTES}"
    return Source(header, csv_relation(body, range(len(header)), dialect), lambda: rows(skip), "line")


def _lines(text: io.TextIOBase) -> Iterator[str]:
    for number, line in enumerate(iter(lambda: text.readline(_MAX_LINE_LENGTH), ""), start=1):
        if len(line) == _MAX_LINE_LENGTH:
            check_width(max(map(line.count, _DELIMITERS)), "over ")
            raise InputError(f"line {number:,} is over the limit of {_MAX_LINE_LENGTH:,} characters. Export less.")
        yield line


def _numbered_rows(lines: Iterable[str], delimiter: str, strict_from: int | None) -> Iterator[tuple[int, Row]]:
    """Each row, with the line on which it starts. Quotation marks must pair up in the rows from `strict_from`."""
    lines, line = iter(lines), 1
    for is_strict, count in ((False, strict_from), (True, None)):
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=is_strict)
        first_line = line
        try:
            for row in itertools.islice(reader, count):
                yield line, row
                line = first_line + reader.line_num
        except csv.Error as error:
            unclosed = 'has a quotation mark that is not closed where its field ends. Close it, or write it twice ("").'
            raise InputError(f"line {line:,} {TOO_LONG if 'field limit' in str(error) else unclosed}") from None


def _delimiter(start: str, stated: str | None) -> tuple[str, int]:
    """The one that splits most rows evenly, a row of words among them; and the lines of Excel's hint at it."""
    lines = list(itertools.islice(_lines(io.StringIO(start, newline="")), ROWS_SEARCHED))
    hint = re.fullmatch(r'"?sep=(.)"?\s*', lines[0]) if lines else None

    def evidence(delimiter: str) -> tuple[bool, float, bool, int]:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(row for _, row in _numbered_rows(lines, delimiter, None) if filled(row))
        width, count = max(Counter(map(len, rows)).items(), key=lambda item: item[::-1], default=(1, 0))
        if width == 1:
            return False, 0, False, 0
        first = next(row for row in rows if len(row) == width)
        has_header = not any(re.match(r"[\s$€£-]*\d", cell) for cell in first)
        return has_header, count / len(rows), delimiter != ",", width

    best = stated or (hint[1] if hint else max(_DELIMITERS, key=evidence))
    has_header, _, _, width = evidence(best)
    check_width(width)
    first_line = next((line for line in lines if line.strip()), "")
    is_one_column = not stated and best == "," and width == 2 and not has_header and "," not in first_line
    return ";" if is_one_column else best, int(bool(hint))  # The commas of a single column are decimal marks.
