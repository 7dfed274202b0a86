"""What a table's columns hold. The SQL is the same on every warehouse, but for quotes and the name of text."""

import datetime
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeVar

from btests.intake.kinds import suggests
from btests.intake.text import counted, identifier, literal
from btests.messages.errors import InputError

MAX_CATEGORIES = 200
_FIRST_ROWS, _SELECTS_PER_QUERY = 1_000, 100
_TYPES = {bool: "boolean", int: "number", float: "number", Decimal: "number", datetime.date: "date", str: "text"}
_ISO_DATE = re.compile(r"[12]\d{3}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])($|[ T])")
Key = TypeVar("Key")


@dataclass(frozen=True)
class Table:
    """A relation, and the way to query it. `query` returns column names and rows."""

    relation: str
    query: Callable[[str], tuple[Sequence[str], Sequence[Sequence[Any]]]]
    quote: Callable[[str], str] = identifier
    text_type: str = "varchar"
    literal: Callable[[str], str] = literal

    def each(self, selects: Mapping[Key, str]) -> Iterator[tuple[Key, Sequence[Any]]]:
        """The rows of many selects with the same columns, in few queries."""
        keys = list(selects)
        parts = [f"select {at} as part_number, part.* from ({selects[key]}) as part" for at, key in enumerate(keys)]
        for start in range(0, len(parts), _SELECTS_PER_QUERY):
            for at, *row in self.query(" union all ".join(parts[start : start + _SELECTS_PER_QUERY]))[1]:
                yield keys[int(at)], row

    def counts(self, conditions: Sequence[str]) -> list[int]:
        """The number of rows that meet each."""
        found = dict(self.each({sql: f"select count(*) as n from {self.relation} where {sql}" for sql in conditions}))
        return [int(found[sql][0]) for sql in conditions]


@dataclass(eq=False)
class Column:
    name: str
    sql: str
    first_values: list[Any]
    rows: int
    type: str = "other"  # or one of _TYPES
    text_sql: str = ""
    known: int = 0
    distinct: int = 0
    lowest: Any = None
    highest: Any = None
    mean: float = 0
    counts: dict[str, int] = field(default_factory=dict)  # by value, if there are few

    def is_named(self, *signs: str) -> bool:
        return suggests(self.name, *signs)

    @property
    def summary(self) -> str:
        style = ",.10g" if self.type == "number" else ""
        span = "" if self.lowest is None else f" from {self.lowest:{style}} to {self.highest:{style}}"
        missing = f", {self.rows - self.known:,} missing" if self.known < self.rows else ""
        return counted(self.distinct, "value") + span + missing

    @property
    def is_whole(self) -> bool:
        return self.type == "number" and all(value % 1 == 0 for value in self.first_values)

    @property
    def day_sql(self) -> str:
        return f"cast(substring({self.sql}, 1, 10) as date)" if isinstance(self.first_values[0], str) else self.sql


def profile(table: Table, expressions: Sequence[str] = ()) -> list[Column]:
    """The table's columns, and after them the expressions, each named by its SQL."""
    more = "".join(f", ({sql}) as btests_given_{number}" for number, sql in enumerate(expressions))
    header, first_rows = table.query(f"select *{more} from {table.relation} limit {_FIRST_ROWS}")
    if not first_rows:
        raise InputError(f"{table.relation} has 0 rows. Give a table that holds applications.")
    spellings = [(name, table.quote(name)) for name in header[: len(header) - len(expressions)]]
    columns, rows = [], table.counts(["1 = 1"])[0]
    for index, (name, sql) in enumerate(spellings + [(sql, f"({sql})") for sql in expressions]):
        sparse = f"select {sql} as v from {table.relation} where {sql} is not null limit {_FIRST_ROWS}"
        values = [row[index] for row in first_rows if row[index] is not None] or [v for (v,) in table.query(sparse)[1]]
        columns.append(column := Column(name, sql, values, rows))
        column.type = next((kind for of, kind in _TYPES.items() if values and isinstance(values[0], of)), "other")
        if column.type == "text" and all(map(_ISO_DATE.match, values)):
            column.type = "date"
        spelt = f"case when {sql} then 'true' when not {sql} then 'false' end"  # Redshift casts no boolean.
        column.text_sql = spelt if column.type == "boolean" else f"cast({sql} as {table.text_type})"
    _measure(table, [column for column in columns if column.type != "other"])
    return columns


