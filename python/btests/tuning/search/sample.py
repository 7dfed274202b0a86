"""One predictor's windows in one sample, from which any rule's totals are summed when they are needed."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from btests.tuning.grid import Grid
from btests.tuning.targets import Totals

Array = NDArray[Any]


@dataclass(frozen=True)
class Windows:
    """A row for each partner-window. The fields of Totals have a column for each loss period.

    They are 0 where that makes no observation, and a `target_sum` is 0 where its weight is.
    """

    partner: Array
    period_step: Array
    applications: Array
    hits: Array
    potential_loss: Array
    target_sum: Array
    target_weight: Array


class Cells(NamedTuple):
    """For each window and variant, the steps of the strictest support and threshold that it meets."""

    window: Array
    block: Array
    support: Array
    threshold: Array

    def take(self, which: Any) -> "Cells":
        return Cells(*(column[which] for column in self))


def block_shape(grid: Grid) -> tuple[int, int, int, int]:
    """Blocks, loss periods, supports and thresholds. A block is the rules of one variant and period."""
    *blocks, loss_periods, supports, thresholds = grid.shape
    return prod(blocks), loss_periods, supports, thresholds


class Sample:
    def __init__(self, grid: Grid, windows: Windows, cells: Cells) -> None:
        self.grid, self.windows = grid, windows
        self._shape = blocks, _, supports, thresholds = block_shape(grid)
        place = np.ravel_multi_index(cells[1:], (blocks, supports, thresholds))
        self._cells = cells.take(np.argsort(place))
        self._block_starts = np.searchsorted(self._cells.block, np.arange(blocks + 1))
        partners = windows.partner[self._cells.window]
        self._by_partner = np.argsort(partners)
        self._partner_starts = np.r_[0, np.bincount(partners).cumsum()]
        self._is_left = np.ones(len(partners), bool)

    def cells_from(self, block: int, support: int, threshold: int, *, deployed: bool = False) -> Cells:
        """The cells that meet these steps. `deployed` counts the removed partners too."""
        rows = slice(*self._block_starts[block : block + 2])
        cells = self._cells.take(rows)
        is_met = (cells.support >= support) & (cells.threshold >= threshold)
        return cells.take(np.flatnonzero(is_met if deployed else is_met & self._is_left[rows]))

    def windows_hit(self, rule: int, *, deployed: bool = False) -> Array:
        block, loss_period, support, threshold = self.steps(rule)
        met = self.cells_from(block, support, threshold, deployed=deployed).window
        return np.asarray(met[self.windows.hits[met, loss_period]])

    def totals(self, rules: Sequence[int], *, deployed: bool = False) -> Totals:
        """Added over the rules, so an observation counts once for each that hits it."""
        steps = np.array(np.unravel_index(np.array(rules, int) - self.grid.first_rule, self._shape))
        totals = [0] * len(Totals._fields)
        for block in np.unique(steps[0]):
            loss_periods, supports, thresholds = steps[1:, steps[0] == block]
            cells = self.cells_from(block, supports.min(), thresholds.min(), deployed=deployed)
            is_met = (cells.support >= supports[:, None]) & (cells.threshold >= thresholds[:, None])
            for number, name in enumerate(Totals._fields):
                terms = getattr(self.windows, name)[cells.window, loss_periods[:, None]]
                totals[number] += sum((terms * is_met).sum(axis=1).tolist())
        return Totals(*totals)

    def remove_partners(self, rule: int) -> Cells:
        """Remove the partners that a rule hits, and return all their cells."""
        starts = self._partner_starts
        partners = np.unique(self.windows.partner[self.windows_hit(rule)])
        spans = [self._by_partner[starts[partner] : starts[partner + 1]] for partner in partners]
        rows = np.concatenate([np.empty(0, int), *spans])
        self._is_left[rows] = False
        return self._cells.take(rows)

    def steps(self, rule: int) -> list[int]:
        """A rule's block, loss period, support and threshold."""
        return [int(step) for step in np.unravel_index(rule - self.grid.first_rule, self._shape)]
