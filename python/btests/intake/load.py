"""Load one file into one table."""

import glob
import re
import tempfile
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb

from btests.intake.conversion import Converter
from btests.intake.decoding import as_utf8, first_bytes, unpacked
from btests.intake.delimited import open_delimited
from btests.intake.header import check_width, column_names
from btests.intake.kinds import Kind, name_key
from btests.intake.options import SETTING, FileFormat, parse_file_format
from btests.intake.plain import copy_if_plain
from btests.intake.rows import RAW, ends_plainly, stage_rows
from btests.intake.source import Field, Source
from btests.intake.text import literal, shown
from btests.intake.workbook import open_workbook
from btests.messages.errors import InputError

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MAY_BE_EMPTY = ("investigations", "manual_triggers")
_MEGABYTES_A_THREAD = 256


def load_file(
    connection: duckdb.DuckDBPyConnection,
    path: Path,
    table: str,
    *,
    kinds: Mapping[str, Kind],
    file_format: Mapping[str, object],
    input_name: str = "applications",
    required: Collection[str] | None = None,
) -> list[str]:
    """Create `table` with every row of the file, in order, and return notes of what was decided.

    A column named in `kinds` gets that type, or an InputError is raised and `table` is left as it was.
    Any other gets the type that all its values support, or stays text. If the file has all the `required`
    columns, those others are not read; if it lacks one, they are, so that a later message can offer them.
    """
    options = parse_file_format(file_format, input_name)
    job = _Job(connection, table, {**kinds, **(options.column_types or {})}, required, options, input_name)
    try:
        try:
            with _little_memory(connection):
                return job.load(path)
        except duckdb.OutOfMemoryException:
            return job.load(path)
    except InputError as error:
        raise type(error)(f"{path.name}: {error}") from None
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except (IsADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    finally:
        connection.execute(f"drop table if exists {RAW}")


@contextmanager
def _little_memory(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """DuckDB would keep all that it reads in memory. Under a limit it moves the excess to disk."""
    query = "select current_setting('memory_limit'), current_setting('threads')"
    limit, threads = connection.execute(query).fetchall()[0]
    connection.execute(f"set memory_limit = '{_MEGABYTES_A_THREAD * max(threads, 2)}MB'")
    try:
        yield
    finally:
        connection.execute(f"set memory_limit = {literal(limit)}")


@dataclass(frozen=True)
class _Job:
    connection: duckdb.DuckDBPyConnection
    table: str
    kinds: Mapping[str, Kind]
    required: Collection[str] | None
    options: FileFormat
    input_name: str

    @property
    def wanted(self) -> set[str]:
        return set(map(name_key, self.kinds))

    def load(self, path: Path) -> list[str]:
        notes: list[str] = []
        with tempfile.TemporaryDirectory(prefix="btests-") as folder:
            scratch = Path(folder)
            file = unpacked(path, scratch)
            start = first_bytes(file)
            if start.startswith(b"PAR1\x15") or path.suffix.lower() == ".parquet":
                self._load_parquet(file, notes)
            elif start.startswith(_WORKBOOK_SIGNATURES):
                self._load_text(open_workbook(file, self.wanted, self.options, scratch, notes), notes)
            else:
                file = as_utf8(file, self.options.encoding, scratch, notes)
                self._load_text(open_delimited(file, self.wanted, self.options, scratch, notes), notes)
        return notes

    def _load_parquet(self, path: Path, notes: list[str]) -> None:
        file = f"read_parquet({literal(glob.escape(str(path)))}, hive_partitioning = false)"
        try:
            columns = self.connection.execute(f"describe from {file}").fetchall()
            check_width(len(columns))
            fields = self._fields([column[0] for column in columns], notes)
            fields = [replace(field, stored_type=of[1]) for field, of in zip(fields, columns, strict=True)]
            relation = f"(from {file} as file({', '.join(field.source for field in fields)}))"
            self._convert(relation, self._used(fields), lambda position: f"row {position:,}", notes)
        except duckdb.OutOfMemoryException:
            raise
        except duckdb.Error as error:
            if re.search("disk|space left", str(error)):
                raise
            cause = str(error).splitlines()[0]
            raise InputError(f"this is not a whole Parquet file ({cause}). Export it again.") from None

    def _load_text(self, source: Source, notes: list[str]) -> None:
        fields = [
            replace(field, has_number_cells=index in source.number_columns)
            for index, field in enumerate(self._fields(source.header, notes))
        ]
        used = self._used(fields)
        if ends_plainly(source) and copy_if_plain(self.connection, source.relation, self.table, used, self.options):
            return
        used = stage_rows(self.connection, source, fields, used, notes)
        self._convert(RAW, used, source.place, notes)

    def _convert(
        self,
        relation: str,
        fields: list[Field],
        place: Callable[[int], str],
        notes: list[str],
    ) -> None:
        has_rows = self.connection.execute(f"select 1 from {relation} limit 1").fetchall()
        if not has_rows and self.input_name not in _MAY_BE_EMPTY:
            raise InputError("the table is empty: it has column names but 0 rows. Export it again.")
        converter = Converter(self.connection, relation, self.options, place)
        self.connection.execute(f"create or replace table {self.table} as {converter.query(fields)}")
        notes += converter.notes

    def _fields(self, header: list[str], notes: list[str]) -> list[Field]:
        asked = {name_key(name): (name.strip(), kind) for name, kind in self.kinds.items()}
        fields = []
        for index, name in enumerate(column_names(header, self.wanted, notes)):
            spelling, kind = asked.get(name_key(name), (name, None))
            # SQL forgives ASCII letter case alone, so a name that differs more takes the settings' spelling.
            is_same = spelling.encode().lower() == name.encode().lower()
            fields.append(Field(f"c{index}", name if is_same else spelling, kind))
        present = {name_key(field.name) for field in fields}
        for name in self.options.column_types or {}:
            if name_key(name) not in present:
                raise InputError(
                    f"{SETTING}.column_types names {shown(name)}, and this file has no such column. Correct "
                    "the name, or put column_types under the name of the input that has it."
                )
        return fields

    def _used(self, fields: list[Field]) -> list[Field]:
        present = {name_key(field.name) for field in fields}
        if self.required is None or not present.issuperset(map(name_key, self.required)):
            return fields
        return [field for field in fields if field.kind] or fields
