"""Choose the column map among the candidates, and ask where two are close."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from btests.init import candidates
from btests.init.candidates import SURE, Candidate
from btests.init.outcomes import outcomes
from btests.init.profile import Column, Table
from btests.intake.kinds import loose_key, name_key
from btests.intake.text import shown
from btests.messages.errors import InputError

MAP = "btests_applications_columns"
ROLES = {
    "partner_id": "the partner",
    "applied_on": "the date of the application",
    "application_id": "the application's unique id",
    "amount": "the amount lent",
    "defaulted": "the outcome",
}
Ask = Callable[[str, list[str]], int | None]  # a question and its answers; None if nobody answers


class Role(NamedTuple):
    chosen: Candidate | None
    others: list[Candidate]
    doubt: str = ""

    @property
    def column(self) -> Column | None:
        return self.chosen.column if self.chosen else None


def choose_roles(table: Table, columns: list[Column], given: Mapping[str, object], ask: Ask) -> dict[str, Role]:
    """Roles that the user gave are kept."""
    listed = ", ".join(shown(column.name) for column in columns[:40]) + (", ..." if columns[40:] else "")
    stated = {}
    for role, value in given.items():
        name = name_key(str(value.get("sql") if isinstance(value, Mapping) else value))
        stated[role] = [column for column in columns if name_key(column.name) == name and value is not None][-1:]
        if role not in ROLES:
            raise InputError(f"{MAP} has no key '{role}'. Its keys are {', '.join(ROLES)}.")
        if value is not None and not stated[role]:
            raise InputError(f"{MAP}.{role} is {shown(value)}, which is not among the columns: {listed}.")
    roles: dict[str, Role] = {}
    # The partner comes last, as nearly any text may stand in for one.
    for role, meaning in sorted(ROLES.items(), key=lambda item: item[0] == "partner_id"):
        taken = [*(column for own in stated.values() for column in own), *(found.column for found in roles.values())]
        pool = stated.get(role, [column for column in columns if column.type != "other" and column not in taken])
        if role == "defaulted" and (day := roles["applied_on"].column):
            found = outcomes(table, pool, day, is_given=role in stated)
        else:
            found = list(map(getattr(candidates, role), pool))
        if role in stated and pool:
            own = found[0] if found else Candidate(pool[0], SURE, "as you gave it")
            roles[role] = Role(own._replace(setting=given[role]) if isinstance(given[role], Mapping) else own, [])
        else:
            roles[role] = Role(None, []) if role in stated else _best(role, found, ask)
        if role in ("applied_on", "partner_id") and not roles[role].chosen:
            fix = f"Name it with --vars '{{{MAP}: {{{role}: COLUMN}}}}'."
            raise InputError(f"No column looks like {meaning}. The columns are {listed}. {fix}")
    return {role: roles[role] for role in ROLES}


def _best(role: str, found: list[Candidate], ask: Ask) -> Role:
    def points(of: Candidate) -> float:
        """The package's own name for the role all but settles it."""
        return of.points + SURE if of.points > 0 and loose_key(of.column.name) == loose_key(role) else of.points

    # Of equals, a plain column beats an expression.
    ranked = [of for of in found if of.points >= 0]
    ranked.sort(key=lambda of: (-points(of), bool(of.setting), -of.column.distinct))
    if role == "application_id":
        return Role(ranked[0] if ranked else None, [])
    if not ranked or not ranked[0].points:
        return Role(None, ranked, "no column looks like it, and savings need it")
    best, *others = ranked
    # A dealer's name is no rival to its id.
    rivals = [of for of in others if role != "partner_id" or of.column.distinct != best.column.distinct]
    offered = [best, *(of for of in rivals[:4] if points(of) > max(points(best) - 1, 0))]
    answers = [f"{shown(of.column.name)}: {of.about}" for of in offered]
    if offered[1:] and (answer := ask(f"Which is {ROLES[role]}?", answers)) is not None:
        return Role(offered[answer], [of for of in ranked if of is not offered[answer]])
    if points(best) < SURE:
        return Role(best, rivals, f"{shown(best.column.name)} is only a guess")
    return Role(best, rivals, f"{shown(rivals[0].column.name)} fits nearly as well" if offered[1:] else "")
