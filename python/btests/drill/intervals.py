"""Estimates with their 95% intervals. Each is none where there is nothing to estimate from."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Estimate = dict[str, float] | None
Sums = NDArray[np.float64]

_TAILS = (0.025, 0.975)
_RESAMPLES = 1000


def _estimate(value: float, low: float, high: float) -> Estimate:
    bounds = {"low": low, "high": high} if not np.isnan([low, high]).any() else {}
    return {name: round(float(number), 4) for name, number in ({"value": value} | bounds).items()}


def share(hits: int, trials: int, together: int = 1) -> Estimate:
    """Clopper and Pearson's. Trials that stand or fall `together` count as one."""
    if not trials:
        return None
    yes, no = hits / together, (trials - hits) / together
    low = stats.beta.ppf(_TAILS[0], yes, no + 1) if yes else 0
    return _estimate(hits / trials, low, stats.beta.ppf(_TAILS[1], yes + 1, no) if no else 1)


def rate(events: int, exposure: float) -> Estimate:
    """Of a Poisson count."""
    if not exposure:
        return None
    low = stats.gamma.ppf(_TAILS[0], events) if events else 0
    return _estimate(events / exposure, low / exposure, stats.gamma.ppf(_TAILS[1], events + 1) / exposure)


def median(values: Sequence[float]) -> Estimate:
    """Under six values give no interval."""
    if not values:
        return None
    return _estimate(float(np.median(values)), *stats.quantile_test(values).confidence_interval())


def of_sums(rows: Sums, unseen: Sums, statistic: Callable[..., Sums], seed: int) -> Estimate:
    """For a statistic of the columns' sums, by Rubin's Bayesian bootstrap of the rows.

    The `unseen` rows count a half in the interval, as in Jeffreys' prior, so that few rows cannot give a certainty.
    """
    rng, both = np.random.default_rng(seed), np.vstack([rows, unseen])
    counts = np.repeat([1, 0.5], [len(rows), len(unseen)])
    sums = [rows.sum(axis=0), *(rng.gamma(counts) @ both for _ in range(_RESAMPLES))]
    with np.errstate(divide="ignore", invalid="ignore"):
        value, *resampled = statistic(*np.transpose(sums))
    low, high = np.quantile(resampled, _TAILS)
    return None if np.isnan(value) else _estimate(value, min(low, value), max(high, value))
