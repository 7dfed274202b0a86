"""Dates and times: written out in any order, or counted from an epoch."""

from dataclasses import dataclass
from typing import Literal

import duckdb

from btests.intake.column import AmbiguousColumnError, Column, Reading, matches
from btests.intake.options import SETTING, FileFormat, advice
from btests.intake.text import counted, literal, shown
from btests.messages.errors import InputError

ISO = r"[12]\d{3}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?"
_LIKE_A_DATE = matches(r"(\pL+,? )?(\d+|\pL+)[-./, ]+(\d+\pL*|\pL+)[-./, ]+\d.*|\pL{3,9}[- ]\d{4}")
_CLOCK = (
    r"(?i)(?:T|,?[\s\p{Zs}]+(?:at )?|:)(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?)[\s\p{Zs}]*([ap]m)?"
    r"\s*(?:Z|UTC|GMT)?\s*(?:([-+])(\d\d):?(\d\d)?)?$"
)
_NUMERIC_DAY = r"\d{1,2}[-./ ]+\d{1,2}[-./ ]+\d{2,4}\b.*"
_ORDERS = {
    "dmy": ("day first", ["%d-%m-%y", "%d-%m-%Y"]),
    "mdy": ("month first", ["%m-%d-%y", "%m-%d-%Y"]),
    "ymd": ("year first", ["%y-%m-%d"]),
}
# %Y also takes two digits, so %y comes first.
_NAMED_MONTHS = ["%d-%b-%y", "%d-%b-%Y", "%b-%d-%y", "%b-%d-%Y", "%Y-%b-%d", "%b-%y", "%b-%Y"]
_RUSSIAN_MONTHS = {
    "янв": "jan", "фев": "feb", "мар": "mar", "апр": "apr", "ма[йя]": "may", "июн": "jun",
    "июл": "jul", "авг": "aug", "сен": "sep", "окт": "oct", "ноя": "nov", "дек": "dec",
}  # fmt: skip
_FIX = "Correct such values, or give their pattern, as in " + advice("date_format", '"%d%m%Y"') + "."

_NUMBER = "try_cast(replace(v, ',', '.') as double)"
# The ranges do not overlap, so a column of bare numbers fits one form at most.
_COUNTED_FORMS = {
    "Excel serial dates": (
        f"case when {_NUMBER} between 10000 and 80000 "
        f"then timestamp '1899-12-30' + to_seconds(round({_NUMBER} * 86400)) end"
    ),
    "epoch seconds, in UTC": (
        f"case when {_NUMBER} between 1e8 and 5e9 then make_timestamp(cast({_NUMBER} * 1e6 as bigint)) end"
    ),
    "epoch milliseconds, in UTC": (
        f"case when {_NUMBER} between 3e11 and 5e12 then make_timestamp(cast({_NUMBER} * 1e3 as bigint)) end"
    ),
    "year, month and day with no separator": (
        "case when regexp_full_match(v, '(19|20)\\d{6}(\\d{6})?') then try_strptime(v, ['%Y%m%d', '%Y%m%d%H%M%S']) end"
    ),
    "year and month, as the first of the month": (
        "case when regexp_full_match(v, '(19|20)\\d{4}') then try_strptime(v, '%Y%m') end"
    ),
}

Target = Literal["date", "timestamp"]


def holds_dates(column: Column) -> bool:
    """Whether the column is worth reading as dates when no setting asks for it. Bare numbers never are."""
    return column.nearly_all(_LIKE_A_DATE)


def read_dates(column: Column, target: Target | None, options: FileFormat) -> Reading:
    """With no target, the column becomes dates unless it holds times of day."""
    if options.date_format and (stated := _by_pattern(column, options.date_format)):
        reading = stated
    elif column.all(f"{matches(ISO)} and try_cast(v as timestamp) is not null"):
        reading = Reading("cast(v as timestamp)")
    else:
        reading = _counted(column) or _written(column, target, options.date_order)
    if target is None:
        target = "timestamp" if column.any("contains(v, ':')") else "date"
    return Reading(f"cast({reading.sql} as {target})", reading.note)


def _by_pattern(column: Column, pattern: str) -> Reading | None:
    """The user's pattern holds for the columns in which it fits anything."""
    sql = f"try_strptime(v, {literal(pattern)})"
    try:
        if not column.any(f"{sql} is not null"):
            return None
    except duckdb.InvalidInputException as error:
        raise InputError(f"{SETTING}.date_format is not a date pattern: {error}") from None
    column.require(f"{sql} is not null", f"a date of the form {pattern}", "Correct such values.")
    return Reading(sql)


def _counted(column: Column) -> Reading | None:
    if not column.mostly(matches(r"[0-9]+([.,][0-9]+)?")):
        return None
    fits = column.ask(*(f"coalesce(sum(n) filter ({sql} is not null), 0)" for sql in _COUNTED_FORMS.values()))
    note, sql = list(_COUNTED_FORMS.items())[fits.index(max(fits))]
    column.require(f"{sql} is not null", f"a date (the rest are {note})" if max(fits) else "a date", _FIX)
    return Reading(sql, note)


