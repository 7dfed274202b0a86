"""The published forward selection. It knows no database: removing partners is left to a function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from btests.tuning.grid import Grid
from btests.tuning.targets import Target, Totals, rounded_quotient

TRAIN, TEST = 0, 1

# Integers, indexed by sample, field of Totals and rule number.
Matrix = NDArray[Any]

# Removes, from each predictor's two samples, the partners still there that have an observation in any of the given
# cells. Returns all that those partners had put in each cell.
RemovePartners = Callable[[Sequence[int]], Matrix]


@dataclass(frozen=True)
class Selected:
    """A trigger. `train`, `neighbourhood` and `test` leave out the partners that earlier triggers removed."""

    predictor: str
    rule: int
    selection_order: int
    train: Totals
    neighbourhood: Totals
    test: Totals
    deployed_train: Totals
    deployed_test: Totals


def forward_selection(
    grids: Sequence[Grid], matrix: Matrix, target: Target, remove_partners: RemovePartners
) -> list[Selected]:
    """Each predictor is selected on its own; they only keep step, so that one query serves them all."""
    remaining, selected, order = matrix.copy(), [], 1
    while picks := [(grid, rule) for grid in grids if (rule := best_rule(grid, remaining, target)) is not None]:
        selected += [
            Selected(
                grid.predictor,
                rule,
                order,
                train=totals_of(remaining[TRAIN], [rule]),
                neighbourhood=totals_of(remaining[TRAIN], grid.neighbours(rule)),
                test=totals_of(remaining[TEST], [rule]),
                deployed_train=totals_of(matrix[TRAIN], [rule]),
                deployed_test=totals_of(matrix[TEST], [rule]),
            )
            for grid, rule in picks
        ]
        removed = remove_partners([cell for grid, rule in picks for cell in grid.cells_hit_by(rule)])
        for grid, rule in picks:
            remaining[..., grid.rules] -= grid.rule_totals(removed[..., grid.rules])
            if totals_of(remaining[TRAIN], [rule]).hits:
                raise MatrixChangedError
        grids, order = [grid for grid, _ in picks], order + 1
    return sorted(selected, key=lambda trigger: (trigger.predictor, trigger.selection_order))


class MatrixChangedError(Exception):
    """A rule still has hits after its partners were removed: the cells are no longer those of the matrix."""


def best_rule(grid: Grid, matrix: Matrix, target: Target) -> int | None:
    hits, _, sums, weights = matrix[TRAIN, :, grid.rules]
    known = np.flatnonzero(weights)
    return best_of(grid, grid.first_rule + known, hits[known], sums[known], weights[known], target)


def best_of(grid: Grid, rules: NDArray[Any], hits: Matrix, sums: Matrix, weights: Matrix, target: Target) -> int | None:
    """The rule to take next, of some whose target is known; none if no target is above the floor."""
    if not rules.size:
        return None
    values = rounded_quotient(sums, weights, target.decimals)
    best = np.flatnonzero(values == values.max())
    best = best[hits[best] == hits[best].max()]
    passes = target.passes(Totals(0, 0, int(sums[best[0]]), int(weights[best[0]])))
    return grid.tie_winner(rules[best]) if passes else None


def totals_of(sample: Matrix, rules: Sequence[int]) -> Totals:
    return Totals(*(sum(field) for field in sample[:, rules].tolist()))
