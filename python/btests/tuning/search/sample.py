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
    """For each window and variant, the steps of the strictest threshold and support that it meets."""

    window: Array
    threshold: Array
    support: Array
    block: Array

    def take(self, which: Any) -> "Cells":
        return Cells(*(column[which] for column in self))


class Sample:
    """A block is the rules of one variant and period. Its cells lie together, the most extreme first."""

    def __init__(self, grid: Grid, windows: Windows, cells: Cells) -> None:
        self.grid, self.windows = grid, windows
        *blocks, loss_periods, supports, thresholds = grid.shape
        self.rule_shape = (prod(blocks), loss_periods, supports, thresholds)
        # How many windows meet each threshold and support in each block, before any removal.
        self.sizes = running_sums(cells, (thresholds, supports, prod(blocks)))

        self._stride = len(windows.partner) + 1
        ranks = cells.block.astype(np.int64) * self._stride + self.sizes[cells[1:]]
        order = np.argsort(ranks)
        self.cells, self._ranks = cells.take(order), ranks[order]
        self.is_left = np.ones(len(order), bool)

        partners = windows.partner[self.cells.window]
        self._by_partner = np.argsort(partners)
        self._partner_starts = np.r_[0, np.bincount(partners).cumsum()]

    def span(self, threshold: Any, support: Any, block: Any) -> tuple[Any, Any]:
        """The first row, and the one after the last, of `cells` that can meet these steps.

        Whatever meets a cell meets all that the cell meets, so no cell of a larger size can.
        """
        first = block * self._stride
        last = first + self.sizes[threshold, support, block]
        return np.searchsorted(self._ranks, first), np.searchsorted(self._ranks, last, side="right")

    def cells_meeting(self, threshold: int, support: int, block: int, *, deployed: bool = False) -> Cells:
        """`deployed` counts the removed partners too."""
        rows = slice(*self.span(threshold, support, block))
        cells = self.cells.take(rows)
        is_met = (cells.threshold >= threshold) & (cells.support >= support)
        return cells.take(np.flatnonzero(is_met if deployed else is_met & self.is_left[rows]))

    def windows_hit(self, rule: int, *, deployed: bool = False) -> Array:
        block, loss_period, support, threshold = self.steps(rule)
        met = self.cells_meeting(threshold, support, block, deployed=deployed).window
        return np.asarray(met[self.windows.hits[met, loss_period]])

    def totals(self, rules: Sequence[int], *, deployed: bool = False) -> Totals:
        """Added over the rules, so an observation counts once for each that hits it."""
        steps = np.array(np.unravel_index(np.array(rules, int) - self.grid.first_rule, self.rule_shape))
        totals = [0] * len(Totals._fields)
        for block in np.unique(steps[0]):
            loss_periods, supports, thresholds = steps[1:, steps[0] == block, None]
            cells = self.cells_meeting(thresholds.min(), supports.min(), block, deployed=deployed)
            is_met = (cells.threshold >= thresholds) & (cells.support >= supports)
            for number, name in enumerate(Totals._fields):
                terms = getattr(self.windows, name)[cells.window, loss_periods]
                totals[number] += sum((terms * is_met).sum(axis=1).tolist())
        return Totals(*totals)

    def remove_partners(self, rule: int) -> Cells:
        """Remove the partners that a rule hits, and return all their cells."""
        return self.set_left(np.unique(self.windows.partner[self.windows_hit(rule)]), is_left=False)

    def set_left(self, partners: Array, *, is_left: bool) -> Cells:
        """Remove some partners or put them back, and return all their cells."""
        rows = self._by_partner[ranges(self._partner_starts[partners], self._partner_starts[partners + 1])]
        self.is_left[rows] = is_left
        return self.cells.take(rows)

    def steps(self, rule: int) -> list[int]:
        """A rule's block, loss period, support and threshold."""
        return [int(step) for step in np.unravel_index(rule - self.grid.first_rule, self.rule_shape)]


def ranges(starts: Array, stops: Array) -> Array:
    """The numbers from each start up to its stop, one range after another."""
    lengths = stops - starts
    return np.asarray(np.arange(lengths.sum()) + np.repeat(stops - lengths.cumsum(), lengths))


def running_sums(cells: Cells, shape: tuple[int, ...], terms: Array | None = None) -> Array:
    """By threshold, support and block, the count of the cells that meet them, or the sum of their terms."""
    return accumulate(np.bincount(np.ravel_multi_index(cells[1:], shape), terms, prod(shape)).reshape(shape))


def accumulate(totals: Array) -> Array:
    """Add to each threshold and support, the first two axes, all stricter ones. `cumsum` is slower."""
    for axes in (totals, totals.swapaxes(0, 1)):
        for step in range(len(axes) - 1, 0, -1):
            axes[step - 1] += axes[step]
    return totals
