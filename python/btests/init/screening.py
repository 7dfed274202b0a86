"""Find the columns that must not be predictors, and say why."""

import re
from typing import NamedTuple

from btests.init import names
from btests.init.outcomes import is_leak
from btests.init.profile import MAX_CATEGORIES, Column, Table, against_outcome, fixed
from btests.init.roles import Role
from btests.intake.kinds import suggests

# A whole application scorecard seldom passes 0.8, so one column that reaches this has seen the outcome.
_SUSPICIOUS_AREA, _FEWEST_OUTCOMES = 0.9, 30
_NUMBER = re.compile(r"\W?\d[\d\s.,]*\W?")
_CONTACT = re.compile(r"[^@\s]+@[^@\s]+\.\w+|\+\d[\d ()-]{9,}|\d{3}-\d\d-\d{4}|\(\d{3}\) ?\d{3}-\d{4}")


class Objection(NamedTuple):
    kind: str  # leak, personal, protected, partner, date or unusable
    reason: str


_A_DATE = Objection("date", "is a date, of which only its age can be a predictor")


def screen(table: Table, columns: list[Column], partner: Column, day: Column, outcome: Role) -> dict[Column, Objection]:
    objections = {column: found for column in columns if (found := _by_look(column))}

    def rest() -> list[Column]:
        return [column for column in columns if column not in objections]

    if (chosen := outcome.chosen) and min(chosen.defaults, chosen.known - chosen.defaults) >= _FEWEST_OUTCOMES:
        for column, (area, apart) in against_outcome(table, rest(), chosen.flag).items():
            if is_leak(apart, chosen.defaults / chosen.known):
                objections[column] = Objection("leak", f"has values that only defaults have, in {apart:,} rows")
            # Many small categories separate anything by chance.
            elif area >= _SUSPICIOUS_AREA and (column.type != "text" or column.distinct <= chosen.defaults / 5):
                objections[column] = Objection("leak", f"predicts the outcome too well (AUC {area:.2f})")
    for column, _ in fixed(table, [(column, partner) for column in rest()]):
        objections[column] = Objection("partner", "describes the partner, not the applicant")
    for column, _ in fixed(table, [(column, day) for column in rest()]):
        objections[column] = Objection("unusable", "follows the calendar, not the applicant")
    for date in [column for column in rest() if column.type == "date"]:
        is_later = f"cast({date.day_sql} as date) > cast({day.day_sql} as date)"
        is_leaky = day.type == "date" and table.counts([is_later])[0] > date.known / 20
        objections[date] = Objection("leak", "is dated after the application") if is_leaky else _A_DATE
    return {column: objections[column] for column in columns if column in objections}


def _by_look(column: Column) -> Objection | None:
    def is_mostly(pattern: re.Pattern[str]) -> bool:
        return 2 * sum(bool(pattern.fullmatch(str(value))) for value in column.first_values) > len(column.first_values)

    is_varied = column.distinct > min(MAX_CATEGORIES, column.known / 2) and column.type != "date"
    if column.is_named(names.AFTER_THE_LOAN) and not column.is_named(names.EARLIER):
        return Objection("leak", "is named like something known only after the loan is issued")
    if column.type == "other":
        return Objection("unusable", "holds no numbers or text" if column.first_values else "is empty")
    is_sex = set(map(str.lower, column.counts)) in ({"f", "m"}, {"ж", "м"})
    if is_sex or column.is_named(names.PROTECTED) or sum(suggests(of, names.TRAIT) for of in column.counts) >= 2:
        return Objection("protected", "is a protected trait, on which many laws forbid decisions")
    # Small numbers, such as months at an address, identify no one.
    is_long = is_varied and (column.type != "number" or column.highest >= 100_000)
    if is_mostly(_CONTACT) or (is_long and column.is_named(names.PERSONAL) and not column.is_named(*names.SELLER)):
        return Objection("personal", "may identify a person")
    if column.distinct == 1 or max(column.counts.values(), default=0) > 0.99 * column.rows:
        return Objection("unusable", "hardly varies")
    if column.known < 0.05 * column.rows:
        return Objection("unusable", "is nearly empty")
    is_unique = column.is_whole and column.distinct >= max(0.999 * column.known, 50)
    if is_varied and (column.is_named(names.ID, names.PLACE) or (is_unique and not column.is_named(names.INCOME))):
        return Objection("unusable", "is an id or a location")
    if is_varied and column.type == "text":
        reason = "is text that looks like numbers" if is_mostly(_NUMBER) else "has too many values to be a category"
        return Objection("unusable", reason)
    return None
