"""Hold a file's text in a temporary table, without the rows and columns that are only layout."""

import re

import duckdb

from btests.intake.delimited import too_long
from btests.intake.kinds import name_key
from btests.intake.plain import MAX_FIELD_LENGTH
from btests.intake.source import Field, Source
from btests.intake.text import counted, literal, shown
from btests.messages.errors import InputError

RAW = "btests_intake_raw"
_TOTAL_LABELS = ("total", "totals", "grand total", "sum", "итого", "всего", "общий итог")
_SUM = re.compile(r"\D*\d+(?:[\s,.']\d{3})*(?:[.,]\d+)?\D*")


def ends_plainly(source: Source) -> bool:
    """False if the last line may be empty or hold totals."""
    line = source.last_line.casefold()
    return bool(re.search(r"\w", line)) and not re.search(rf"\b({'|'.join(_TOTAL_LABELS)})\b", line)


def stage_rows(
    connection: duckdb.DuckDBPyConnection,
    source: Source,
    fields: list[Field],
    used: list[Field],
    notes: list[str],
) -> list[Field]:
    """Fill RAW with the `used` fields, and return those that are real columns."""
    # The first text in the other columns shows whether a row is empty, and may label the totals.
    other = _first_text([field for field in fields if field not in used])
    select = f"select {other} as other, {', '.join(field.source for field in used)}"

    def stage(relation: str) -> bool:
        try:
            connection.execute(f"create or replace temp table {RAW} as {select} from {relation}")
        except (duckdb.InvalidInputException, duckdb.BinderException):
            return False
        return True

    if not (stage(source.relation) or (source.mended and stage(source.mended()))):
        raise InputError(too_long("a row"))
    _check_field_lengths(connection, used)
    is_empty = f"other is null and {_first_text(used)} is null"
    ((empty_rows,),) = connection.execute(f"delete from {RAW} where {is_empty}").fetchall()
    if empty_rows:
        notes.append(f"Skipped {counted(empty_rows, 'empty row')}.")
    _drop_total_row(connection, ["other", *(field.source for field in used)], notes)
    # A margin, or a delimiter at the end of each line, is no column.
    nameless = {field for field, cell in zip(fields, source.header, strict=True) if not cell.strip()}
    return [
        field
        for field in used
        if field not in nameless
        or connection.execute(f"from {RAW} where trim({field.source}) <> '' limit 1").fetchall()
    ]


def _first_text(fields: list[Field]) -> str:
    texts = [
        f"case when {field.source} >= '!' then {field.source} else nullif(trim({field.source}), '') end"
        for field in fields
    ]
    return f"coalesce({', '.join([*texts, 'cast(null as varchar)'])})"


def _check_field_lengths(connection: duckdb.DuckDBPyConnection, fields: list[Field]) -> None:
    # Bytes are free to count and characters are not.
    sizes = ", ".join(f"max(strlen({field.source}))" for field in fields)
    for field, size in zip(fields, connection.execute(f"select {sizes} from {RAW}").fetchall()[0], strict=True):
        too_many = f"select 1 from {RAW} where length({field.source}) > {MAX_FIELD_LENGTH}"
        if (size or 0) > MAX_FIELD_LENGTH and connection.execute(too_many).fetchone():
            raise InputError(too_long(f"column {shown(field.name)}"))


def _drop_total_row(connection: duckdb.DuckDBPyConnection, columns: list[str], notes: list[str]) -> None:
    """A last row of a label and sums. A partner named Total has other rows, or a date."""
    last_row = f"rowid = (select max(rowid) from {RAW})"
    for row in connection.execute(f"from {RAW} where {last_row}").fetchall():
        cells = {column: cell for column, cell in zip(columns, row, strict=True) if cell and cell.strip()}
        words = [column for column, cell in cells.items() if not _SUM.fullmatch(cell)]
        if len(words) != 1 or name_key(label := cells[words[0]]).rstrip(":") not in _TOTAL_LABELS:
            return
        if len(connection.execute(f"from {RAW} where {words[0]} = {literal(label)} limit 2").fetchall()) == 1:
            connection.execute(f"delete from {RAW} where {last_row}")
            notes.append(f"Skipped the last row, which holds totals ({shown(label)}).")