def _measure(table: Table, columns: list[Column]) -> None:
    def select(column: Column) -> str:
        ordered = column.sql if column.type in ("number", "date") else "0"
        figures = f"min({ordered})", f"max({ordered})", f"avg({ordered if column.type == 'number' else 0} * 1e0)"
        texts = ", ".join(f"cast({sql} as {table.text_type}) as figure_{at}" for at, sql in enumerate(figures))
        return f"select count({column.sql}) as n, count(distinct {column.sql}) as kinds, {texts} from {table.relation}"

    for column, (known, distinct, *ends, mean) in table.each({column: select(column) for column in columns}):
        column.known, column.distinct, column.mean = int(known), int(distinct), float(mean)
        if column.type == "number":
            column.lowest, column.highest = map(float, ends)
        elif column.type == "date" and all(map(_ISO_DATE.match, ends)):
            column.lowest, column.highest = (datetime.date.fromisoformat(end[:10]) for end in ends)
        elif column.type == "date":
            column.type = "text"
    counting = "select {0.text_sql} as label, count(*) as n from {1} where {0.sql} is not null group by 1"
    few = [column for column in columns if column.distinct <= MAX_CATEGORIES]
    for column, (label, count) in table.each({column: counting.format(column, table.relation) for column in few}):
        column.counts[str(label)] = int(count)


def against_outcome(table: Table, columns: list[Column], flag: str) -> dict[Column, tuple[float, int]]:
    """For each column, the area under its ROC curve, and the most defaults that it sets apart with few good loans.

    Those have one value or none, or if the values have an order they lie at one end. `flag` is 1, 0 or null.
    """

    def select(column: Column) -> str:
        order = "bad * 1e0 / (bad + good), label" if column.type == "text" else "label nulls first"
        ends = [("bad_below", "good_below"), ("all_bad - bad_below + bad", "all_good - good_below + good")]
        groups = [*(ends if column.type != "text" else []), ("bad", "good")]
        apart = " ".join(f"when {bad} >= 19 * ({good}) then {bad}" for bad, good in groups)
        return f"""
            select sum(bad * (good_below - good * 0.5)) * 1e0 / nullif(sum(bad) * sum(good), 0) as area,
                max(case {apart} else 0 end) as apart
            from (
                select bad, good, sum(bad) over () as all_bad, sum(good) over () as all_good,
                    sum(bad) over (order by {order} rows unbounded preceding) as bad_below,
                    sum(good) over (order by {order} rows unbounded preceding) as good_below
                from (
                    select label, sum(flag) as bad, sum(1 - flag) as good
                    from (select {column.sql} as label, {flag} as flag from {table.relation}) as flags
                    where flag is not null group by label
                ) as by_label
            ) as running
        """

    found = table.each({column: select(column) for column in columns})
    return {
        column: (0.5 + abs(float(0.5 if area is None else area) - 0.5), int(apart or 0))
        for column, (area, apart) in found
    }


def fixed(table: Table, pairs: Sequence[tuple[Column, Column]]) -> set[tuple[Column, Column]]:
    """The pairs whose first column has one value, for nearly all of the second's values that have ten rows."""
    selects = {
        (column, key): f"""
            select avg(case when varies then 0.000 else 1.000 end) as fixed_share
            from (
                select min({column.text_sql}) <> max({column.text_sql}) as varies
                from {table.relation} group by {key.sql} having count({column.sql}) >= 10
            ) as by_key
        """
        for column, key in pairs
    }
    return {pair for pair, (share,) in table.each(selects) if float(share or 0) >= 0.95}
