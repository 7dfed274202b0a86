"""The rules that could ever be taken, and their exact totals on the partners that are left."""

from collections.abc import Callable, Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from btests.tuning.search.sample import Array, Sample, accumulate, ranges

# Array elements to handle at a time. Summing is several times faster while they fit the processor's cache.
_BATCH = 400_000


class Summed(NamedTuple):
    """Some candidates, with a row of each total and a column for each loss period."""

    numbers: Array
    hits: Array
    sums: Array
    weights: Array


class Candidates:
    """A candidate is a threshold, support and block: one rule for each loss period.

    Left out are those that meet no window, or the same ones as the next higher threshold or the next smaller
    support. They tie with that rule whichever partners are removed, and lose the tie.
    """

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        sizes = sample.sizes
        can_win = sizes > 0
        can_win[:-1] &= sizes[:-1] > sizes[1:]
        can_win[:, 1:] &= sizes[:, 1:] < sizes[:, :-1]
        self.places = np.flatnonzero(can_win)
        self._steps = self._thresholds, self._supports, self._blocks = np.nonzero(can_win)
        self._starts, self._stops = sample.span(*self._steps)

        # The array elements that each way of summing handles.
        loss_periods = sample.rule_shape[1]
        self._cost_alone = self._stops - self._starts + (sizes[can_win] + 1) * loss_periods
        self._cost_of_block = (sizes[0, 0] + sizes[..., 0].size) * loss_periods

    def rules(self, numbers: Array, loss_periods: Array) -> Array:
        steps = (self._blocks[numbers], loss_periods, self._supports[numbers], self._thresholds[numbers])
        return np.asarray(self._sample.grid.first_rule + np.ravel_multi_index(steps, self._sample.rule_shape))

    def summed(self, numbers: Array) -> Iterator[Summed]:
        """These candidates, and the rest of a block where all of it costs less than these one by one."""
        blocks, costs = self._blocks[numbers], self._cost_alone[numbers]
        is_whole = np.bincount(blocks, costs, len(self._cost_of_block)) > self._cost_of_block
        for block in np.flatnonzero(is_whole).tolist():
            yield self._whole_block(block)
        alone = ~is_whole[blocks]
        batch_ends = np.flatnonzero(np.diff(costs[alone].cumsum() // _BATCH)) + 1
        for batch in np.split(numbers[alone], batch_ends):
            yield self._one_by_one(batch)

    def _whole_block(self, block: int) -> Summed:
        cells, numbers = self._sample.cells_meeting(0, 0, block), np.flatnonzero(self._blocks == block)
        shape = self._sample.sizes.shape[:2]
        places = np.ravel_multi_index((cells.threshold, cells.support), shape)
        order = np.argsort(places)
        rows, places = cells.window[order], places[order]
        steps = self._thresholds[numbers], self._supports[numbers]
        return self._totals(
            numbers,
            lambda terms: accumulate(_grouped(terms, rows, places, prod(shape)).reshape(*shape, -1))[steps],
        )

    def _one_by_one(self, numbers: Array) -> Summed:
        cells, starts, stops = self._sample.cells, self._starts[numbers], self._stops[numbers]
        rows, lengths = ranges(starts, stops), stops - starts
        met = np.flatnonzero(
            (cells.threshold[rows] >= np.repeat(self._thresholds[numbers], lengths))
            & (cells.support[rows] >= np.repeat(self._supports[numbers], lengths))
            & self._sample.is_left[rows]
        )
        groups = np.searchsorted(lengths.cumsum(), met, side="right")
        windows = cells.window[rows[met]]
        return self._totals(numbers, lambda terms: _grouped(terms, windows, groups, len(numbers)))

    def _totals(self, numbers: Array, total_of: Callable[[Array], Array]) -> Summed:
        windows = self._sample.windows
        hits = total_of(windows.hits)
        weights = hits if windows.target_weight is windows.hits else total_of(windows.target_weight)
        return Summed(numbers, hits, total_of(windows.target_sum), weights)


def _grouped(terms: Array, rows: Array, groups: Array, group_count: int) -> Array:
    """Some rows of `terms`, added up in their groups, which ascend."""
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    totals = np.zeros((group_count, terms.shape[1]), np.result_type(terms, np.int64))
    totals[groups[starts]] = np.add.reduceat(terms.take(rows, axis=0), starts, dtype=totals.dtype)
    return totals
