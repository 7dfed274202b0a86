"""An entity's terms of today as text, from the prior to its probability. The report's waterfall.js draws the same."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import accumulate
from math import exp

from btests.messages.console import printable, table
from btests.warehouse.connection import Row

_PRIOR, _VOLUME = "(Prior)", "(Volume)"
_HEADERS = ["signal", "observed", "expected", "compared with", "evidence", "", "probability"]
_MOST_USUAL_ROWS = 3
_BAR_WIDTH = 10
# Faint evidence must not fill the bar just because there is none stronger.
_LEAST_FULL_BAR = 5


def waterfall(entity: str, terms: Sequence[Row]) -> str:
    """Each term also has the watchlist's `fraud_probability`, so that the last line cannot differ from it."""
    if not terms:
        return f"{printable(entity)} has no probability today: it has no recent application to weigh."
    (prior,) = [term for term in terms if term["signal"] == _PRIOR]
    signals = sorted(
        (term for term in terms if term is not prior), key=lambda term: (-term["evidence"], term["signal"])
    )
    steps = [(["before any evidence", "", "", ""], prior["evidence"]), *_steps(signals)]
    amounts = [evidence for _, evidence in steps]
    full_bar = max(_LEAST_FULL_BAR, *map(abs, amounts))
    probabilities = [*map(_probability_of, accumulate(amounts[:-1])), prior["fraud_probability"]]
    rows = [
        [*cells, f"{evidence:+,.2f}", _bar(evidence / full_bar), _percent(probability)]
        for (cells, evidence), probability in zip(steps, probabilities, strict=True)
    ]
    # Where only a late flag is weighed, the span has no known length.
    days = signals[0]["span_days"]
    span = f"its last {days} days" if days else "its flags that became known lately"
    return "\n".join(
        [
            f"{printable(entity)}, {prior['as_of']}: the evidence of {span}.",
            _aligned(rows),
            f"Cheating now: {_percent(prior['fraud_probability'])}, from log-odds of {sum(amounts):+,.2f}. "
            "A reason to look, not proof.",
        ]
    )


def _steps(signals: list[Row]) -> list[tuple[list[str], float]]:
    usual = [term["evidence"] for term in signals if term["evidence"] < 0]
    if len(usual) <= _MOST_USUAL_ROWS:
        return [(_cells(term), term["evidence"]) for term in signals]
    return [*_steps(signals[: -len(usual)]), ([f"{len(usual)} usual signals", "", "", ""], sum(usual))]


def _cells(term: Row) -> list[str]:
    is_volume = term["signal"] == _VOLUME
    return [
        "number of applications" if is_volume else term["group_name"],
        f"{term['observed']:,}" if is_volume else f"{term['observed']:,} of {term['applications']:,}",
        "-" if term["compared_with"].startswith("nobody") else f"{term['expected']:,.1f}",
        term["compared_with"],
    ]


def _aligned(rows: list[list[str]]) -> str:
    """`table` would put these numbers to the left, as they are text."""
    lines = [list(_HEADERS), *rows]
    for column in map(_HEADERS.index, ["observed", "expected", "evidence", "probability"]):
        width = max(len(line[column]) for line in lines)
        for line in lines:
            line[column] = line[column].rjust(width)
    return table(lines[0], lines[1:])


def _bar(share: float) -> str:
    return ("+" if share > 0 else "-") * round(abs(share) * _BAR_WIDTH)


def _probability_of(log_odds: float) -> float:
    """Rounded as the warehouse does, so that a prior of 1% is not under 1%."""
    return round(1 / (1 + exp(-log_odds)), 6)


def _percent(probability: float) -> str:
    """As in the report: halves round up, and no belief becomes a certainty."""
    if not 0.01 <= probability <= 0.99:
        return "under 1%" if probability < 0.01 else "over 99%"
    return f"{Decimal(str(probability)).quantize(Decimal('0.01'), ROUND_HALF_UP):.0%}"
