"""How well a column would serve as the partner, the date, the amount or the id: points for its name and its values."""

from typing import NamedTuple

from btests.init import names
from btests.init.profile import Column
from btests.intake.text import counted

SURE = 3  # With fewer points a candidate is a guess. With none it is only mentioned, and with UNFIT not even that.
UNFIT = -1


class Candidate(NamedTuple):
    column: Column
    points: float
    about: str
    setting: object = None  # if it is not the column's name
    flag: str = ""  # of an outcome: SQL for 1, 0 or null
    defaults: int = 0
    known: int = 0


def partner_id(column: Column) -> Candidate:
    """A repeated id of a plausible number of sellers. `BankState` and `years_at_bank` only speak of one."""
    named = names.points(names.subject(column.name), [f"(?<!at )(?<!with )(?:{sign})$" for sign in names.SELLER])
    is_id, each = column.is_named(names.ID), column.known / max(column.distinct, 1)
    is_other = column.is_named(names.PERSONAL, names.PROTECTED, names.AFTER_THE_LOAN, names.PLACE)
    may_stand_in = (column.type == "text" or is_id) and column.distinct >= 5 and each >= 10 and not is_other
    fits = (column.type == "text" or column.is_whole) and 1 < column.distinct < column.known and (named or may_stand_in)
    points = 2 * (column.distinct >= 5) + (column.distinct >= 10) / 2 + is_id / 4 - (column.known < column.rows) / 4
    points += 1 + named - 2 * (each < 3) if named else 0
    about = f"{counted(column.distinct, 'value')}, with {each:,.0f} applications each"
    return Candidate(column, points if fits else UNFIT, about)


def applied_on(column: Column) -> Candidate:
    """Serial, epoch and ambiguous dates show only by their names. Births span decades, and later dates have gaps."""
    points = SURE + names.points(column.name, names.APPLIED_ON) - (column.known < column.rows)
    if column.type == "date":
        fits, points = True, points - ((column.highest - column.lowest).days > 20 * 365)
    else:
        has_digits = column.type == "text" and any(map(str.isdigit, column.first_values[0]))
        fits, points = column.is_named(names.DATE) and (has_digits or column.mean >= 10_000), points - 1
    fits = fits and not column.is_named(names.OTHER_DATE, names.AFTER_THE_LOAN)
    return Candidate(column, points if fits else UNFIT, column.summary)


def amount(column: Column) -> Candidate:
    named = names.points(column.name, names.AMOUNT)
    is_other = column.is_named(names.AFTER_THE_LOAN, names.INCOME, names.OTHER_AMOUNT, names.ID, names.PLACE)
    fits = column.type == "number" and column.lowest >= 0 and not is_other and (named or column.mean >= 1000)
    points = SURE + named - (column.known < column.rows / 2 or column.lowest == 0 or column.mean < 10) if named else 0
    return Candidate(column, points if fits else UNFIT, column.summary)


def application_id(column: Column) -> Candidate:
    fits = column.distinct == column.rows and column.is_named(names.APPLICATION_ID)
    return Candidate(column, SURE if fits else UNFIT, counted(column.distinct, "value"))
