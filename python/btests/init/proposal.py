"""From the columns and their roles to the other settings, and to warnings."""

import math
from dataclasses import dataclass, field

from btests.init import names, predictors
from btests.init.candidates import SURE, partner_id
from btests.init.predictors import Predictor
from btests.init.profile import Column, Table, fixed
from btests.init.roles import Role
from btests.init.screening import Objection, screen
from btests.intake.text import counted, shown

_MAX_PREDICTORS, _MAX_SEGMENTS, _MAX_SEGMENT_VALUES, _MAX_LEVELS = 20, 2, 100, 3
_RISKS = {"leak": "may leak the outcome", "personal": "may identify a person", "protected": "may be protected by law"}


@dataclass
class Proposal:
    roles: dict[str, Role]
    left_out: dict[Column, Objection]
    segments: list[Column] = field(default_factory=list)
    levels: dict[str, Column] = field(default_factory=dict)
    predictors: dict[str, Predictor] = field(default_factory=dict)
    break_even_rate: float = 0.05
    is_monthly: bool = False
    warnings: list[str] = field(default_factory=list)


def propose(table: Table, columns: list[Column], roles: dict[str, Role]) -> Proposal:
    partner, day, amount = (roles[role].column for role in ("partner_id", "applied_on", "amount"))
    assert partner and day
    free = [column for column in columns if all(column is not role.column for role in roles.values())]
    proposal = Proposal(roles, screen(table, free, partner, day, roles["defaulted"]))
    free = _place_groups(proposal, table, free, partner)

    found = [*predictors.from_money(table, amount)] if amount else []
    for column in sorted(free, key=lambda column: column.known < column.rows / 2):
        objection = proposal.left_out.get(column)
        derived = [] if objection else [predictors.as_it_is(column)]
        if not objection and column.is_named(names.INCOME):
            derived += predictors.from_money(table, column)
        elif objection and objection.kind == "date" and day.type == "date":
            found[:0] = predictors.from_date(table, column, day)
        if derived and len(found) >= _MAX_PREDICTORS:
            proposal.left_out[column] = Objection("unusable", f"would do, but {_MAX_PREDICTORS} are enough to start")
        else:
            found += derived
    proposal.predictors = {predictor.name: predictor for predictor in found}
    _check(proposal, partner, day)
    return proposal


def _place_groups(proposal: Proposal, table: Table, columns: list[Column], partner: Column) -> list[Column]:
    """Staff and the ids below the partner become levels, and what lies above it segments. Returns the other columns."""
    kinds = {column: proposal.left_out.get(column, Objection("", "")).kind for column in columns}
    open_to_use = [column for column in columns if kinds[column] in ("", "partner", "unusable")]
    groups = [partner_id(column) for column in open_to_use if 5 <= column.distinct != partner.distinct]
    ids = [of.column for of in groups if of.points > 0 and of.column.is_named(names.ID)]
    below = [column for _, column in fixed(table, [(partner, column) for column in ids])]
    levels = [of.column for of in groups if of.points >= SURE or of.column in below]

    few = [column for column in columns if column.distinct <= min(_MAX_SEGMENT_VALUES, column.rows / 200)]
    named = [column for column in few if kinds[column] in ("", "partner") and names.points(column.name, names.SEGMENT)]
    # A segment must hold several partners, or each would be compared with itself.
    above = [column for column in few if kinds[column] == "partner" and 5 * column.distinct <= partner.distinct]
    above.sort(key=lambda column: column.distinct)
    named.sort(key=lambda column: -names.points(column.name, names.SEGMENT))
    ranked = [column for column in dict.fromkeys(named + above) if column not in levels]
    proposal.segments = sorted(ranked[:_MAX_SEGMENTS], key=lambda column: column.distinct)
    levels += [column for column in ids if kinds[column] == "partner" and column not in levels + proposal.segments]
    for number, column in enumerate(levels[:_MAX_LEVELS], start=1):
        name = names.subject(column.name).replace(" ", "_")
        proposal.levels[f"level_{number}" if name in ("", "partner", *proposal.levels) else name] = column
    placed = [*proposal.segments, *proposal.levels.values()]
    proposal.left_out = {column: why for column, why in proposal.left_out.items() if column not in placed}
    return [column for column in columns if column not in placed]


def _check(proposal: Proposal, partner: Column, day: Column) -> None:
    warn, outcome = proposal.warnings.append, proposal.roles["defaulted"].chosen
    pooled = f" To pool them, give partner_id the expression coalesce({partner.text_sql}, 'none')."
    for column, fix in ((partner, pooled), (day, "")):
        if empty := column.rows - column.known:
            warn(f"{shown(column.name)} is empty in {counted(empty, 'row')}, and a run stops on those.{fix}")
    if day.type != "date":
        warn(f"{shown(day.name)} does not hold dates. Convert it in applied_on, with {{sql: ...}}.")
    elif 1 < day.distinct <= ((day.highest - day.lowest).days + 1) / 28 + 1:
        proposal.is_monthly = True
        warn(f"{shown(day.name)} is only to the month, so alerts will be coarse.")
    # Below the portfolio's own rate, the average honest partner would count as loss-making.
    if outcome and (rate := outcome.defaults / max(outcome.known, 1)) > proposal.break_even_rate:
        proposal.break_even_rate = min(math.floor(rate * 100) + 1, 99) / 100
        warn(f"{rate:.1%} of loans default, so btests_break_even_rate is just above that. Put your own figure there.")
        if rate > 0.5:
            warn("Most loans count as defaults. Check that `defaulted` is not the wrong way round.")
    for kind, risk in _RISKS.items():
        if found := [shown(column.name) for column, why in proposal.left_out.items() if why.kind == kind]:
            warn(f"Left out {counted(len(found), 'column')} that {risk}: {', '.join(found)}.")
