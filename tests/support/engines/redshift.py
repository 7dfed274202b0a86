"""The real Redshift adapter, whose client is replaced by one for PostgreSQL.

It refuses what Redshift's documentation says that it lacks, and imitates what Redshift adds. So it shows that the
package's Redshift macros are used and compute the right thing, and not that Redshift accepts them.
"""

import re
from contextlib import contextmanager
from unittest import mock

import psycopg2
import redshift_connector

from engines import postgres

_LACKS = re.compile(
    r"""\b(substr|concat_ws|covar_pop|array_agg|string_agg|levenshtein|generate_series|unnest)\( | \(values\s
    | \b(collate|lateral|materialized\ \(|range\ between|window\ \w+\ as|as\ text\)|as\ bit)
    | \blag\([^(),]*,[^(),]*,""",
    re.VERBOSE,
)
_ADDS = r"""
    create function strtol(digits text, base integer) returns bigint immutable
        return cast(cast('x' || lpad(digits, 16, '0') as bit(64)) as bigint);
    create function datediff(unit text, first_day date, last_day date) returns bigint immutable
        return last_day - first_day;
    create function dateadd(unit text, count bigint, day timestamp) returns timestamp immutable
        return day + cast(count || ' ' || unit as interval);
    create function try_cast(given anyelement, kind anycompatible) returns anycompatible immutable language plpgsql
    as $$ begin kind := given; return kind; exception when data_exception then return null; end $$;
    alter database postgres set standard_conforming_strings = off;
    alter database postgres set enable_nestloop = off;
    alter database postgres set jit = off;
"""
_LITERAL = r"'(?:[^'\\]|\\.|'')*'"


class Redshift(postgres.Postgres):
    name = "redshift"

    def profile(self, project):
        return {"type": "redshift", **self.login, "password": "dummy"}


def _for_postgres(sql):
    if lacked := _LACKS.search(re.sub(_LITERAL + r"|--.*", "", sql)):
        raise redshift_connector.ProgrammingError({"M": f"Redshift has no {lacked[0]}"})
    sql = re.sub(r"\b(datediff|dateadd)\(\s*(\w+),", r"\1('\2',", sql).replace("with no schema binding", "")
    sql = re.sub(r"compound sortkey\([\w,]+\)", "", sql)
    # The last call first, as it holds no other.
    for call in reversed(list(re.finditer(r"\btry_cast\(", sql))):
        depth = 0
        for token in re.compile(_LITERAL + r"|[()]| as ", re.DOTALL).finditer(sql, call.end()):
            depth += {"(": 1, ")": -1}.get(token[0], 0)
            if depth == 0 and token[0] == " as ":
                named = token
            elif depth < 0:
                sql = f"{sql[: named.start()]}, cast(null as {sql[named.end() : token.end()]}{sql[token.start() :]}"
                break
    return sql


class _Cursor(psycopg2.extensions.cursor):
    def execute(self, sql, parameters=None):
        if 'from information_schema."columns"' in sql:
            table, schema = (re.search(rf"table_{name} = '(\w+)'", sql) for name in ("name", "schema"))
            sql = f"""
                select column_name, data_type, character_maximum_length, numeric_precision, numeric_scale
                from information_schema.columns
                where {table[0]} and {schema[0] if schema else "table_schema like 'pg_temp%'"}
                order by ordinal_position
            """
        super().execute(_for_postgres(sql), parameters)
        return self


class _Connection(psycopg2.extensions.connection):
    """Unlike its parent, it takes the adapter's attributes."""


def start(folder, small_data):
    with contextmanager(postgres.start)(folder, small_data, sorts_by_language=False) as server:
        server.query(None, _ADDS)

        def connect(**_):
            return psycopg2.connect(**server.login, connection_factory=_Connection, cursor_factory=_Cursor)

        with mock.patch("redshift_connector.connect", connect):
            yield Redshift(server.login["port"])
