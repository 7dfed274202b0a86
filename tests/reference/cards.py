"""Card behaviour patterns, literally: every transaction is compared with every pattern of its past."""

from collections import defaultdict
from datetime import UTC, datetime
from fractions import Fraction
from functools import cache
from math import floor, sqrt
from typing import NamedTuple

from reference.values import as_boolean, as_category, as_number, as_text


class Transaction(NamedTuple):
    transaction_id: str | None
    occurred_at: datetime
    amount: Fraction
    description: str
    place: str
    is_fraud: bool | None


def as_time(value):
    time = datetime.fromisoformat(as_text(value))
    return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time


def histories(rows):
    """Each account's transactions in order."""
    accounts = defaultdict(list)
    for row in rows:
        accounts[as_text(row["account_id"])].append(
            Transaction(
                as_text(row.get("transaction_id")),
                as_time(row["occurred_at"]),
                as_number(row["amount"]),
                as_text(row["description"]) or "",
                as_category(row["place"]) or "",
                as_boolean(row.get("is_fraud")),
            )
        )
    return {account: sorted(history, key=position) for account, history in accounts.items()}


def position(transaction):
    name, time, amount, description, place, is_fraud = transaction
    return time, len(name or ""), name or "", amount, description, place, -1 if is_fraud is None else is_fraud


@cache
def levenshtein(first, second):
    above = list(range(len(second) + 1))
    for i, one in enumerate(first, 1):
        row = [i]
        for j, other in enumerate(second, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (one != other)))
        above = row
    return above[-1]


def variation(earlier, later):
    longer = max(len(earlier.description), len(later.description))
    return (
        abs(later.amount - earlier.amount),
        Fraction((later.occurred_at.date() - earlier.occurred_at.date()).days),
        1 - Fraction(levenshtein(earlier.description, later.description), longer or 1),
    )


def mean_of(block):
    return [sum(values) / len(block) for values in zip(*block, strict=True)]


def discretised(pattern, ranges, levels):
    return [level(value, low, high, levels) for value, (low, high) in zip(pattern, ranges, strict=True)]


def level(value, low, high, levels):
    if high > low:
        return 1 + floor(value / ((high - low) / levels))
    if high > 0:
        return 1 + floor(value / (high / levels))
    return 1 + (levels if value > 0 else 0)


def cosine(first, second):
    lengths = sqrt(sum(x * x for x in first)) * sqrt(sum(y * y for y in second))
    return sum(x * y for x, y in zip(first, second, strict=True)) / lengths


def reliability(pattern, is_known_place, past_patterns, levels):
    ranges = [(min(values), max(values)) for values in zip(*past_patterns, strict=True)]
    new = [*discretised(pattern, ranges, levels), int(is_known_place)]
    cosines = [cosine(new, [*discretised(old, ranges, levels), 1]) for old in past_patterns]
    return (min(cosines) + max(cosines)) / 2


def score_history(history, event_block, levels):
    """The reliability of each transaction, or None where the past holds no pattern."""
    past, variations, patterns = [], [], []
    for transaction in history:
        extended = [*variations, variation(past[-1], transaction)] if past else []
        pattern = mean_of(extended[-event_block:]) if len(extended) >= event_block else None
        is_known_place = any(earlier.place == transaction.place for earlier in past)
        yield reliability(pattern, is_known_place, patterns, levels) if patterns else None
        if not transaction.is_fraud:
            past.append(transaction)
            variations = extended
            if pattern:
                patterns.append(pattern)


def reliabilities(rows, event_block, levels):
    """By account and transaction number."""
    return {
        (account, number): score
        for account, history in histories(rows).items()
        for number, score in enumerate(score_history(history, event_block, levels), 1)
    }
