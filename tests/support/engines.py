"""The three tested warehouses, each started here and thrown away."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from contextlib import closing, contextmanager
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import duckdb
import pytest

SQL_TYPES = {
    bool: "boolean",
    int: "bigint",
    float: "double precision",
    Decimal: "decimal(28, 6)",
    datetime: "timestamp",
    date: "date",
    str: "text",
}


def column_types(rows, given):
    """From each column's first value, unless given as an SQL type. A column of nulls is text."""
    types = {}
    for name in rows[0] if rows else given:
        found = {type(row[name]) for row in rows if row[name] is not None}
        kind = float if found == {int, float} else found.pop() if found else str
        types[name] = given.get(name) or SQL_TYPES[kind]
    return types


def declared(types):
    return ", ".join('"{}" {}'.format(name.replace('"', '""'), kind) for name, kind in types.items())


def fill_duckdb(connection, table, rows, types):
    connection.execute(f"create or replace table {table} ({declared(types)})")
    with tempfile.NamedTemporaryFile("w", suffix=".csv", encoding="utf-8", newline="") as file:
        for row in rows:
            cells = ("" if row[name] is None else '"' + str(row[name]).replace('"', '""') + '"' for name in types)
            file.write(",".join(["0", *cells]) + "\n")
        file.flush()
        columns = {f"c{number}": "varchar" for number in range(len(types) + 1)}
        connection.execute(f"""
            insert into {table} select * exclude c0 from read_csv(
                '{file.name}', columns = {columns}, auto_detect = false, header = false,
                quote = '"', escape = '"', allow_quoted_nulls = false, new_line = '\\n', strict_mode = false
            )
        """)


class DuckDB:
    name = "duckdb"

    def profile(self, project):
        return {"type": "duckdb", "path": str(project.directory / "warehouse.duckdb"), "keep_open": False}

    def query(self, project, sql):
        with duckdb.connect(project.directory / "warehouse.duckdb") as connection:
            cursor = connection.execute(sql)
            return [column[0] for column in cursor.description], cursor.fetchall()

    def load(self, project, table, rows, types):
        with duckdb.connect(project.directory / "warehouse.duckdb") as connection:
            connection.execute(f"create schema if not exists {table.split('.')[0]}")
            fill_duckdb(connection, table, rows, types)

    # The file is in the project's folder, and is saved with it.
    def apart(self):
        return self

    def save(self):
        pass

    def restore(self):
        pass


class Postgres:
    name = "postgres"

    def __init__(self, port, dbname="postgres"):
        self.login = {
            "host": "127.0.0.1",
            "port": port,
            "user": "btests",
            "password": "",
            "dbname": dbname,
        }

    def profile(self, project):
        return {"type": "postgres", **self.login}

    @contextmanager
    def cursor(self):
        import psycopg2

        with closing(psycopg2.connect(**self.login)) as connection, connection, connection.cursor() as cursor:
            yield cursor

    def query(self, project, sql):
        with self.cursor() as cursor:
            cursor.execute(sql)
            if not cursor.description:
                return [], []
            return [column[0] for column in cursor.description], cursor.fetchall()

    def load(self, project, table, rows, types):
        from psycopg2.extras import execute_values

        with self.cursor() as cursor:
            cursor.execute(f"create schema if not exists {table.split('.')[0]}")
            # Dropping the table would drop the views on it, which no loader does.
            cursor.execute(f"create table if not exists {table} ({declared(types)}); truncate {table}")
            execute_values(cursor, f"insert into {table} values %s", [[row[name] for name in types] for row in rows])
            cursor.execute(f"analyze {table}")

    def apart(self):
        """A database of its own on the same server, which can be saved and put back."""
        name = f"d{uuid.uuid4().hex[:8]}"
        self._administer(f"create database {name}")
        return Postgres(self.login["port"], name)

    def save(self):
        self._administer("create database {0}_saved template {0}".format(self.login["dbname"]))

    def restore(self):
        name = self.login["dbname"]
        self._administer(f"drop database {name} with (force)", f"create database {name} template {name}_saved")

    def _administer(self, *statements):
        import psycopg2

        with closing(psycopg2.connect(**self.login | {"dbname": "postgres"})) as connection:
            connection.autocommit = True
            for statement in statements:
                connection.cursor().execute(statement)


class Spark:
    name = "spark"

    def __init__(self, session):
        self.session = session

    def profile(self, project):
        return {"type": "spark", "method": "session", "host": "localhost"}

    def query(self, project, sql):
        frame = self.session.sql(sql)
        return frame.columns, [tuple(row) for row in frame.collect()]

    def load(self, project, table, rows, types):
        path = project.directory / f"{table}.parquet"
        with duckdb.connect() as connection:
            fill_duckdb(connection, "loaded", rows, types)
            connection.execute(f"copy loaded to '{path}'")
        self.session.sql(f"create database if not exists {table.split('.')[0]}")
        self.session.read.parquet(str(path)).write.mode("overwrite").saveAsTable(table)


@contextmanager
def started(name, small_data=True):
    with tempfile.TemporaryDirectory(prefix=f"btests-{name}-") as folder:
        start = {"duckdb": start_duckdb, "postgres": start_postgres, "spark": start_spark}[name]
        yield from start(Path(folder), small_data)


def start_duckdb(folder, small_data):
    yield DuckDB()


def start_postgres(folder, small_data):
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl")) or [shutil.which("pg_ctl")]
    if not installed[-1]:
        pytest.fail("PostgreSQL is not installed. On Debian: apt-get install postgresql")
    # Postgres refuses to run as root.
    user = "postgres" if os.geteuid() == 0 else None
    if user:
        shutil.chown(folder, user)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]

    def pg_ctl(*arguments):
        command = [installed[-1], "--silent", "--pgdata", folder / "data", *arguments]
        subprocess.run(command, user=user, cwd=folder, check=True)

    # A language's collation, as most servers have, so that sorting by locale would show.
    pg_ctl("init", "-o", "-U btests -A trust -E UTF8 --no-sync --locale=C --locale-provider=icu --icu-locale=en")
    options = f"-h 127.0.0.1 -p {port} -k {folder} -c fsync=off -c shared_buffers=512MB -c work_mem=64MB"
    pg_ctl("start", "--log", folder / "log", "-o", options)
    try:
        yield Postgres(port)
    finally:
        pg_ctl("stop", "--mode", "immediate")


def start_spark(folder, small_data):
    from pyspark.sql import SparkSession

    options = {
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.memory": "4g",
        "spark.sql.catalogImplementation": "in-memory",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "4",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    if small_data:
        # With a few thousand rows, all the time goes on compiling and planning. Java's quick compiler comes with a
        # code cache that Spark overfills, and would then compile the same code again and again.
        java = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=512m -XX:+UseSerialGC -Xms4g -XX:MetaspaceSize=1g"
        options |= {
            "spark.driver.extraJavaOptions": java,
            "spark.sql.codegen.factoryMode": "NO_CODEGEN",
            "spark.sql.maxPlanStringLength": "0",
            "spark.sql.ui.explainMode": "simple",
            "spark.sql.shuffle.partitions": "1",
            "spark.sql.adaptive.enabled": "false",
            "spark.sql.codegen.wholeStage": "false",
        }
    session = SparkSession.builder.master("local[2]").config(map=options).getOrCreate()
    session.sparkContext.setLogLevel("OFF")
    try:
        yield Spark(session)
    finally:
        session.stop()
