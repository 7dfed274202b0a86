"""Write a proposal as a commented YAML file."""

import textwrap
from collections.abc import Mapping

import yaml

from btests.init.profile import Column
from btests.init.proposal import Proposal
from btests.intake.text import counted, shown

_ROLES = {
    "partner_id": "who is tested: a shop, a dealer or an employee",
    "applied_on": "the day of the application",
    "application_id": "optional; must be unique",
    "amount": "the money lent; empty if declined",
    "defaulted": 'yes, no, or empty if unknown; a column, or {sql: "days_past_due > 90"}',
}


def render(proposal: Proposal, given: Mapping[str, object], heading: str) -> str:
    """A setting in `given` stands in place of the proposed one."""
    sections = {
        "btests_applications_columns": _column_map(proposal),
        "btests_segment_by": [
            "# A partner is compared with applications of the same segment. List broad to narrow.",
            f"btests_segment_by: {_inline([column.name for column in proposal.segments])}",
        ],
        "btests_predictors": _predictors(proposal),
        "btests_break_even_rate": [
            "# The default rate at which a loan earns nothing. A partner above it loses you money.",
            *([f"# Here {proposal.default_rate:.1%} of loans default."] if proposal.default_rate else []),
            f"btests_break_even_rate: {proposal.break_even_rate}",
        ],
        "btests_outcome_lag_days": [
            "# Days until a default shows; 0 if every outcome is final. Of the earlier days, the first two",
            "# thirds train the triggers and the rest test them, or set btests_train and btests_test.",
            f"btests_outcome_lag_days: {proposal.outcome_lag_days}",
        ],
    }
    if proposal.is_monthly:
        sections["btests_grid"] = [
            "# Dates are to the month, so a shorter window would hold a whole month or nothing.",
            "btests_grid: {period_days: [30, 60]}",
        ]
    own = {key: value for key, value in given.items() if key != "btests_applications_columns"}
    blocks = [
        [f"# {line}" for line in heading.strip().splitlines()],
        _warnings(proposal),
        [f"{_inline(key)}: {_inline(value)}" for key, value in own.items()],
        *(lines for key, lines in sections.items() if key not in own),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def summary(proposal: Proposal, given: Mapping[str, object]) -> str:
    chosen = {}
    for name in _ROLES:
        value, column = proposal.roles[name].value, proposal.roles[name].column
        if isinstance(value, Mapping):
            chosen[name] = f"an expression over {shown(column.name)}" if column else "your expression"
        else:
            chosen[name] = "none" if value is None else shown(value)
    for label, key, names in (
        ("segments", "btests_segment_by", [column.name for column in proposal.segments]),
        ("predictors", "btests_predictors", list(proposal.predictors)),
    ):
        chosen[label] = "as you gave them" if key in given else ", ".join(map(shown, names)) or "none"
    return "\n".join(
        textwrap.fill(f"{label:<16}{text}", 110, subsequent_indent=" " * 16) for label, text in chosen.items()
    )


def _inline(value: object) -> str:
    """YAML on one line, quoted wherever it must be."""
    text = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=1e9)
    if "\n" in text.strip():
        text = yaml.safe_dump([value], default_flow_style=True, default_style='"', sort_keys=False, width=1e9)
    return text.strip()[1:-1]


def _warnings(proposal: Proposal) -> list[str]:
    lines = ["# Check before you rely on the results:"] if proposal.warnings else []
    for warning in proposal.warnings:
        lines += textwrap.wrap(warning, 110, initial_indent="# - ", subsequent_indent="#   ")
    return lines


def _column_map(proposal: Proposal) -> list[str]:
    lines = ["btests_applications_columns:"]
    for name, meaning in _ROLES.items():
        value = proposal.roles[name].value
        if isinstance(value, Mapping) and str(value["sql"]).isprintable():
            branches = str(value["sql"]).replace(" then 1 when ", " then 1\nwhen ").splitlines()
            lines += [
                f"  {name}:  # {meaning}",
                "    sql: >-",
                *(f"      {line.strip()}" for line in branches),
            ]
        else:
            lines.append(f"  {name}: {_inline(value)}  # {meaning}")
    return lines


def _predictors(proposal: Proposal) -> list[str]:
    lines = [
        "# What an applicant states and a fraudster would have to invent. Use only what is known on the day.",
        "btests_predictors:",
    ]
    for name, (predictor, column) in proposal.predictors.items():
        about = "the thousands digit" if predictor["type"] == "digit" else _summary(column, proposal.rows)
        lines.append(f"  {_inline(name)}: {_inline(predictor)}  # {about}")
    if proposal.left_out:
        lines.append("# Left out:")
        lines += [f"#   {shown(column.name)} {why.reason}" for column, why in proposal.left_out.items()]
    return lines


def _summary(column: Column, rows: int) -> str:
    summary = counted(column.distinct, "value")
    if column.type == "number":
        summary += f" from {column.lowest:,.10g} to {column.highest:,.10g}"
    return summary + (f", {rows - column.known:,} missing" if column.known < rows else "")
