"""Propose the column map: which column is the partner, the date, the amount, the outcome and the id."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from btests.init import names
from btests.init.profile import Column, Profile
from btests.intake.booleans import NO, YES
from btests.intake.kinds import INPUTS, name_key
from btests.intake.text import counted, literal, shown
from btests.messages.errors import InputError

_ANSWERS = {*YES, *NO, "0", "1", "0.0", "1.0"}


@dataclass(frozen=True)
class Role:
    """`value` is what the settings say; `column` is where it comes from, if that is one column."""

    value: object
    column: Column | None = None
    is_guess: bool = False

    @property
    def sql(self) -> str:
        if isinstance(self.value, Mapping):
            return f"({self.value['sql']})"
        return self.column.sql if self.column else "null"


def propose_roles(profile: Profile, given: Mapping[str, object]) -> dict[str, Role]:
    """Roles that the user gave are kept. An optional role that no column fits has the value None."""
    roles = {role: _given_role(profile, role, value) for role, value in given.items()}
    finders: dict[str, Callable[[list[Column], int], Role | None]] = {
        "applied_on": _applied_on,
        "application_id": _application_id,
        "defaulted": _defaulted,
        "amount": _amount,
        "partner_id": _partner,
    }
    for role, find in finders.items():
        taken = [found.column for found in roles.values()]
        free = [column for column in profile.columns if column.type != "other" and column not in taken]
        roles[role] = roles.get(role) or find(free, profile.rows) or Role(None)
    for role, meaning in (("applied_on", "the date of the application"), ("partner_id", "the partner")):
        if roles[role].value is None:
            raise InputError(
                f"No column looks like {meaning}. The columns are {_listed(profile)}. Name it with "
                f"--vars '{{btests_applications_columns: {{{role}: COLUMN}}}}'."
            )
    return roles


def _listed(profile: Profile) -> str:
    more = f" and {len(profile.columns) - 40} more" if len(profile.columns) > 40 else ""
    return ", ".join(shown(column.name) for column in profile.columns[:40]) + more


def _given_role(profile: Profile, role: str, value: object) -> Role:
    if role not in INPUTS["applications"]:
        keys = ", ".join(INPUTS["applications"])
        raise InputError(f"btests_applications_columns has no key '{role}'. Its keys are {keys}.")
    if value is None or (isinstance(value, Mapping) and "sql" in value):
        return Role(value)
    for column in profile.columns:
        if name_key(column.name) == name_key(str(value)):
            return Role(column.name, column)
    raise InputError(
        f"btests_applications_columns.{role} is {shown(value)}, which is not among the "
        f"{counted(len(profile.columns), 'column')}: {_listed(profile)}."
    )


def by_name(columns: Iterable[Column], signs: list[str]) -> list[Column]:
    """The columns whose names show a sign, surest first."""
    named = [column for column in columns if names.suggests(column.name, signs)]
    return sorted(named, key=lambda column: names.rank(column.name, signs) or 0)


def _first(columns: list[Column], *, is_guess: bool = False) -> Role | None:
    return Role(columns[0].name, columns[0], is_guess) if columns else None


def _applied_on(columns: list[Column], rows: int) -> Role | None:
    unlikely = names.NOT_APPLIED_ON + names.AFTER_THE_LOAN
    likely = [column for column in columns if not names.suggests(column.name, unlikely)]
    likely.sort(key=lambda column: column.known < rows)
    # Serial, epoch and ambiguous dates show only by their names.
    dates = [
        column
        for column in likely
        if column.type == "date" or (names.suggests(column.name, names.DATE) and _could_be_dates(column))
    ]
    return _first(by_name(dates, names.APPLIED_ON)) or _first(dates, is_guess=True)


def _could_be_dates(column: Column) -> bool:
    if column.type == "number":
        return bool(column.lowest >= 10_000)
    return column.type == "text" and any(character.isdigit() for character in column.first_values[0])


def _application_id(columns: list[Column], rows: int) -> Role | None:
    return _first(by_name((column for column in columns if column.distinct == rows), names.APPLICATION_ID))


def _amount(columns: list[Column], _rows: int) -> Role | None:
    numbers = [
        column
        for column in columns
        if column.type == "number"
        and column.lowest >= 0
        and not names.suggests(column.name, names.AFTER_THE_LOAN + names.INCOME)
    ]
    return _first(by_name(numbers, names.AMOUNT))


def _defaulted(columns: list[Column], _rows: int) -> Role | None:
    for column in by_name((column for column in columns if len(column.counts) > 1), names.OUTCOME):
        if {value.strip().lower() for value in column.counts} <= _ANSWERS:
            # Yes in a column called status may as well mean approved or repaid.
            if names.suggests(column.name, names.OUTCOME[:-1]):
                return Role(column.name, column)
        elif column.type == "text" and (sql := _status_sql(column)):
            return Role({"sql": sql}, column, is_guess=True)
    return None


def _status_sql(column: Column) -> str | None:
    """A status that is neither plainly bad nor plainly good is an unknown outcome."""
    bad: list[str] = []
    good: list[str] = []
    # Warehouses quote these characters differently, and dbt would render braces.
    for status in sorted(value for value in column.counts if not set(value) & set("'\\{}")):
        verdict = status.split(":")[-1]  # what precedes a colon is a remark
        is_negated = names.suggests(verdict, names.NEGATION)
        if names.suggests(verdict, names.DEFAULTED_STATUS):
            (good if is_negated else bad).append(literal(status))
        elif names.suggests(verdict, names.GOOD_STATUS) and not is_negated:
            good.append(literal(status))
    if not (bad and good):
        return None
    is_bad, is_good = (f"{column.sql} in ({', '.join(statuses)})" for statuses in (bad, good))
    return f"case when {is_bad} then 1 when {is_good} then 0 end"


def _partner(columns: list[Column], rows: int) -> Role | None:
    repeating = [column for column in columns if column.type in ("text", "number") and 1 < column.distinct < rows]
    # Of partner_name, partner_type and partner_id, the id.
    repeating.sort(key=lambda column: (not names.suggests(column.name, names.CODE), -column.distinct))
    stand_ins = [
        column
        for column in repeating
        if column.type == "text"
        and column.known == rows
        and 5 <= column.distinct <= rows / 10
        and not names.suggests(column.name, names.PERSONAL + names.AFTER_THE_LOAN)
    ]
    return _first(by_name(repeating, names.PARTNER)) or _first(stand_ins, is_guess=True)
