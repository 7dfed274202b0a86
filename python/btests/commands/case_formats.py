"""The queue as text for a terminal, a chat or a ticket system. In each, the user's text stays text."""

import csv
import io
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from btests.commands.findings import percent
from btests.messages.console import printable

COLUMNS = ["case_rank", "entity_id", "entity_level", "status", "owner", "first_queued_on", "is_alarm"]
COLUMNS += ["fraud_confidence", "di_confidence", "expected_risk", "summary", "as_of", "ring_id"]
# A spreadsheet would run the first kind as a formula, and drop digits from the second. The report's CSV does the same.
_MISREAD = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]|(0\d+|\d{16,}|\d+[eE]\d+)$")


@dataclass(frozen=True)
class Case:
    """`passed` are the pass-through columns, which may have the names of the package's own."""

    own: dict[str, Any]
    passed: dict[str, str | None]


@dataclass(frozen=True)
class Listing:
    heading: str
    passed_names: list[str]
    cases: list[Case]


def _described(listing: Listing, item: str, escape: Callable[[str], str]) -> str:
    items = []
    for case in listing.cases:
        own = case.own
        facts = [
            *filter(None, case.passed.values()),
            f"cheating now: {percent(max(own['fraud_confidence'] or 0, own['di_confidence'] or 0))}",
            *([] if own["expected_risk"] is None else [f"expected risk: {own['expected_risk']:,.0f}"]),
            f"queued on {own['first_queued_on']}",
        ]
        if own["ring_id"]:
            facts.append(f"part of {own['ring_id']}")
        if own["status"] == "in_progress":
            facts.append(f"in progress with {own['owner']}" if own["owner"] else "in progress")
        texts = {"who": own["entity_id"], "facts": "; ".join(facts), "why": own["summary"]}
        items.append(item.format(rank=own["case_rank"], **{name: escape(text) for name, text in texts.items()}))
    return "\n\n".join([listing.heading, *items])


def _as_text(listing: Listing) -> str:
    return _described(listing, "{rank}. {who} ({facts})\n   {why}", printable)


def _as_markdown(listing: Listing) -> str:
    return _described(listing, "**Case {rank}:** {who} {facts}\n> {why}", _code_span)


def _code_span(text: str) -> str:
    """Escapes would stop markup, but chats would still make links and mentions. Inside code they make nothing."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    padding = " " * ("`" in text)
    return f"{fence}{padding}{printable(text)}{padding}{fence}"


def _as_json(listing: Listing) -> str:
    return json.dumps([case.own | {"details": case.passed} for case in listing.cases], indent=2, default=str)


def _as_csv(listing: Listing) -> str:
    lines: list[list[object]] = [[*COLUMNS, *listing.passed_names]]
    lines += [[*case.own.values(), *case.passed.values()] for case in listing.cases]
    written = io.StringIO()
    csv.writer(written, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(
        [f"'{cell}" if isinstance(cell, str) and _MISREAD.match(cell) else cell for cell in line] for line in lines
    )
    return written.getvalue().removesuffix("\n")


FORMATS = {"text": _as_text, "markdown": _as_markdown, "json": _as_json, "csv": _as_csv}
