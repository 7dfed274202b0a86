"""Which type each column of an input must have, given the user's settings."""

from collections.abc import Iterator, Mapping
from typing import Literal

# "number_and_text" is a column used both ways: it must hold numbers, and 007 stays 007.
Kind = Literal["text", "date", "timestamp", "number", "boolean", "number_and_text"]

INPUTS: dict[str, dict[str, Kind]] = {
    "applications": {
        "application_id": "text",
        "partner_id": "text",
        "applied_on": "date",
        "amount": "number",
        "defaulted": "boolean",
    },
    "amounts": {"entity_id": "text", "amount": "number"},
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
    "investigations": {"partner_id": "text", "closed_on": "date", "verdict": "text", "blocked_on": "date"},
    "manual_triggers": {},
}

_PREDICTOR_KINDS: dict[str, Kind] = {"numeric": "number", "digit": "number", "categorical": "text"}


def name_key(name: str) -> str:
    """The form in which column names are compared: letter case and stray spaces do not count."""
    return " ".join(name.split()).casefold()


def kinds_for(input_name: str, settings: Mapping[str, object]) -> dict[str, Kind]:
    """The kind of each column that the settings name. Malformed settings are left for dbt to report."""
    uses: dict[str, tuple[str, set[Kind]]] = {}
    for column, kind in _uses(input_name, settings):
        if isinstance(column, str | int):
            uses.setdefault(name_key(str(column)), (str(column), set()))[1].add(kind)
    return {column: _serving_all(kinds) for column, kinds in uses.values()}


def _uses(input_name: str, settings: Mapping[str, object]) -> Iterator[tuple[object, Kind]]:
    column_map = _as_mapping(settings.get(f"btests_{input_name}_columns"))
    for role, kind in INPUTS.get(input_name, {}).items():
        yield column_map.get(role, role), kind
    if input_name != "applications":
        return
    for key in ("btests_segment_by", "btests_passthrough_columns"):
        columns = settings.get(key)
        for column in columns if isinstance(columns, list) else [columns]:
            yield column, "text"
    for name, value in _as_mapping(settings.get("btests_predictors")).items():
        predictor = _as_mapping(value)
        predictor_kind = _PREDICTOR_KINDS.get(str(predictor.get("type")))
        if predictor_kind and "sql" not in predictor:
            yield predictor.get("column", name), predictor_kind


def _as_mapping(value: object) -> Mapping[object, object]:
    return value if isinstance(value, Mapping) else {}


def _serving_all(kinds: set[Kind]) -> Kind:
    if kinds == {"number", "text"}:
        return "number_and_text"
    by_precedence: tuple[Kind, ...] = ("timestamp", "date", "number", "boolean", "text")
    return next(kind for kind in by_precedence if kind in kinds)
