"""The published strategy: forward selection and the stability checks, as rows for the store."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from math import prod
from typing import Any

from btests.messages.console import Progress
from btests.tuning.grid import Grid, grids_of
from btests.tuning.matrix import WarehouseMatrix
from btests.tuning.search.triggers import searched_triggers
from btests.tuning.selection import Matrix, Selected, forward_selection
from btests.tuning.stability import judge
from btests.tuning.targets import Target
from btests.warehouse.connection import Row, Warehouse


def published_triggers(warehouse: Warehouse, fit: Mapping[str, Any]) -> list[Row]:
    settings = fit["settings"]
    stored = warehouse.project.macro("tuning_plan", predictors=settings["predictors"])
    targets = {predictor["name"]: Target.of(predictor, settings) for predictor in stored}
    # Stepwise selection gives partners back, which only the search can do.
    is_stepwise = settings["selection"] == "stepwise"
    searched = {predictor["name"] for predictor in stored if predictor["is_searched"] or is_stepwise}
    grids = grids_of(stored)
    whole = [grid for grid in grids if grid.predictor not in searched]
    triggers = _matrix_triggers(warehouse, whole, grids[-1].rules.stop, targets) if whole else []
    for predictor in stored:
        if (name := predictor["name"]) in searched:
            triggers += searched_triggers(warehouse, fit, predictor | {"grid": predictor["whole_grid"]}, targets[name])
    return [rule | _figures(trigger, targets[trigger.predictor]) for trigger, rule in triggers]


def _matrix_triggers(
    warehouse: Warehouse, grids: Sequence[Grid], rule_count: int, targets: Mapping[str, Target]
) -> list[tuple[Selected, Row]]:
    with Progress(f"Selecting triggers from {sum(prod(grid.shape) for grid in grids):,} rules") as progress:
        matrix = WarehouseMatrix(warehouse, rule_count)

        def remove_partners(cells: Sequence[int]) -> Matrix:
            progress.advance()
            return matrix.remove_partners(cells)

        totals, selected = matrix.totals(), []
        for target in dict.fromkeys(targets.values()):
            alike = [grid for grid in grids if targets[grid.predictor] == target]
            selected += forward_selection(alike, totals, target, remove_partners)
        rule_numbers = [trigger.rule for trigger in selected]
        described = warehouse.rows(warehouse.project.macro("describe_rules", rule_numbers=rule_numbers))
    rules = {rule["rule_number"]: rule for rule in described}
    return [(trigger, rules[trigger.rule]) for trigger in selected]


def _figures(trigger: Selected, target: Target) -> Row:
    return {
        "selection_order": trigger.selection_order,
        "hits": trigger.train.hits,
        "avg_potential_loss": trigger.train.avg_potential_loss,
        "target_value": target.value(trigger.train),
        "neighbourhood_hits": trigger.neighbourhood.hits,
        "neighbourhood_avg_loss": trigger.neighbourhood.avg_potential_loss,
        "neighbourhood_target_value": target.value(trigger.neighbourhood),
        "test_hits": trigger.test.hits,
        "test_avg_loss": trigger.test.avg_potential_loss,
        "test_target_value": target.value(trigger.test),
        **asdict(judge(trigger, target)),
    }