@dataclass(frozen=True)
class _Spelling:
    """What a column's dates contain, so that its SQL pays for nothing else."""

    clock: bool
    words: bool
    russian: bool
    to_utc: bool

    def sql(self, order: str) -> str:
        day = f"regexp_replace(v, {literal(_CLOCK)}, '')" if self.clock else "v"
        if self.words:
            day = self._with_short_months(day)
        day = f"trim(regexp_replace({day}, '[-./,\\s\\p{{Zs}}]+', '-', 'g'), '-')"
        patterns = [*_ORDERS[order][1], *(_NAMED_MONTHS if self.words else ())]
        if order == "ymd":
            patterns.insert(1, "%y-%b-%d")
        sql = (
            f"case when regexp_matches(v, '^\\d{{4}}\\D\\d') then try_strptime({day}, ['%Y-%m-%d', '%Y-%m']) "
            f"when regexp_full_match(v, '\\d\\d?[-./]\\d{{4}}') then try_strptime({day}, '%m-%Y') "
            f"else try_strptime({day}, [{', '.join(map(literal, patterns))}]) end"
        )
        return f"({sql} + {self._time_of_day()})" if self.clock else sql

    def _with_short_months(self, day: str) -> str:
        day = f"lower({day})"
        rewrites = [
            (r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*", ""),
            (r"(\d)(?:st|nd|rd|th)\b", r"\1"),
            (r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*", r"-\1-"),
        ]
        if self.russian:
            rewrites += [(stem + "[а-я]*", month) for stem, month in _RUSSIAN_MONTHS.items()]
            rewrites.append((r"г(?:ода)?\.?$", ""))
        for pattern, replacement in rewrites:
            day = f"regexp_replace({day}, {literal(pattern)}, {literal(replacement)})"
        return day

    def _time_of_day(self) -> str:
        clock = f"replace(regexp_replace(v, {literal('^.*?' + _CLOCK)}, '\\1\\2'), ',', '.')"
        patterns = "['%H:%M:%S', '%H:%M', '%H:%M:%S.%n', '%I:%M:%S%p', '%I:%M%p', '%I:%M:%S.%n%p']"
        time = f"cast(try_strptime({clock}, {patterns}) as timestamp) - timestamp '1900-01-01'"
        if self.to_utc:
            time += f" - to_minutes({_OFFSET_MINUTES})"
        return f"case when contains(v, ':') then {time} else interval 0 day end"


def _clock_part(group: int) -> str:
    return f"regexp_extract(v, {literal(_CLOCK)}, {group})"


_OFFSET_MINUTES = (
    f"cast({_clock_part(3)} || '1' as integer) "
    f"* (60 * cast('0' || {_clock_part(4)} as integer) + cast('0' || {_clock_part(5)} as integer))"
)


def _written(column: Column, target: Target | None, stated_order: str | None) -> Reading:
    clock = column.any("contains(v, ':')")
    has_offsets = clock and column.any("regexp_matches(v, ':.*[-+]\\d')")
    spelling = _Spelling(
        clock=clock,
        words=column.any("regexp_matches(v, '^[^:]*\\pL{3}')"),
        russian=column.any("regexp_matches(v, '\\p{Cyrillic}')"),
        # A day is the day as written; instants in several zones are comparable only in one.
        to_utc=has_offsets and target != "date" and column.ask(f"count(distinct {_OFFSET_MINUTES})")[0] > 1,
    )
    needs_order = column.any(matches(_NUMERIC_DAY))
    order = stated_order or (_order(column, spelling) if needs_order else "dmy")
    sql = spelling.sql(order)
    described = f" with the {_ORDERS[order][0]}" if needs_order else ""
    column.require(f"year({sql}) >= 1000", f"a date{described}", _FIX)
    value, day = column.ask("max(v)", f"cast(arg_max({sql}, v) as date)")
    note = f"dates{described}, so {shown(value)} is {day}"
    return Reading(sql, note + (", and times are moved to UTC" if spelling.to_utc else ""))


def _order(column: Column, spelling: _Spelling) -> str:
    """The order of day, month and year that fits most values; an error if two fit all and disagree."""
    unread, span = {}, {}
    for order in _ORDERS:
        sql = spelling.sql(order)
        unread[order], span[order] = column.ask(
            f"coalesce(sum(n) filter ({sql} is null), 0)", f"year(max({sql})) - year(min({sql}))"
        )
    best, *rivals = [order for order in _ORDERS if unread[order] == min(unread.values())]
    if unread[best]:
        return best
    for rival in rivals:
        # 31.12.24 could be in 2031, but days taken for years scatter a column over decades.
        if rival == "ymd" and span[rival] >= span[best]:
            continue
        differs = f"{spelling.sql(best)} <> {spelling.sql(rival)}"
        (count,) = column.ask(f"sum(n) filter ({differs})")
        if count:
            raise AmbiguousColumnError(
                f"column {shown(column.name)} has {counted(count, 'date')} like {column.example(differs)} "
                f"that could have the {_ORDERS[best][0]} or the {_ORDERS[rival][0]}, and no value settles "
                f"it. Set {advice('date_order', best)} or {advice('date_order', rival)}."
            )
    return best
