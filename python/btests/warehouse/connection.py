"""The driver's way to the warehouse: dbt's adapter, with the user's profile."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import numpy as np
from dbt.adapters.contracts.connection import Connection, ConnectionState
from numpy.typing import NDArray

from btests import __version__
from btests.messages.console import say
from btests.messages.errors import BtestsError, from_dbt
from btests.warehouse.project import Project

Row = dict[str, Any]

# These hold a lock for as long as a connection lives, and dbt closes its own after each command.
_WITH_OWN_CONNECTION = ("duckdb", "postgres")
# Their cursors give rows many times faster than dbt's tables do.
_WITH_CURSOR = ("spark", "snowflake", "redshift")


class Warehouse:
    def __init__(self, project: Project) -> None:
        self.project = project

    def relation(self, model: str) -> str:
        """SQL's name for one of the package's models."""
        return str(self.project.models()[model].relation_name)

    def is_built(self, model: str) -> bool:
        return bool(self.project.macro("built_models", model_names=[model]))

    def query(self, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
        """The names of the columns, and the rows."""
        with self.project.connected() as adapter:
            _, table = adapter.execute(sql, fetch=True)
        return list(table.column_names), [tuple(map(_plain, row)) for row in table.rows]

    def rows(self, sql: str) -> list[Row]:
        names, rows = self.query(sql)
        names = [name.lower() for name in names]
        return [dict(zip(names, row, strict=True)) for row in rows]

    def columns(self, sql: str, kinds: Sequence[type]) -> list[NDArray[Any]]:
        """The columns of a query of numbers, none of them null."""
        if self.project.adapter.type() in _WITH_CURSOR:
            with self.project.connected() as adapter:
                rows = adapter.add_query(sql, auto_begin=False)[1].fetchall()
        else:
            rows = self.query(sql)[1]
        return [np.asarray([row[number] for row in rows], kind) for number, kind in enumerate(kinds)]

    def execute(self, sql: str) -> None:
        with self.project.connected() as adapter:
            adapter.execute(sql, auto_begin=True)
            adapter.commit_if_has_connection()

    def lock(self) -> None:
        """Keep other btests commands from writing until this one ends, however it ends."""
        request = self.project.macro("lock_request")
        if request and not self.query(request)[1][0][0]:
            raise BtestsError("Another btests command is working in this schema. Try again when it has ended.")


def _plain(value: Any) -> Any:
    """dbt makes every float a decimal. BigQuery's and Databricks' timestamps come with a zone; ours are in UTC."""
    if isinstance(value, Decimal):
        return int(value) if value.as_tuple().exponent == 0 else float(value)
    if isinstance(value, datetime) and value.tzinfo:
        return value.astimezone(UTC).replace(tzinfo=None)
    return value


class _HeldOpen(Warehouse):
    """A connection that is none of dbt's, so it outlives dbt's invocations, and with it the lock."""

    def __init__(self, project: Project, handle: Any) -> None:
        super().__init__(project)
        self._handle = handle

    def query(self, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
        with self._cursor(sql) as cursor:
            rows = cursor.fetchall()
            return [column[0] for column in cursor.description], rows

    def columns(self, sql: str, kinds: Sequence[type]) -> list[NDArray[Any]]:
        if self.project.adapter.type() != "duckdb":
            return super().columns(sql, kinds)
        # DuckDB fills arrays itself, ten times faster than rows are made.
        with self._cursor(sql) as cursor:
            return [np.asarray(found, kind) for found, kind in zip(cursor.fetchnumpy().values(), kinds, strict=True)]

    def execute(self, sql: str) -> None:
        with self._cursor(sql):
            pass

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
    package_version = project.macro("package_version")
    if package_version != __version__:
        say(
            f"Warning: this command is btests {__version__}, and the project's package is {package_version}. "
            "Install the same version of both."
        )
    adapter = project.adapter
    if adapter.type() not in _WITH_OWN_CONNECTION:
        yield Warehouse(project)
        return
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
        warehouse = _HeldOpen(project, handle)
        if settings := project.macro("session_settings"):
            warehouse.execute(settings)
        yield warehouse
    finally:
        with suppress(Exception):
            handle.close()
