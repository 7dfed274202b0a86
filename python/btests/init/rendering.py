"""Write a proposal as a commented YAML file, and as a summary for the terminal."""

import shlex
import textwrap
from collections.abc import Mapping
from typing import Any

import yaml

from btests.init.predictors import as_it_is
from btests.init.proposal import Proposal
from btests.init.roles import MAP, ROLES, Role
from btests.intake.text import shown

_SWITCH = f"""To switch a column, edit the file, or repeat this command with
  --force --vars '{{{MAP}: {{partner_id: COLUMN}}}}'"""
_COMMENTS = {
    MAP: 'Each is a column, or an expression such as {sql: "days_past_due > 90"}.',
    "btests_segment_by": "A partner is compared with applications of the same segment. List broad to narrow.",
    "btests_levels": "Who is watched beside the partners.",
    "btests_predictors": "What an applicant states and a fraudster must invent. Use only what is known on the day.",
    "btests_break_even_rate": "The default rate at which a loan earns nothing. A partner above it loses you money.",
    "btests_outcome_lag_days": "Days until a default shows; 0 if all outcomes are final. Tuning uses the days before.",
    "btests_grid": "Dates are to the month, so a shorter window would hold a whole month or nothing.",
}


def render(proposal: Proposal, given: Mapping[str, object], heading: str) -> str:
    """A setting in `given` stands in place of the proposed one."""
    values = {
        MAP: "".join(_role_lines(name, role) for name, role in proposal.roles.items()),
        "btests_segment_by": " " + _inline([column.name for column in proposal.segments]),
        "btests_levels": proposal.levels and " " + _inline({name: of.name for name, of in proposal.levels.items()}),
        "btests_predictors": _predictor_lines(proposal),
        "btests_break_even_rate": f" {proposal.break_even_rate}",
        "btests_outcome_lag_days": " 120",
        "btests_grid": proposal.is_monthly and " {period_days: [30, 60]}",
    }
    own = {key: value for key, value in given.items() if key != MAP}
    blocks = [
        *(textwrap.indent(text, "# ") for text in (heading.strip(), _checklist(proposal, given))),
        "\n".join(f"{_inline(key)}: {_inline(value)}" for key, value in own.items()),
        *(f"# {_COMMENTS[key]}\n{key}:{value}" for key, value in values.items() if value and key not in own),
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def summary(proposal: Proposal, given: Mapping[str, object]) -> str:
    lines = []
    for name, role in proposal.roles.items():
        chosen = f"{shown(role.chosen.column.name)}: {role.chosen.about}" if role.chosen else "none"
        lines.append((name, f"CHECK {chosen}" if role.doubt else chosen))
        lines += [("", f"or {shown(other.column.name)}: {other.about}") for other in role.others[:3]]
    for label, key, names in (
        ("segments", "btests_segment_by", [column.name for column in proposal.segments]),
        ("levels", "btests_levels", [column.name for column in proposal.levels.values()]),
        ("predictors", "btests_predictors", list(proposal.predictors)),
    ):
        lines.append((label, "as you gave them" if key in given else ", ".join(map(shown, names)) or "none"))
    table = "\n".join(textwrap.fill(f"{label:<16}{text}", 110, subsequent_indent=" " * 18) for label, text in lines)
    return "\n\n".join(filter(None, [table, _SWITCH, _checklist(proposal, given)]))


def _checklist(proposal: Proposal, given: Mapping[str, Any]) -> str:
    """Each doubt about the column map comes with the flags that settle it, and keep what was given."""
    bullet = textwrap.TextWrapper(110, initial_indent="- ", subsequent_indent="  ").fill
    lines = []
    for name, role in proposal.roles.items():
        # A status is read again from its name. An answer of no that means a default would not be.
        other = [(of.column.type != "text" and of.setting) or of.column.name for of in role.others] or ["COLUMN"]
        switch = _inline({**given, MAP: {**(given.get(MAP) or {}), name: other[0]}})
        if role.doubt:
            lines += [bullet(f"{name}: {role.doubt}. To switch:"), f"  --force --vars {shlex.quote(switch)}"]
    lines += map(bullet, proposal.warnings)
    return "\n".join(["Check before you rely on the results:", *lines]) if lines else ""


def _inline(value: object) -> str:
    """YAML on one line, quoted wherever it must be."""
    text = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=1e9)
    if "\n" in text.strip():
        text = yaml.safe_dump([value], default_flow_style=True, default_style='"', sort_keys=False, width=1e9)
    return text.strip()[1:-1]


def _role_lines(name: str, role: Role) -> str:
    value = role.chosen and (role.chosen.setting or role.chosen.column.name)
    comment = f"CHECK: {role.doubt}" if role.doubt else ROLES[name]
    if isinstance(value, Mapping) and (sql := str(value["sql"]).strip()).isprintable():
        return f"\n  {name}:  # {comment}\n    sql: >-\n      " + sql.replace(" then 1 when ", " then 1\n      when ")
    return f"\n  {name}: {_inline(value)}  # {comment}"


def _predictor_lines(proposal: Proposal) -> str:
    lines = [f"  {_inline(of.name)}: {_inline(of.setting)}  # {of.about}" for of in proposal.predictors.values()]
    for column, why in proposal.left_out.items():
        if why.kind == "protected":
            lines.append(f"  # {_inline(column.name)}: {_inline(as_it_is(column).setting)}  # {why.reason}")
    rest = [f"#   {shown(of.name)} {why.reason}" for of, why in proposal.left_out.items() if why.kind != "protected"]
    return "\n" + "\n".join(lines + (["# Left out:", *rest] if rest else []))
