"""Which rules alert beside the scorecard, as in Figure 9 of the B-tests paper. It knows no database."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt

from btests.intake.text import counted

# A gain is at most the root of its partners' number in standard errors, so this takes five partners or more.
_STANDARD_ERRORS = 2


@dataclass(frozen=True)
class Gain:
    """What a rule adds in `test`, over the partners that it alerts first. `squares` sums each one's saving, squared."""

    partners: int = 0
    in_vain: int = 0
    saving: float = 0
    squares: float = 0


def rule_statuses(
    candidates: Sequence[str], gains_of: Callable[[Sequence[str], Sequence[str]], Mapping[str, Gain]]
) -> dict[str, str]:
    """Keeps the rule that adds most, and asks again of the others that passed, so that no saving counts twice.

    `gains_of(rules, kept)` measures some rules against the scorecard and the kept ones.
    """
    statuses: dict[str, str] = {}
    kept: list[str] = []
    while candidates:
        gains = dict.fromkeys(candidates, Gain()) | dict(gains_of(candidates, kept))
        others = f"the scorecard and {counted(len(kept), 'kept trigger')}" if kept else "the scorecard"
        statuses |= {rule: _status(gain, others) for rule, gain in gains.items()}
        passing = [rule for rule in candidates if statuses[rule].startswith("active")]
        passing.sort(key=lambda rule: (-gains[rule].saving, gains[rule].in_vain, rule))
        kept, candidates = kept + passing[:1], passing[1:]
    return statuses


def _status(gain: Gain, others: str) -> str:
    if not gain.partners:
        return f"inactive: in test it alerts no partner before {others}"
    found = f"in test it alerts {counted(gain.partners, 'partner')} before {others}"
    if gain.saving <= 0:
        return f"inactive: {found}, and adds no saving"
    adds = f"{found}, and adds {gain.saving:,.0f}"
    if gain.saving <= _STANDARD_ERRORS * sqrt(gain.squares):
        return f"inactive: {adds}, which may be luck"
    # Where the whole portfolio defaults above break-even, stopping anyone saves money.
    if 2 * gain.in_vain > gain.partners:
        return f"inactive: {adds}, but {gain.in_vain:,} of them ran up no loss beyond chance"
    return f"active: {adds}"
