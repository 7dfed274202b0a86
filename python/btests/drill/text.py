"""A drill's result for the terminal."""

from collections.abc import Iterator
from textwrap import fill

from btests.drill.intervals import Estimate
from btests.messages.console import printable, table
from btests.warehouse.connection import Row

_WIDTH = 120


def shown(estimate: Estimate, style: str = ".0%") -> str | None:
    if estimate is None:
        return None
    if "low" not in estimate:
        return format(estimate["value"], style)
    value, low, high = (format(estimate[key], style) for key in ("value", "low", "high"))
    return f"{value} ({low.rstrip('%')}-{high})"


def as_text(result: Row) -> str:
    heading = (
        f"Drill of run {printable(result['run_id'])}, seed {result['seed']}: frauds were planted in copies of the "
        f"applications of {result['first_day']} to {result['last_day']}.\nIn brackets are 95% intervals."
    )
    notes = "\n".join(fill(note, _WIDTH, initial_indent="- ", subsequent_indent="  ") for note in result["notes"])
    parts = [_kinds(result), *_gaps(result), _strengths(result), _false_alarms(result["false_alarms"])]
    return "\n\n".join([heading, *parts, _probabilities(result), notes])


def _kinds(result: Row) -> str:
    rows = [
        [
            "" if place else kind["title"],
            f"{row['false_share']:.0%}",
            row["cheats"],
            *(shown(row[name]) for name in ("share_caught", "share_on_top")),
            *(shown(row[name], ",.0f") for name in ("days_until_caught", "lent_until_caught")),
        ]
        for kind in result["kinds"]
        for place, row in enumerate(kind["strengths"])
    ]
    return table(["kind", "false", "cheats", "caught", "on top", "median days", "median lent until then"], rows)


def _gaps(result: Row) -> Iterator[str]:
    for heading, key in {
        "This data is blind to these. What would help:": "would_help",
        "Not planted:": "not_planted",
    }.items():
        if lines := [f"  {kind['title']}: {kind[key]}." for kind in result["kinds"] if kind[key]]:
            yield "\n".join([heading, *lines])


def _strengths(result: Row) -> str:
    rows = [
        [
            *(f"{row['false_share']:.0%}", row["cheats"], shown(row["share_caught"]), shown(row["share_on_top"])),
            *(row["cases"], f"{row['planted_share']:.0%}", *map(shown, row["share_true"].values())),
        ]
        for row in result["strengths"]
    ]
    headers = ["false", "cheats", "caught", "on top", "cases", "partners cheating", "cases true"]
    return f"All kinds together:\n{table([*headers, f'true if {_prior(result)} cheat'], rows)}"


def _false_alarms(alarms: Row) -> str:
    groups = [("all", alarms | {"group": ""})]
    groups += [(by, row) for by in ("size", "tenure", "segment") for row in alarms[f"by_{by}"]]
    rows = [
        [by, row["group"], row["partners"], row["cases"], shown(row["per_100_partner_years"], ".1f")]
        for by, row in groups
    ]
    heading = (
        f"False alarms on the data as it is, from {alarms['days']:,} days: {shown(alarms['a_year'], ',.1f')} a year."
    )
    return f"{heading}\n{table(['by', 'group', 'partners', 'cases', 'per 100 partners a year'], rows)}"


def _probabilities(result: Row) -> str:
    rows = [
        [
            *(f"{row['from']:.0%} to {row['to']:.0%}", row["weeks"], f"{row['stated']:.1%}"),
            *(shown(row["share_cheating"][name], ".1%") for name in ("at_prior", "as_planted")),
        ]
        for row in result["probabilities"]
    ]
    headers = ["probability", "partner-weeks", "stated", f"cheating if {_prior(result)} cheat", "cheating as planted"]
    return f"How true the probabilities are:\n{table(headers, rows)}"


def _prior(result: Row) -> str:
    return f"{100 * result['prior']:g}%"
