"""The score from which a window raises an alert."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from btests.scorecard.windows import Integers, Outcomes, Windows

# The very best cut-off sits just under the weakest fraudster of `train`, and would miss the next one.
_SHARE_OF_BEST = 0.75
# With two or three fraudsters to learn from, the score of a single honest partner must not set the cut-off.
_ALWAYS_ALLOWED_IN_VAIN = 3


@dataclass(frozen=True)
class Policy:
    investigation_cost: float
    min_target: float
    horizon_days: int
    monthly_investigations: int | None


@dataclass(frozen=True)
class Cutoff:
    score: int
    net_saving: float


def choose_cutoff(
    windows: Windows, outcomes: Outcomes, scores: Integers, base_points: int, policy: Policy
) -> Cutoff | None:
    """The lowest acceptable cut-off that keeps most of the best net saving. None if none saves anything."""
    acceptable = list(_acceptable(windows, outcomes, scores, base_points, policy))
    best = max((cutoff.net_saving for cutoff in acceptable), default=0)
    near_best = [cutoff for cutoff in acceptable if cutoff.net_saving >= _SHARE_OF_BEST * best]
    return near_best[-1] if best > 0 else None


def _acceptable(
    windows: Windows, outcomes: Outcomes, scores: Integers, base_points: int, policy: Policy
) -> Iterator[Cutoff]:
    """From the highest down, until more than one partner is alerted in vain for every two that ran up a loss.

    That limit is what keeps a lender with little fraud quiet, even when an investigation costs nothing.
    """
    losses = np.flatnonzero(outcomes.is_loss)
    most_in_vain = max(_ALWAYS_ALLOWED_IN_VAIN, np.ceil(outcomes.weight[_firsts(windows, losses)].sum() / 2))
    by_score = np.argsort(-scores)
    descending = -scores[by_score]
    for score in _candidates(windows, scores, base_points):
        hits = np.sort(by_score[: np.searchsorted(descending, -score, side="right")])
        firsts = _firsts(windows, within_budget(windows, outcomes, scores, hits, policy))
        weight, is_justified = outcomes.weight[firsts], outcomes.is_justified[firsts]
        if weight @ (1 - is_justified) > most_in_vain:
            return
        excess = outcomes.target_sum[hits] - policy.min_target * outcomes.target_weight[hits]
        if is_justified.any() and outcomes.weight[hits] @ excess > 0:
            yield Cutoff(score, float(weight @ (outcomes.potential_loss[firsts] - policy.investigation_cost)))


def _candidates(windows: Windows, scores: Integers, base_points: int) -> list[int]:
    """Halfway between each two partners' highest scores. A window without points has no reason to give."""
    starts = np.flatnonzero(np.diff(windows.partner, prepend=-1))
    highest = np.unique(np.append(np.maximum.reduceat(scores, starts), base_points))
    return [int(score) for score in (highest[1:] + highest[:-1] + 1)[::-1] // 2]


def _firsts(windows: Windows, rows: Integers) -> Integers:
    """Each partner's earliest of some rows, which are in order."""
    return rows[np.flatnonzero(np.diff(windows.partner[rows], prepend=-1))]


def within_budget(windows: Windows, outcomes: Outcomes, scores: Integers, hits: Integers, policy: Policy) -> Integers:
    """The hits that become alerts, as the macro of the same name decides."""
    if not policy.monthly_investigations:
        return hits
    is_new_partner = np.diff(windows.partner[hits], prepend=-1) != 0
    openings = hits[is_new_partner | (np.diff(windows.day_number[hits], prepend=0) > policy.horizon_days)]
    openings = openings[np.lexsort((-scores[openings], windows.day_number[openings]))]
    months = windows.day_number[openings].astype("datetime64[D]").astype("datetime64[M]")
    used_before = np.cumsum(outcomes.weight[openings]) - outcomes.weight[openings]
    used_in_month = used_before - used_before[np.searchsorted(months, months)]
    return np.sort(openings[used_in_month < policy.monthly_investigations])
