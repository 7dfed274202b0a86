"""How much saving tuning finds when no score has anything to do with the outcomes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from btests.scorecard.windows import Integers, Outcomes, Windows

_RUNS = 99
_SIZE_CLASSES = 4


@dataclass(frozen=True)
class Placebo:
    placebo_runs: int
    placebo_mean_saving: float
    placebo_high_saving: float
    placebo_p_value: float


def placebo_check(windows: Windows, outcomes: Outcomes, tuned_saving: Callable[[Outcomes], float]) -> Placebo:
    rng = np.random.default_rng(0)
    savings = np.array([tuned_saving(outcomes.taken_from(donors(windows, rng))) for _ in range(_RUNS)])
    return Placebo(
        placebo_runs=_RUNS,
        placebo_mean_saving=round(float(savings.mean()), 2),
        placebo_high_saving=round(float(np.quantile(savings, 0.95)), 2),
        placebo_p_value=(1 + int((savings >= tuned_saving(outcomes)).sum())) / (1 + _RUNS),
    )


def donors(windows: Windows, rng: np.random.Generator) -> Integers:
    """For each window, the one whose outcome it takes: the same day's, of the next partner in a random ring.

    The ring is sorted by class of size and stays the same on all days, so that seasons, the size of losses
    and their runs within one partner survive the shuffle.
    """
    sizes = np.bincount(windows.partner, windows.applications) / np.bincount(windows.partner)
    size_class = np.argsort(np.argsort(sizes, kind="stable")) * _SIZE_CLASSES // len(sizes)
    place = size_class * len(sizes) + rng.permutation(len(sizes))
    ring = np.argsort(windows.day_number * _SIZE_CLASSES * len(sizes) + place[windows.partner])
    days, following = windows.day_number[ring], np.arange(1, len(ring) + 1)
    is_last = np.append(days[1:] != days[:-1], True)
    following[is_last] = np.searchsorted(days, days[is_last])
    taken = np.empty_like(ring)
    taken[ring] = ring[following]
    return taken
