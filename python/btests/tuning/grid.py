"""Where a predictor's rules lie in the matrix, and which of them are near or stricter than one another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SHARED_AXES = ("period_days", "loss_period_days", "min_applications", "min_hits", "threshold")


@dataclass(frozen=True)
class Grid:
    """Rules are numbered along the axes (*variant, period, loss period, support, threshold), each ascending."""

    predictor: str
    first_rule: int
    shape: tuple[int, ...]
    unordered_axes: frozenset[int] = frozenset()

    @property
    def rules(self) -> slice:
        return slice(self.first_rule, self.first_rule + prod(self.shape))

    def neighbours(self, rule: int) -> list[int]:
        """The other rules at most one step away on every axis that has an order."""
        spans = [
            [step] if axis in self.unordered_axes else range(max(step - 1, 0), min(step + 2, size))
            for axis, (step, size) in enumerate(zip(self._steps(rule), self.shape, strict=True))
        ]
        return [other for other in self._rules_in(spans) if other != rule]

    def cells_hit_by(self, rule: int) -> list[int]:
        """The rule itself, and those that differ from it only by a larger support or a higher threshold."""
        *fixed, support, threshold = self._steps(rule)
        spans = [range(support, self.shape[-2]), range(threshold, self.shape[-1])]
        return self._rules_in([*([step] for step in fixed), *spans])

    def tie_winner(self, rules: NDArray[Any]) -> int:
        """Which is taken, of rules with equal targets and hits."""
        *variant, period, loss_period, support, threshold = np.unravel_index(rules - self.first_rule, self.shape)
        tie_order = (period, support, *variant, -threshold, loss_period)
        return int(rules[np.lexsort(tie_order[::-1])[0]])

    def rule_totals(self, cells: NDArray[Any]) -> NDArray[Any]:
        """From each cell's own figures, along the last axis, to each rule's: two running sums."""
        stacked = cells.reshape(*cells.shape[:-1], -1, *self.shape[-2:])[..., ::-1, ::-1]
        return stacked.cumsum(-1).cumsum(-2)[..., ::-1, ::-1].reshape(cells.shape)

    def _steps(self, rule: int) -> list[int]:
        return [int(step) for step in np.unravel_index(rule - self.first_rule, self.shape)]

    def _rules_in(self, spans: Sequence[Sequence[int]]) -> list[int]:
        offsets = np.ravel_multi_index(np.ix_(*spans), self.shape)
        return [self.first_rule + int(offset) for offset in offsets.ravel()]


def grids_of(predictors: Sequence[Mapping[str, Any]]) -> list[Grid]:
    """The layout of int_btests__rule_grid, for the predictors of the package's settings."""
    grids: list[Grid] = []
    for predictor in predictors:
        values = predictor["grid"]
        variant_axes = sorted(axis for axis in values if axis not in _SHARED_AXES)
        axes = [*variant_axes, *(axis for axis in _SHARED_AXES if axis in values)]
        grids.append(
            Grid(
                predictor["name"],
                first_rule=grids[-1].rules.stop if grids else 0,
                shape=tuple(len(values[axis]) for axis in axes),
                unordered_axes=frozenset(
                    number for number, axis in enumerate(axes) if isinstance(values[axis][0], str)
                ),
            )
        )
    return grids
