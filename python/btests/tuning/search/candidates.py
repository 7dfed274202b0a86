"""The rules that could ever be taken, and their exact totals on the partners that are left."""

from collections.abc import Callable, Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from btests.tuning.search.sample import Array, Sample, accumulate, ranges

# Array elements to handle at a time. Summing is several times faster while they fit the processor's cache.
_BATCH = 200_000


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

        self._sizes = sizes[can_win]
        self._by_block = np.split(np.argsort(self._blocks), np.bincount(self._blocks).cumsum())

    def rules(self, numbers: Array, loss_periods: Array) -> Array:
        steps = (self._blocks[numbers], loss_periods, self._supports[numbers], self._thresholds[numbers])
        return np.asarray(self._sample.grid.first_rule + np.ravel_multi_index(steps, self._sample.rule_shape))

    def summed(self, numbers: Array) -> Iterator[Summed]:
        """Each block's share of these candidates is summed in the way that handles fewer array elements."""
        block_count, loss_periods, supports, thresholds = self._sample.rule_shape
        blocks, spans = self._blocks[numbers], self._stops[numbers] - self._starts[numbers]
        costs = spans + (self._sizes[numbers] + 1) * loss_periods
        longest = np.zeros(block_count, int)
        np.maximum.at(longest, blocks, spans)
        is_together = (
            np.bincount(blocks, costs, block_count) > (longest + supports * thresholds) * loss_periods
        )
        for block in np.flatnonzero(is_together):
            yield self._together(block, longest[block])
        alone = ~is_together[blocks]
        batch_ends = np.flatnonzero(np.diff(costs[alone].cumsum() // _BATCH)) + 1
        for batch in np.split(numbers[alone], batch_ends):
            yield self._one_by_one(batch)

    def _together(self, block: int, span: int) -> Summed:
        """By running sums, all candidates that only the block's first `span` cells can meet."""
        numbers = self._by_block[block]
        start = self._starts[numbers[0]]
        numbers = numbers[self._stops[numbers] <= start + span]
        cells = self._sample.cells.take(start + np.flatnonzero(self._sample.is_left[start : start + span]))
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
