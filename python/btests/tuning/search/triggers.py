"""One searched predictor's triggers, described as the warehouse describes those of the stored matrix."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from btests.messages.console import Progress
from btests.tuning.grid import grids_of
from btests.tuning.search.reading import read_samples
from btests.tuning.search.sample import Sample
from btests.tuning.search.selection import searched_selection
from btests.tuning.search.stepwise import stepwise_rules
from btests.tuning.selection import Selected
from btests.tuning.targets import Target, Totals, rounded_quotient
from btests.warehouse.connection import Row, Warehouse


def searched_triggers(
    warehouse: Warehouse, fit: Mapping[str, Any], predictor: Mapping[str, Any], target: Target
) -> list[tuple[Selected, Row]]:
    (grid,), axes = grids_of([predictor]), predictor["grid"]
    variants, supports = predictor["variants"], predictor["supports"]
    with Progress(f"Reading the windows of {grid.predictor}"):
        numbers = [variant["variant"] for variant in variants]
        train, test = read_samples(warehouse, fit, predictor, grid, numbers, supports)

    selected, rules, figures = [], [], []
    with Progress(f"Searching {grid.rules.stop:,} rules of {grid.predictor}") as progress:
        chosen = stepwise_rules(train, target) if fit["settings"]["selection"] == "stepwise" else None
        for trigger in searched_selection(train, test, target, chosen):
            block, loss_period, support, threshold = train.steps(trigger.rule)
            variant, period = divmod(block, len(axes["period_days"]))
            selected.append(trigger)
            rules.append(
                variants[variant]
                | {
                    "predictor": grid.predictor,
                    "period_days": axes["period_days"][period],
                    "min_support": supports[support],
                    "threshold": axes["threshold"][threshold],
                    "loss_period_days": axes["loss_period_days"][loss_period],
                }
            )
            on_train, on_test = (
                _deployed_figures(sample, trigger.rule, totals, period, supports[support], target)
                for sample, totals in ((train, trigger.deployed_train), (test, trigger.deployed_test))
            )
            figures.append(on_train | {f"test_{name}": value for name, value in on_test.items()})
            progress.advance()

    named = {_key(row): row for row in warehouse.rows(warehouse.project.macro("name_rules", rules=rules))}
    return [(trigger, named[_key(rule)] | own) for trigger, rule, own in zip(selected, rules, figures, strict=True)]


def _key(rule: Row) -> tuple[Any, ...]:
    return tuple(rule[name] for name in ("variant", "period_days", "min_support", "threshold", "loss_period_days"))


def _deployed_figures(
    sample: Sample, rule: int, totals: Totals, period_step: int, min_support: int, target: Target
) -> Row:
    """The columns of the macro rule_figures, for a rule whose observations the warehouse lacks."""
    windows, loss_period = sample.windows, sample.steps(rule)[1]
    counted = np.flatnonzero((windows.period_step == period_step) & (windows.applications >= min_support))
    counted = counted[windows.hits[counted, loss_period]]
    hit = sample.windows_hit(rule, deployed=True)

    partners, partner_of_hit = np.unique(windows.partner[hit], return_inverse=True)
    losses = np.zeros(len(partners), windows.potential_loss.dtype)
    np.add.at(losses, partner_of_hit, windows.potential_loss[hit, loss_period])
    loss_making = int((rounded_quotient(losses, 1, 2) > 0).sum())
    partners_counted = len(np.unique(windows.partner[counted]))
    applications_hit, applications_counted = (int(windows.applications[rows].sum()) for rows in (hit, counted))
    return {
        "deployed_hits": totals.hits,
        "deployed_avg_loss": totals.avg_potential_loss,
        "deployed_target_value": target.value(totals),
        "windows_counted": len(counted),
        "partners_counted": partners_counted,
        "applications_counted": applications_counted,
        "partners_hit": len(partners),
        "applications_hit": applications_hit,
        "partner_hit_rate": _ratio(len(partners), partners_counted),
        "application_hit_rate": _ratio(applications_hit, applications_counted),
        "loss_making_partners": loss_making,
        "loss_making_share": _ratio(loss_making, len(partners)),
        "profitable_partners": len(partners) - loss_making,
        "profitable_share": _ratio(len(partners) - loss_making, len(partners)),
    }


def _ratio(part: int, whole: int) -> float | None:
    return part / whole if whole else None
