"""Find the columns that must not be predictors, and say why."""

import re
from dataclasses import dataclass
from typing import Literal

from btests.init import names
from btests.init.profile import MAX_CATEGORIES, Column, Profile, Table, fixed_by, later_than, separation
from btests.init.roles import Role

# A whole application scorecard seldom passes 0.8, so one column that reaches this has seen the outcome.
_SUSPICIOUS_AREA = 0.9
_FEWEST_OUTCOMES = 30
_NUMBER = re.compile(r"\W?\d[\d\s.,]*\W?")
_CONTACT = re.compile(r"[^@\s]+@[^@\s]+\.\w+|\+\d[\d ()-]{9,}|\d{3}-\d\d-\d{4}|\(\d{3}\) ?\d{3}-\d{4}")


@dataclass(frozen=True)
class Objection:
    kind: Literal["leak", "personal", "partner", "unusable"]
    reason: str


def screen(
    table: Table, profile: Profile, columns: list[Column], roles: dict[str, Role], outcomes: tuple[int, int]
) -> dict[Column, Objection]:
    """`outcomes` is the number of defaults and of known outcomes."""
    objections = {column: found for column in columns if (found := _by_look(column, profile.rows))}
    rest = [column for column in columns if column not in objections]

    dates = [column for column in rest if column.type == "date"]
    later = later_than(table, dates, roles["applied_on"].sql)
    for column in dates:
        objections[column] = (
            Objection("leak", "is dated after the application")
            if column in later
            else Objection("unusable", "is a date; an age in days, as {sql: ...}, could be a predictor")
        )
    rest = [column for column in rest if column not in objections]

    defaults, known = outcomes
    if min(defaults, known - defaults) >= _FEWEST_OUTCOMES:
        # Many small categories separate anything by chance.
        testable = [column for column in rest if column.type != "text" or column.distinct <= defaults / 5]
        for column, area in separation(table, testable, roles["defaulted"].sql).items():
            if area >= _SUSPICIOUS_AREA:
                objections[column] = Objection("leak", f"predicts the outcome too well (AUC {area:.2f})")
    rest = [column for column in rest if column not in objections]

    for column in fixed_by(table, rest, roles["partner_id"].sql):
        objections[column] = Objection("partner", "describes the partner, not the applicant")
    return {column: objections[column] for column in columns if column in objections}


def _by_look(column: Column, rows: int) -> Objection | None:
    if names.suggests(column.name, names.AFTER_THE_LOAN):
        return Objection("leak", "is named like something known only after the loan is issued")
    if column.type == "other":
        return Objection("unusable", "holds no numbers or text" if column.first_values else "is empty")
    is_varied = column.distinct > min(MAX_CATEGORIES, column.known / 2)
    contacts = sum(bool(_CONTACT.fullmatch(str(value))) for value in column.first_values)
    is_named_so = names.suggests(column.name, names.PERSONAL) and not names.suggests(column.name, names.PARTNER)
    if 2 * contacts > len(column.first_values) or (is_varied and is_named_so and _is_long(column)):
        return Objection("personal", "may identify a person")
    if column.distinct == 1 or max(column.counts.values(), default=0) > 0.99 * rows:
        return Objection("unusable", "hardly varies")
    if column.known < 0.05 * rows:
        return Objection("unusable", "is nearly empty")
    if is_varied and column.type != "date" and names.suggests(column.name, names.CODE):
        return Objection("unusable", "is an id or a location")
    if is_varied and column.type == "text":
        if 2 * sum(bool(_NUMBER.fullmatch(value)) for value in column.first_values) > len(column.first_values):
            return Objection("unusable", "is text that looks like numbers; as numbers it could be a predictor")
        return Objection("unusable", "has too many different values to be a category")
    return None


def _is_long(column: Column) -> bool:
    """Small numbers, such as months at an address, identify no one."""
    return column.type != "number" or bool(column.highest >= 100_000)
