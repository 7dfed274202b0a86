"""The score from which a window raises an alert."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from btests.scorecard.windows import Integers, Outcomes, Windows

# With two or three fraudsters to learn from, the score of a single honest partner must not set the cut-off.
_ALWAYS_ALLOWED_IN_VAIN = 3
CLEAR_GAIN = 0.1


@dataclass(frozen=True)
class Policy:
    investigation_cost: float
    min_target: float
    horizon_days: int
    monthly_investigations: int | None


@dataclass(frozen=True)
class Limits:
    """The cut-off that needs no outcomes, and how far they may move it."""

    least: int
    default: int
    most: int


@dataclass(frozen=True)
class Cutoff:
    score: int
    net_saving: float


@dataclass(frozen=True)
class Result:
    """What acting on each partner's first alert comes to."""

    partners: float
    in_vain: float
    net_saving: float
    meets_target: bool


def result_of(windows: Windows, outcomes: Outcomes, hits: Integers, policy: Policy) -> Result:
    firsts = _firsts(windows, within_budget(windows, outcomes, hits, policy))
    weight = outcomes.weight[firsts]
    excess = outcomes.target_sum[hits] - policy.min_target * outcomes.target_weight[hits]
    return Result(
        partners=float(weight.sum()),
        in_vain=float(weight @ (1 - outcomes.is_justified[firsts])),
        net_saving=float(weight @ (outcomes.potential_loss[firsts] - policy.investigation_cost)),
        meets_target=bool(outcomes.weight[hits] @ excess > 0),
    )


def partners_among(windows: Windows, outcomes: Outcomes, rows: Integers) -> float:
    return float(outcomes.weight[_firsts(windows, rows)].sum())


def choose_cutoff(windows: Windows, outcomes: Outcomes, limits: Limits, policy: Policy) -> Cutoff | None:
    """The acceptable cut-off that saves most, and of equals the nearest to the default. None if none saves."""
    saving = [cutoff for cutoff in _acceptable(windows, outcomes, limits, policy) if cutoff.net_saving > 0]
    return max(saving, key=lambda cutoff: (cutoff.net_saving, -abs(cutoff.score - limits.default)), default=None)


def _acceptable(windows: Windows, outcomes: Outcomes, limits: Limits, policy: Policy) -> Iterator[Cutoff]:
    """The default, and those that clearly save more without alerting too many more partners in vain.

    One more is allowed for each that ran up a loss, which keeps a lender with little fraud quiet even when an
    investigation costs nothing. The default's own are not counted: they grow with the lender, and not with its fraud.
    """
    losing = partners_among(windows, outcomes, np.flatnonzero(outcomes.is_loss))
    high = np.flatnonzero(windows.score >= limits.least)

    def result_from(score: int) -> Result:
        return result_of(windows, outcomes, high[windows.score[high] >= score], policy)

    default = result_from(limits.default)
    to_beat = default.net_saving + CLEAR_GAIN * abs(default.net_saving) if default.meets_target else 0
    for score in sorted({limits.default, *_candidates(windows, limits)}, reverse=True):
        result = result_from(score)
        if result.in_vain > default.in_vain + max(_ALWAYS_ALLOWED_IN_VAIN, losing):
            return
        is_worth_it = score == limits.default or result.net_saving > to_beat
        if is_worth_it and result.in_vain < result.partners and result.meets_target:
            yield Cutoff(score, result.net_saving)


def _candidates(windows: Windows, limits: Limits) -> list[int]:
    """Halfway between each two partners' highest scores."""
    starts = np.flatnonzero(np.diff(windows.partner, prepend=-1))
    highest = np.unique(
        np.append(np.maximum.reduceat(windows.score, starts), limits.least).clip(limits.least, limits.most)
    )
    return [int(score) for score in (highest[1:] + highest[:-1] + 1)[::-1] // 2]


def _firsts(windows: Windows, rows: Integers) -> Integers:
    """Each partner's earliest of some rows, which are in order. `np.diff` is too slow for the placebo's many calls."""
    partners, is_first = windows.partner[rows], np.ones(len(rows), bool)
    is_first[1:] = partners[1:] != partners[:-1]
    return rows[is_first]


def within_budget(windows: Windows, outcomes: Outcomes, hits: Integers, policy: Policy) -> Integers:
    """The hits that become alerts, as the macro of the same name decides."""
    if not policy.monthly_investigations:
        return hits
    is_new_partner = np.diff(windows.partner[hits], prepend=-1) != 0
    openings = hits[is_new_partner | (np.diff(windows.day_number[hits], prepend=0) > policy.horizon_days)]
    openings = openings[np.lexsort((-windows.score[openings], windows.day_number[openings]))]
    months = windows.day_number[openings].astype("datetime64[D]").astype("datetime64[M]")
    used_before = np.cumsum(outcomes.weight[openings]) - outcomes.weight[openings]
    used_in_month = used_before - used_before[np.searchsorted(months, months)]
    return np.sort(openings[used_in_month < policy.monthly_investigations])
