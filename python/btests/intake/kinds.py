"""Which type each column of an input must have, given the user's settings."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from btests.intake.expressions import columns_in

# "number_and_text" is a column used both ways: it must hold numbers, and 007 stays 007.
# "any" is read by an expression: it gets the type that its values support, and may not be ambiguous.
Kind = Literal["text", "date", "past_date", "timestamp", "number", "boolean", "number_and_text", "any"]
DATE_KINDS = ("date", "past_date", "timestamp")

INPUTS = ["applications", "amounts", "transactions", "ratings", "commitments", "events", "scenarios"]
INPUTS += ["investigations", "manual_triggers"]
# By the package's kind of field, or by the key of a column map. Any other key is text.
_KINDS = {
    **dict.fromkeys(["applied_on", "opened_on", "closed_on", "blocked_on", "fraud_from", "fraud_until"], "date"),
    "defaulted_on": "date",
    **dict.fromkeys(["occurred_at", "rated_at", "settled_at"], "timestamp"),
    **dict.fromkeys(["money", "whole_digits", "amount", "rating"], "number"),
    **dict.fromkeys(["yes_no", "defaulted", "is_fraud", "is_initial", "is_final"], "boolean"),
}
BIRTH = r"\w*birth\w*|born|dob|bday|\w*рожд\w+|nac\w*miento|nasc\w+|naissance|geburt\w*"


def name_key(name: str) -> str:
    """The form in which column names are compared: letter case and stray spaces do not count."""
    return " ".join(name.split()).casefold()


def words_of(name: str) -> str:
    """`ChgOffDate2` and `chg_off.date 2` are both `chg off date 2`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return " ".join(re.findall(r"\d+|[^\W\d_]+", spaced.lower()))


def suggests(name: str, *signs: str) -> bool:
    return bool(re.search(rf"\b(?:{'|'.join(signs)})\b", words_of(name)))


def loose_key(name: str) -> str:
    """For a name that no column has: `Partner Id`, `PartnerID` and `partner.id` all serve as partner_id."""
    return re.sub(r"[\s_.-]", "", name.casefold())


def kinds_for(fields: Iterable[Mapping[str, Any]]) -> dict[str, Kind]:
    """For each column, the one kind that serves every field that reads it. See btests.file_fields."""
    uses: dict[str, tuple[str, set[str]]] = {}
    for field in fields:
        column = field["column"]
        if isinstance(column, Mapping):
            names, kind = columns_in(str(column.get("sql"))), "any"
        else:
            names, kind = (
                [] if column is None else [str(column)],
                field.get("kind") or _KINDS.get(field["name"], "text"),
            )
        for name in names:
            uses.setdefault(name_key(name), (name, set()))[1].add(_KINDS.get(kind, kind))
    return {name: _serving_all(kinds) for name, kinds in uses.values()}


def required_by(fields: Iterable[Mapping[str, Any]]) -> list[str]:
    return [field["column"] for field in fields if isinstance(field["column"], str) and not field.get("may_be_absent")]


def _serving_all(kinds: set[str]) -> Kind:
    # SQL makes a category of any type, so an expression may have the type that it expects. An id stays text.
    if "number" in kinds and ("text" in kinds or ("category" in kinds and "any" not in kinds)):
        return "number_and_text"
    by_precedence: tuple[Kind, ...] = ("timestamp", "date", "number", "boolean", "text", "any")
    return next((kind for kind in by_precedence if kind in kinds), "text")
