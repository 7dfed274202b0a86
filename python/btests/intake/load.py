"""Load one file into one table."""

import glob
import re
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import duckdb

from btests.errors import InputError
from btests.intake.conversion import Converter, Field
from btests.intake.decoding import as_utf8, first_bytes, unpacked
from btests.intake.delimited import check_field_lengths, read_delimited
from btests.intake.header import check_width, column_names
from btests.intake.kinds import Kind, name_key
from btests.intake.options import FileFormat, parse_file_format
from btests.intake.text import counted, identifier, literal, shown
from btests.intake.workbook import read_workbook

_RAW = "btests_intake_raw"
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_TOTAL_LABELS = ("total", "totals", "grand total", "sum", "итого", "всего", "общий итог")
_SUM = re.compile(r"\D*\d+(?:[\s,.']\d{3})*(?:[.,]\d+)?\D*")
_MAY_BE_EMPTY = ("investigations", "manual_triggers")


def load_file(
    connection: duckdb.DuckDBPyConnection,
    path: Path,
    table: str,
    *,
    kinds: Mapping[str, Kind],
    file_format: Mapping[str, object],
    input_name: str = "applications",
) -> list[str]:
    """Create `table` with every column and row of the file, in order, and return notes of what was decided.

    A column named in `kinds` gets that type, or an InputError is raised and `table` is left as it was.
    Any other gets the type that all its values support, or stays text.
    """
    options = parse_file_format(file_format, input_name)
    kind_by_key = {name_key(name): kind for name, kind in kinds.items()}
    notes: list[str] = []
    try:
        with tempfile.TemporaryDirectory(prefix="btests-") as scratch:
            source = unpacked(path, Path(scratch))
            start = first_bytes(source)
            is_workbook = start.startswith(_WORKBOOK_SIGNATURES)
            if start.startswith(b"PAR1\x15") or path.suffix.lower() == ".parquet":
                fields = _read_parquet(connection, source, kind_by_key, notes)
            else:
                fields = _read_text(
                    connection, source, is_workbook, kind_by_key, options, Path(scratch), notes
                )
        fields = [_spelled_as_asked(field, kinds) for field in fields]
        if input_name not in _MAY_BE_EMPTY and not connection.execute(f"from {_RAW} limit 1").fetchall():
            raise InputError("the table is empty: it has column names but 0 rows. Export it again.")
        # A workbook's number cells arrive with a point, whatever they looked like.
        converter = Converter(connection, _RAW, options, likely_mark="." if is_workbook else None)
        connection.execute(f"create or replace table {table} as {converter.query(fields)}")
    except InputError as error:
        raise type(error)(f"{path.name}: {error}") from None
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except (IsADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    finally:
        connection.execute(f"drop table if exists {_RAW}")
    return notes + converter.notes


def _spelled_as_asked(field: Field, kinds: Mapping[str, Kind]) -> Field:
    """SQL forgives ASCII letter case alone, so a name that differs in more takes the settings' spelling."""
    asked = next((name.strip() for name in kinds if name_key(name) == name_key(field.name)), field.name)
    return field if asked.encode().lower() == field.name.encode().lower() else replace(field, name=asked)


def _read_parquet(
    connection: duckdb.DuckDBPyConnection, path: Path, kinds: Mapping[str, Kind], notes: list[str]
) -> list[Field]:
    file = f"read_parquet({literal(glob.escape(str(path)))}, hive_partitioning = false)"
    try:
        columns = connection.execute(f"describe from {file}").fetchall()
        check_width(len(columns))
        renamed = ", ".join(f"{identifier(column[0])} as c{index}" for index, column in enumerate(columns))
        connection.execute(f"create or replace temp table {_RAW} as select {renamed} from {file}")
    except duckdb.OutOfMemoryException:
        raise
    except duckdb.Error as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"this is not a whole Parquet file ({cause}). Export or copy it again.") from None
    names = column_names([column[0] for column in columns], kinds, notes)
    return [
        Field(f"c{index}", name, kinds.get(name_key(name)), stored_type=column[1])
        for index, (name, column) in enumerate(zip(names, columns, strict=True))
    ]


def _read_text(
    connection: duckdb.DuckDBPyConnection,
    path: Path,
    is_workbook: bool,
    kinds: Mapping[str, Kind],
    options: FileFormat,
    scratch: Path,
    notes: list[str],
) -> list[Field]:
    if not is_workbook:
        path = as_utf8(path, options.encoding, scratch, notes)
    read = read_workbook if is_workbook else read_delimited
    cells = read(connection, path, _RAW, wanted=kinds, options=options, scratch=scratch, notes=notes)
    names = column_names(cells, kinds, notes)
    check_field_lengths(connection, _RAW, names)
    fields = [Field(f"c{index}", name, kinds.get(name_key(name))) for index, name in enumerate(names)]
    _drop_empty_rows(connection, fields, notes)
    _drop_total_row(connection, fields, notes)
    # A margin, or a delimiter at the end of each line, is no column.
    return [
        field
        for field, cell in zip(fields, cells, strict=True)
        if cell.strip()
        or connection.execute(f"from {_RAW} where trim({field.source}) <> '' limit 1").fetchall()
    ]


def _drop_empty_rows(connection: duckdb.DuckDBPyConnection, fields: list[Field], notes: list[str]) -> None:
    contents = ", ".join(f"nullif(trim({field.source}), '')" for field in fields)
    ((empty_rows,),) = connection.execute(f"delete from {_RAW} where coalesce({contents}) is null").fetchall()
    if empty_rows:
        notes.append(f"Skipped {counted(empty_rows, 'empty row')}.")


def _drop_total_row(connection: duckdb.DuckDBPyConnection, fields: list[Field], notes: list[str]) -> None:
    """A last row of a label and sums. A partner named Total has other rows, or a date."""
    last_row = f"rowid = (select max(rowid) from {_RAW})"
    for row in connection.execute(f"from {_RAW} where {last_row}").fetchall():
        cells = [(index, cell) for index, cell in enumerate(row) if cell and cell.strip()]
        (label_at, label), *rest = cells or [(0, "")]
        if name_key(label).rstrip(":") not in _TOTAL_LABELS or not all(
            _SUM.fullmatch(cell) for _, cell in rest
        ):
            return
        same_label = f"from {_RAW} where {fields[label_at].source} = {literal(label)} limit 2"
        if len(connection.execute(same_label).fetchall()) == 1:
            connection.execute(f"delete from {_RAW} where {last_row}")
            notes.append(f"Skipped the last row, which holds totals ({shown(label)}).")
