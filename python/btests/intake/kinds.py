"""Which type each column of an input must have, given the user's settings."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal

# "number_and_text" is a column used both ways: it must hold numbers, and 007 stays 007.
# "any" is read by an expression: it gets the type that its values support, and may not be ambiguous.
Kind = Literal["text", "date", "timestamp", "number", "boolean", "number_and_text", "any"]

INPUTS: dict[str, dict[str, Kind]] = {
    "applications": {
        "application_id": "text",
        "partner_id": "text",
        "applied_on": "date",
        "amount": "number",
        "defaulted": "boolean",
    },
    "amounts": {"amount_id": "text", "entity_id": "text", "amount": "number"},
    "transactions": {
        "transaction_id": "text",
        "account_id": "text",
        "occurred_at": "timestamp",
        "amount": "number",
        "description": "text",
        "place": "text",
        "is_fraud": "boolean",
    },
    "ratings": {"rating_id": "text", "entity_id": "text", "rated_at": "timestamp", "rating": "number"},
    "commitments": {
        "entity_id": "text",
        "commitment_id": "text",
        "settled_at": "timestamp",
        "term": "text",
        "promised": "text",
        "actual": "text",
    },
    "events": {"event_id": "text", "entity_id": "text", "occurred_at": "timestamp", "action": "text"},
    "scenarios": {
        "scenario": "text",
        "from_state": "text",
        "action": "text",
        "to_state": "text",
        "is_initial": "boolean",
        "is_final": "boolean",
        "description": "text",
    },
    "investigations": {
        "partner_id": "text",
        "closed_on": "date",
        "verdict": "text",
        "blocked_on": "date",
        "opened_on": "date",
        "owner": "text",
        "fraud_from": "date",
        "fraud_until": "date",
    },
    "manual_triggers": {},
}

_FIELD_KINDS = {"money": "number", "whole_digits": "number", "yes_no": "boolean"}
# Text, a comment, a quoted name, or a word that calls no function.
_SQL_TOKEN = re.compile(r"""'(?:[^']|'')*'|--.*|"((?:[^"]|"")+)"|\b([^\W\d][\w$]*+)(?!\s*\()""")


def name_key(name: str) -> str:
    """The form in which column names are compared: letter case and stray spaces do not count."""
    return " ".join(name.split()).casefold()


def kinds_for(input_name: str, fields: Iterable[Mapping[str, Any]]) -> dict[str, Kind]:
    """For each column, the one kind that serves every field that reads it. See btests.file_fields."""
    uses: dict[str, tuple[str, set[str]]] = {}
    for field in fields:
        column = field["column"]
        if isinstance(column, Mapping):
            names, kind = _names_in(str(column.get("sql"))), "any"
        else:
            names = [] if column is None else [str(column)]
            kind = field.get("kind") or INPUTS[input_name].get(field["name"], "any")
        for name in names:
            uses.setdefault(name_key(name), (name, set()))[1].add(_FIELD_KINDS.get(kind, kind))
    return {name: _serving_all(kinds) for name, kinds in uses.values()}


def required_by(fields: Iterable[Mapping[str, Any]]) -> list[str]:
    return [field["column"] for field in fields if isinstance(field["column"], str) and not field.get("may_be_absent")]


def _names_in(sql: str) -> list[str]:
    """All that may be columns. Keywords are among them, and match none."""
    return [quoted.replace('""', '"') or word for quoted, word in _SQL_TOKEN.findall(sql) if quoted or word]


def _serving_all(kinds: set[str]) -> Kind:
    # SQL makes a category of any type, so an expression may have the type that it expects. An id stays text.
    if "number" in kinds and ("text" in kinds or ("category" in kinds and "any" not in kinds)):
        return "number_and_text"
    by_precedence: tuple[Kind, ...] = ("timestamp", "date", "number", "boolean", "text", "any")
    return next((kind for kind in by_precedence if kind in kinds), "text")
