"""Branch and bound: only candidates whose ceiling reaches the best known target are summed."""

import numpy as np

from btests.tuning.search.candidates import Candidates, Summed
from btests.tuning.search.sample import Array, Cells, Sample, running_sums
from btests.tuning.selection import best_of
from btests.tuning.targets import MILLIONTHS, Target

# Ceilings are floats. This share of the largest term is added to them, far more than rounding can take away.
_PADDING = 1e-9


class Ceilings:
    """For each candidate, a value in millionths that its target exceeds for no loss period."""

    def __init__(self, sample: Sample, target: Target) -> None:
        self._sample, self._target = sample, target
        self.candidates = Candidates(sample)
        count = len(self.candidates.places)
        self.ceilings = np.full(count, np.inf)
        # No loss period has a smaller weight, other than 0.
        self._least_weights = np.ones(count)
        # Where no removal has come since the last summing, the best target itself.
        self._known = np.full(count, -np.inf)

        sums = sample.windows.target_sum
        self._padding = _PADDING * float(max(sums.max(initial=0), -sums.min(initial=0)))
        self._lowest_sums = sums.min(axis=1).astype(float) - self._padding
        self._weights = sample.windows.target_weight.max(axis=1)
        # Targets are compared rounded, so one this far below another may still tie with it.
        self._margin = MILLIONTHS / 10**target.decimals + 2 * self._padding

    def best_rule(self) -> int | None:
        best, contenders = self._known.max(initial=self._target.floor * MILLIONTHS), []
        for summed in self.candidates.summed(np.flatnonzero(self.ceilings >= best - self._margin)):
            values = self._reset(summed)
            best = values.max(initial=best)
            near = rows, loss_periods = np.nonzero(values >= best - self._margin)
            rules = self.candidates.rules(summed.numbers[rows], loss_periods)
            contenders.append((rules, summed.hits[near], summed.sums[near], summed.weights[near]))
        rules, hits, sums, weights = (np.concatenate(column) for column in zip(*contenders, strict=True))
        return best_of(self._sample.grid, rules, hits, sums, weights, self._target)

    def allow_for(self, removed: Cells) -> None:
        """Raise the ceilings by the most that losing these windows can lift a target.

        With sum S <= C * W before, and s and w removed, (S - s) / (W - w) <= C + (C * w - s) / (W - w).
        """
        shape = (int(removed.threshold.max()) + 1, *self._sample.sizes.shape[1:])
        places = self.candidates.places[: np.searchsorted(self.candidates.places, np.prod(shape))]
        lost_weights = running_sums(removed, shape, self._weights[removed.window]).take(places)
        touched = np.flatnonzero(lost_weights)
        lost_weights = lost_weights[touched]
        lost_sums = running_sums(removed, shape, self._lowest_sums[removed.window]).take(places[touched])

        ceilings, weights = self.ceilings[touched], np.maximum(self._least_weights[touched] - lost_weights, 1)
        lifts = np.maximum(np.maximum(ceilings, 0) * lost_weights - lost_sums, 0) / weights
        self.ceilings[touched], self._least_weights[touched] = ceilings + lifts, weights
        self._known[touched] = -np.inf

    def forget(self, returned: Cells) -> None:
        """Candidates that meet windows which were put back have no ceiling until they are summed again."""
        touched = np.flatnonzero(running_sums(returned, self._sample.sizes.shape).take(self.candidates.places))
        self.ceilings[touched], self._known[touched] = np.inf, -np.inf

    def _reset(self, summed: Summed) -> Array:
        """Lower some ceilings to the truth, and return the targets."""
        numbers, _, sums, weights = summed
        is_known = weights > 0
        values = np.where(is_known, sums.astype(float) / np.maximum(weights, 1), -np.inf)
        self._known[numbers] = values.max(axis=1)
        self.ceilings[numbers] = self._known[numbers] + self._padding
        self._least_weights[numbers] = np.where(is_known, weights, np.inf).min(axis=1)
        return values
