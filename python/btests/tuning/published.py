"""The published strategy: forward selection and the stability checks, as rows for the store."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from btests.console import Progress
from btests.tuning.grid import grids_of
from btests.tuning.matrix import WarehouseMatrix
from btests.tuning.selection import Matrix, Selected, forward_selection
from btests.tuning.stability import judge
from btests.tuning.targets import Target
from btests.warehouse import Row, Warehouse


def published_triggers(warehouse: Warehouse, settings: Mapping[str, Any]) -> list[Row]:
    grids = grids_of(settings["predictors"])
    target = Target(settings["target"], settings["min_target"])
    rule_count = grids[-1].rules.stop
    with Progress(f"Selecting triggers from {rule_count:,} rules") as progress:
        matrix = WarehouseMatrix(warehouse, rule_count)

        def remove_partners(cells: Sequence[int]) -> Matrix:
            progress.advance()
            return matrix.remove_partners(cells)

        selected = forward_selection(grids, matrix.totals(), target, remove_partners)
        rule_numbers = [trigger.rule for trigger in selected]
        described = warehouse.rows(
            warehouse.project.macro("describe_rules", rule_numbers=rule_numbers, settings=settings)
        )
    rules = {rule["rule_number"]: rule for rule in described}
    return [rules[trigger.rule] | _figures(trigger, target) for trigger in selected]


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
