"""Turn a profile into settings, each with its reason, and warnings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from btests.init import names
from btests.init.profile import Column, Profile, Table, count_outcomes
from btests.init.roles import Role, by_name
from btests.init.screening import Objection, screen
from btests.intake.text import counted, shown
from btests.messages.errors import InputError

_MAX_PREDICTORS = 20
_MAX_SEGMENT_COLUMNS = 2
_MAX_SEGMENT_VALUES = 100
_DEFAULT_BREAK_EVEN_RATE = 0.05
_DEFAULT_LAG_DAYS = 120
# The test sample is a third of the days with known outcomes, and must hold the longest loss period.
_SHORTEST_HISTORY_DAYS = _DEFAULT_LAG_DAYS + 3 * 90


@dataclass
class Proposal:
    rows: int
    roles: dict[str, Role]
    segments: list[Column] = field(default_factory=list)
    predictors: dict[str, tuple[dict[str, object], Column]] = field(default_factory=dict)
    left_out: dict[Column, Objection] = field(default_factory=dict)
    default_rate: float | None = None
    break_even_rate: float = _DEFAULT_BREAK_EVEN_RATE
    outcome_lag_days: int = _DEFAULT_LAG_DAYS
    is_monthly: bool = False
    warnings: list[str] = field(default_factory=list)


def propose(table: Table, profile: Profile, roles: dict[str, Role], given: Mapping[str, object]) -> Proposal:
    proposal = Proposal(profile.rows, roles)
    used = [role.column for role in roles.values()]
    free = [column for column in profile.columns if column not in used]
    outcomes = count_outcomes(table, roles["defaulted"].sql) if roles["defaulted"].value else (0, 0)
    objections = screen(table, profile, free, roles, outcomes)

    proposal.segments = _segments(free, objections, profile.rows)
    proposal.left_out = {column: why for column, why in objections.items() if column not in proposal.segments}
    _add_predictors(proposal, [c for c in free if c not in objections and c not in proposal.segments])
    if not proposal.predictors and "btests_predictors" not in given:
        reasons = "".join(f" {shown(column.name)} {why.reason}." for column, why in proposal.left_out.items())
        raise InputError(
            "No column can be a predictor. Export what applicants state, such as age, income or job." + reasons
        )
    _check_roles(proposal)
    _check_history(proposal, given)
    _set_break_even_rate(proposal, *outcomes)
    for kind, risk in (("leak", "may leak the outcome"), ("personal", "may identify a person")):
        if found := [shown(column.name) for column, why in proposal.left_out.items() if why.kind == kind]:
            proposal.warnings.append(f"Left out {counted(len(found), 'column')} that {risk}: {', '.join(found)}.")
    return proposal


def _segments(columns: list[Column], objections: dict[Column, Objection], rows: int) -> list[Column]:
    """A partner's own region is a good segment, though it is no predictor."""
    candidates = [
        column
        for column in columns
        if (column not in objections or objections[column].kind == "partner")
        and column.distinct <= min(_MAX_SEGMENT_VALUES, rows / 200)
    ]
    chosen = by_name(candidates, names.SEGMENT)[:_MAX_SEGMENT_COLUMNS]
    return sorted(chosen, key=lambda column: column.distinct)


def _add_predictors(proposal: Proposal, columns: list[Column]) -> None:
    fullest = sorted(columns, key=lambda column: -column.known)[:_MAX_PREDICTORS]
    for column in columns:
        if column not in fullest:
            proposal.left_out[column] = Objection("unusable", f"would do, but {_MAX_PREDICTORS} are enough to start")
            continue
        is_numeric = column.type == "number" and column.distinct > 2 and not names.suggests(column.name, names.CODE)
        predictor = {"type": "numeric" if is_numeric else "categorical", "column": column.name}
        proposal.predictors[column.name] = (dict(predictor), column)
        # People who invent incomes favour some thousands over others.
        if is_numeric and names.suggests(column.name, names.INCOME) and column.highest >= 10_000:
            digit = {"type": "digit", "column": column.name, "position": 4}
            proposal.predictors.setdefault(f"{column.name}_digit_4", (digit, column))


def _check_roles(proposal: Proposal) -> None:
    roles, warn = proposal.roles, proposal.warnings.append
    for role, meaning in (("partner_id", "a partner"), ("applied_on", "the date of the application")):
        column = roles[role].column
        if column and roles[role].is_guess:
            warn(f"No column is named like {meaning}, so {shown(column.name)} stands in. Check {role}.")
        if column and column.known < proposal.rows:
            warn(
                f"{shown(column.name)} is empty in {counted(proposal.rows - column.known, 'row')}. "
                f"A run stops until every application has its {role}."
            )
    outcome = roles["defaulted"]
    if outcome.value is None:
        warn("No column looks like the outcome. Fill in `defaulted`: without it no saving is measured.")
    elif outcome.column and outcome.is_guess:
        warn(f"The outcome is guessed from the wording of {shown(outcome.column.name)}. Check `defaulted`.")
    if roles["amount"].value is None:
        warn("No column looks like the amount lent. Fill in `amount`, so that losses are counted in money.")


def _check_history(proposal: Proposal, given: Mapping[str, object]) -> None:
    dates = proposal.roles["applied_on"].column
    if dates is None or dates.type != "date":
        return
    days = (dates.highest - dates.lowest).days + 1
    proposal.is_monthly = 1 < dates.distinct <= days / 28 + 1
    if proposal.is_monthly:
        proposal.warnings.append(f"{shown(dates.name)} is only to the month, so alerts will be coarse.")
    outcome = proposal.roles["defaulted"]
    is_up_to_us = not {"btests_train", "btests_outcome_lag_days", "btests_grid"} & given.keys()
    if outcome.value is not None and days < _SHORTEST_HISTORY_DAYS and is_up_to_us:
        proposal.roles["defaulted"] = Role(None, outcome.column)
        proposal.warnings.append(
            f"The applications span {counted(days, 'day')} and tuning needs {_SHORTEST_HISTORY_DAYS}, so "
            "`defaulted` is off: a run alerts, but is not checked against losses. Export a longer history for that."
        )


def _set_break_even_rate(proposal: Proposal, defaults: int, known: int) -> None:
    if not known:
        return
    proposal.default_rate = defaults / known
    # Below the portfolio's own rate, the average honest partner would count as loss-making.
    if proposal.default_rate > _DEFAULT_BREAK_EVEN_RATE:
        proposal.break_even_rate = min(math.floor(proposal.default_rate * 100) + 1, 99) / 100
        proposal.warnings.append(
            f"{proposal.default_rate:.1%} of loans default, so btests_break_even_rate is set just above "
            "that. Replace it with your own figure."
        )
