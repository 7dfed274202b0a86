"""The driver's own connection to the warehouse, opened through the user's dbt profile."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from dbt.adapters.contracts.connection import Connection, ConnectionState
from numpy.typing import NDArray

from btests import __version__
from btests.messages.console import say
from btests.messages.errors import BtestsError, from_dbt
from btests.warehouse.project import Project

Row = dict[str, Any]


class Warehouse:
    def __init__(self, project: Project, handle: Any) -> None:
        self.project = project
        self._handle = handle

    def relation(self, model: str) -> str:
        """SQL's name for one of the package's models."""
        return str(self.project.models()[model].relation_name)

    def is_built(self, model: str) -> bool:
        return bool(self.project.macro("built_models", model_names=[model]))

    def query(self, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
        """The names of the columns, and the rows."""
        with self._cursor(sql) as cursor:
            rows = cursor.fetchall()
            return [column[0] for column in cursor.description], rows

    def rows(self, sql: str) -> list[Row]:
        names, rows = self.query(sql)
        names = [name.lower() for name in names]
        return [dict(zip(names, row, strict=True)) for row in rows]

    def columns(self, sql: str, kinds: Sequence[type]) -> list[NDArray[Any]]:
        """The columns of a query of numbers, none of them null."""
        with self._cursor(sql) as cursor:
            # DuckDB fills arrays itself, ten times faster than rows are made.
            if hasattr(cursor, "fetchnumpy"):
                found = cursor.fetchnumpy().values()
            else:
                rows = cursor.fetchall()
                found = ([row[number] for row in rows] for number in range(len(kinds)))
            return [np.asarray(column, kind) for column, kind in zip(found, kinds, strict=True)]

    def listed(self, numbers: Sequence[int]) -> str:
        """A query whose one column holds some whole numbers."""
        # DuckDB takes longer to plan a list of values than to scan millions of rows for them.
        if "duckdb" in type(self._handle).__module__:
            return f"select unnest(cast('[{','.join(map(str, numbers))}]' as bigint[]))"
        return f"values ({'), ('.join(map(str, numbers))})"

    def execute(self, sql: str) -> None:
        with self._cursor(sql):
            pass

    def lock(self) -> None:
        """Keep other btests commands from writing until this one ends, however it ends."""
        request = self.project.macro("lock_request")
        if request and not self.query(request)[1][0][0]:
            raise BtestsError("Another btests command is working in this schema. Try again when it has ended.")

    @contextmanager
    def _cursor(self, sql: str) -> Iterator[Any]:
        cursor = self._handle.cursor()
        try:
            cursor.execute(sql)
            yield cursor
        except Exception as error:
            raise from_dbt(str(error)) from error
        finally:
            # An open transaction would keep dbt from replacing the tables that it has read.
            if getattr(self._handle, "autocommit", True) is False:
                self._handle.commit()


@contextmanager
def connect(project: Project) -> Iterator[Warehouse]:
    """The connection is none of dbt's, so it outlives dbt's invocations, and with it DuckDB's file lock."""
    package_version = project.macro("package_version")
    if package_version != __version__:
        say(
            f"Warning: this command is btests {__version__}, and the project's package is {package_version}. "
            "Install the same version of both."
        )
    adapter = project.adapter
    connection = Connection(
        type=adapter.connections.TYPE,
        name="btests_driver",
        state=ConnectionState.INIT,
        credentials=adapter.config.credentials,
    )
    try:
        handle = adapter.connections.open(connection).handle
    except Exception as error:
        raise from_dbt(str(error)) from error
    try:
        yield Warehouse(project, handle)
    finally:
        with suppress(Exception):
            handle.close()
