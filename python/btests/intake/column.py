"""One column of text, and the questions that decide its type."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import duckdb

from btests.intake.text import counted, literal, shown
from btests.messages.errors import InputError

# In a column of text only the marks of databases and spreadsheets count: NA may be a region, None a category.
MISSING_IN_TEXT = ["NULL", "\\N", "#N/A"]
MISSING_IN_VALUES = [*MISSING_IN_TEXT, "null", "Null", "NA", "N/A", "n/a", "NaN", "nan", "NaT", "None", "<NA>"]
MISSING_IN_VALUES += ["-", "–", "—", ".", "#Н/Д", "н/д"]

VALUES = "btests_intake_values"


class AmbiguousColumnError(InputError):
    """The values can be read in two ways, and a setting must choose."""


@dataclass(frozen=True)
class Reading:
    """How to turn a column into its type: SQL over the trimmed text `v`, and what to tell the user."""

    sql: str
    note: str = ""
    decimal_mark: str | None = None  # if the column proves one
    lacks_century: bool = False

    def sql_over(self, column: str) -> str:
        """The same SQL with a column in the place of `v`; quoted text is left alone."""
        return re.sub(r"('[^']*')|\bv\b", lambda match: match[1] or column, self.sql)


@dataclass
class Column:
    """Questions are SQL over `v`, and are put to every distinct value that is not missing."""

    _connection: duckdb.DuckDBPyConnection
    _table: str
    _text_sql: str
    name: str
    missing: Sequence[str]
    _place: Callable[[int], str]  # where the user finds the nth row

    @property
    def _is_missing(self) -> str:
        return one_of("v", ["", *self.missing])

    def cleaning_sql(self) -> str:
        """SQL that gives `v` for each row of the table, or null; a clean column costs nothing."""
        is_untidy, has_marks = self._connection.execute(
            f"select bool_or(v <> raw), bool_or({self._is_missing}) from {self._distinct}"
        ).fetchall()[0]
        text = _tidied(self._text_sql) if is_untidy else self._text_sql
        return f"case when not {one_of(text, ['', *self.missing])} then {text} end" if has_marks else text

    @cached_property
    def _distinct(self) -> str:
        self._connection.execute(f"""
            create or replace temp table {VALUES} as
            select {_tidied("raw")} as v, raw, n
            from (select {self._text_sql} as raw, count(*) as n from {self._table} group by all)
        """)
        return VALUES

    def ask(self, *aggregates: str) -> tuple[Any, ...]:
        """`n` is the number of rows that hold `v`."""
        query = f"select {', '.join(aggregates)} from {self._distinct} where not {self._is_missing}"
        return self._connection.execute(query).fetchall()[0]

    def all(self, condition: str) -> bool:
        return not self.any(f"({condition}) is not true")

    def any(self, condition: str) -> bool:
        query = f"select 1 from {self._distinct} where not {self._is_missing} and ({condition}) limit 1"
        return bool(self._connection.execute(query).fetchall())

    def mostly(self, condition: str, share: float = 0.9) -> bool:
        """A column is meant as a type if over nine values in ten are of it."""
        meeting, total = self.ask(f"sum(n) filter ({condition})", "sum(n)")
        return bool((meeting or 0) > share * (total or 0))

    def example(self, condition: str = "true") -> str:
        return shown(self.ask(f"min(v) filter ({condition})")[0])

    def missing_note(self) -> str:
        query = f"select sum(n), list(distinct v order by v) from {self._distinct} where {self._is_missing} and v <> ''"
        count, marks = self._connection.execute(query).fetchall()[0]
        return f"{counted(count, 'value')} taken as missing ({', '.join(map(shown, marks))})" if count else ""

    def require(self, condition: str, expected: str, fix: str) -> None:
        """Stop unless every value meets the condition."""
        failing = f"({condition}) is not true"
        count, example = self.ask(f"sum(n) filter ({failing})", f"min(v) filter ({failing})")
        if count:
            numbered = f"select {_tidied(self._text_sql)} as v, row_number() over () as position from {self._table}"
            found = self._connection.execute(f"select position from ({numbered}) where v = ? limit 1", [example])
            raise InputError(
                f"column {shown(self.name)} has {counted(count, 'value')} that cannot be read as {expected}, "
                f"such as {shown(example)} in {self._place(found.fetchall()[0][0])}. {fix}"
            )


def _tidied(sql: str) -> str:
    """Without blanks at its ends, non-breaking spaces, or the ="007" that guards zeros in Excel."""
    invisible = r"[\s\p{Zs}\x00\x{200b}\x{feff}]+"
    trimmed = f"regexp_replace({sql}, '^{invisible}|{invisible}$', '', 'g')"
    unguarded = f"regexp_replace({trimmed}, '^=\"(.*)\"$', '\\1')"
    is_plain = f"ascii({sql}) between 33 and 126 and ascii(right({sql}, 1)) between 35 and 126"
    return f"replace(case when {is_plain} then {sql} else {unguarded} end, chr(160), ' ')"


def one_of(sql: str, texts: list[str]) -> str:
    """DuckDB turns a long `in` into a join, which is slower, and loses the order of the rows."""
    return f"list_contains([{', '.join(map(literal, texts))}], {sql})"


def matches(pattern: str, sql: str = "v") -> str:
    return f"regexp_full_match({sql}, {literal(pattern)})"
