"""Branch and bound for the best rule: only rules whose ceiling reaches the best target so far are summed."""

from typing import NamedTuple

import numpy as np

from btests.tuning.search.sample import Array, Cells, Sample, block_shape
from btests.tuning.selection import best_of
from btests.tuning.targets import MILLIONTHS, Target

# Ceilings are floats. This share of the largest term is added to them, far more than rounding can take away.
_PADDING = 1e-9


class Contenders(NamedTuple):
    rules: Array
    hits: Array
    sums: Array
    weights: Array


class Ceilings:
    """For each block, support and threshold, a value that the target exceeds for no loss period."""

    def __init__(self, sample: Sample, target: Target) -> None:
        self._sample, self._target = sample, target
        blocks, _, supports, thresholds = block_shape(sample.grid)
        self.ceilings = np.full((blocks, supports, thresholds), np.inf)
        # No loss period has a smaller weight, other than 0.
        self._least_weights = np.ones(self.ceilings.shape)
        # Where no removal has come since the last summing, the best target itself.
        self._known = np.full(self.ceilings.shape, -np.inf)

        sums = sample.windows.target_sum
        self._padding = _PADDING * float(max(sums.max(initial=0), -sums.min(initial=0)))
        self._lowest_sum = sums.min(axis=1).astype(float) - self._padding
        self._weight = sample.windows.target_weight.max(axis=1)
        # Targets are compared rounded, so one this far below another may still tie with it.
        self._margin = MILLIONTHS / 10**target.decimals + 2 * self._padding

    def best_rule(self) -> int | None:
        best = max(self._target.floor * MILLIONTHS, self._known.max())
        tops = self.ceilings.max(axis=(1, 2))
        found = [Contenders(*np.empty((len(Contenders._fields), 0), int))]
        for block in np.argsort(-tops):
            if tops[block] < best - self._margin:
                break
            best, contenders = self._sum_block(block, best)
            found.append(contenders)
        rules, hits, sums, weights = (np.concatenate(column) for column in zip(*found, strict=True))
        return best_of(self._sample.grid, rules, hits, sums, weights, self._target)

    def allow_for(self, removed: Cells) -> None:
        """Raise the ceilings by the most that losing these windows can lift a target.

        With sum S <= A * W before, and s and w removed, (S - s) / (W - w) <= A + (A * w - s) / (W - w).
        """
        supports, thresholds = removed.support.max() + 1, removed.threshold.max() + 1
        shape = (len(self.ceilings), supports, thresholds)
        places = np.ravel_multi_index(removed[1:], shape)
        lost_sums, lost_weights = (
            _running_sums(np.bincount(places, terms[removed.window], np.prod(shape)).reshape(shape))
            for terms in (self._lowest_sum, self._weight)
        )
        ceilings, weights, known = (
            array[:, :supports, :thresholds] for array in (self.ceilings, self._least_weights, self._known)
        )
        np.maximum(weights - lost_weights, 1, out=weights)
        ceilings += np.maximum(np.maximum(ceilings, 0) * lost_weights - lost_sums, 0) / weights
        known[lost_weights > 0] = -np.inf

    def _sum_block(self, block: int, best: float) -> tuple[float, Contenders]:
        """Sum the smallest box of a block that holds every ceiling near `best`, and lower its ceilings."""
        supports, thresholds = np.nonzero(self.ceilings[block] >= best - self._margin)
        corner = supports.min(), thresholds.min()
        box = (block, slice(corner[0], supports.max() + 1), slice(corner[1], thresholds.max() + 1))
        hits, sums, weights = self._box_totals(block, corner, self.ceilings[box].shape)

        is_known = weights > 0
        values = np.where(is_known, sums.astype(float) / np.maximum(weights, 1), -np.inf)
        self._known[box] = values.max(axis=0)
        self.ceilings[box] = self._known[box] + self._padding
        self._least_weights[box] = np.where(is_known, weights, weights.max()).min(axis=0)

        best = max(best, self._known[box].max())
        near = loss_period, support, threshold = np.nonzero(values >= best - self._margin)
        grid = self._sample.grid
        steps = (block, loss_period, corner[0] + support, corner[1] + threshold)
        rules = grid.first_rule + np.ravel_multi_index(steps, block_shape(grid))
        return best, Contenders(rules, hits[near], sums[near], weights[near])

    def _box_totals(self, block: int, corner: tuple[int, int], shape: tuple[int, ...]) -> list[Array]:
        """Hits, sums and weights, by loss period, support and threshold."""
        cells, windows = self._sample.cells_from(block, *corner), self._sample.windows
        # A window beyond the box's far edge meets the same rules of the box as one on that edge.
        places = np.ravel_multi_index(
            (cells.support - corner[0], cells.threshold - corner[1]), shape, mode="clip"
        )
        order = np.argsort(places)
        filled, starts = np.unique(places[order], return_index=True)

        def summed(terms: Array) -> Array:
            kind = np.result_type(terms, np.int64)
            totals = np.zeros((terms.shape[1], np.prod(shape)), kind)
            totals[:, filled] = np.add.reduceat(terms[cells.window[order]], starts, dtype=kind).T
            return _running_sums(totals.reshape(-1, *shape))

        hits = summed(windows.hits)
        weights = hits if windows.target_weight is windows.hits else summed(windows.target_weight)
        return [hits, summed(windows.target_sum), weights]


def _running_sums(cells: Array) -> Array:
    return cells[..., ::-1, ::-1].cumsum(-1).cumsum(-2)[..., ::-1, ::-1]
