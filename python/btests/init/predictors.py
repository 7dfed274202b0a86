"""Predictors: the columns as they are, and what an investigator would derive from them."""

from collections.abc import Iterator
from math import log10
from typing import NamedTuple

from btests.init import names
from btests.init.profile import Column, Table
from btests.intake.kinds import BIRTH
from btests.intake.text import shown


class Predictor(NamedTuple):
    name: str
    setting: dict[str, object]
    about: str


def as_it_is(column: Column) -> Predictor:
    is_code = column.is_named(names.ID, names.PLACE)
    kind = "numeric" if column.type == "number" and column.distinct > 2 and not is_code else "categorical"
    return Predictor(column.name, {"type": kind, "column": column.name}, column.summary)


def from_money(table: Table, column: Column) -> Iterator[Predictor]:
    """People who invent sums favour round ones, and some thousands over others."""
    if column.type != "number" or not 10 <= column.mean < 1e15:
        return
    if column.is_named(names.INCOME) and column.highest >= 10_000:
        setting = {"type": "digit", "column": column.name, "position": 4}
        yield Predictor(f"{column.name}_digit_4", setting, "the thousands digit")
    for unit in (10 ** (int(log10(column.mean)) + power) for power in (-1, 0, 1)):
        is_round = f"{column.sql} = floor({column.sql} / {unit}) * {unit}"
        if unit > 1 and 0.01 <= (share := table.counts([f"{column.sql} > 0 and {is_round}"])[0] / column.known) <= 0.8:
            about = f"{share:.0%} are multiples of {unit:,}"
            yield Predictor(f"{column.name}_is_round", {"type": "categorical", "sql": is_round}, about)
            return


def from_date(table: Table, column: Column, day: Column) -> Iterator[Predictor]:
    """The date lies before the application. `extract` is the one date function that all warehouses spell alike."""

    def since(part: str) -> str:
        return f"extract({part} from {day.day_sql}) - extract({part} from {column.day_sql})"

    months = f"12 * ({since('year')}) + {since('month')} - case when {since('day')} < 0 then 1 else 0 end"
    adults, earlier = table.counts([f"{months} between 16 * 12 and 110 * 12", f"{months} > 0"])
    if column.is_named(BIRTH) or adults >= 0.98 * column.known:
        is_new_year = f"extract(month from {column.day_sql}) = 1 and extract(day from {column.day_sql}) = 1"
        yield Predictor("age", {"type": "numeric", "sql": f"floor(({months}) / 12.0)"}, f"from {shown(column.name)}")
        yield Predictor("born_on_1_january", {"type": "categorical", "sql": is_new_year}, "typed for an unknown day")
    elif earlier >= column.known / 2:
        yield Predictor(f"months_since_{column.name}", {"type": "numeric", "sql": months}, "on the day of applying")
