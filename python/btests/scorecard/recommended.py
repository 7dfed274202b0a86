"""The recommended strategy as parts of a stored run."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from btests.messages.console import Progress
from btests.scorecard.cutoff import Policy
from btests.scorecard.figures import ranking_figures, saving_figures
from btests.scorecard.model import Scale
from btests.scorecard.tuning import ACTIVE, Tuned, tune_scorecard
from btests.scorecard.windows import from_rows
from btests.warehouse.connection import Row, Warehouse

_MOST_WINDOWS = 80_000
_OUT_OF_REACH = 10**9
_REPLACED = {"is_active": False, "status": "inactive: the recommended strategy alerts by the scorecard"}


def recommended_parts(warehouse: Warehouse, settings: Mapping[str, Any], rules: Sequence[Row]) -> dict[str, list[Row]]:
    """`rules` are the published strategy's triggers. They stay listed, and raise no alerts."""
    with Progress("Fitting the scorecard"):
        plan = warehouse.project.macro("scorecard_plan", settings=settings)
        evidence = warehouse.rows(f"select * from {warehouse.relation('int_btests__scorecard_evidence')}")
        tuned = _tuned(warehouse, settings, evidence, plan["bounds"])
        counts = _counts(warehouse, settings, tuned)
    return {
        "triggers": [
            _trigger(tuned, counts["totals"][0], plan, settings),
            *(rule | _REPLACED if rule["is_active"] else rule for rule in rules),
        ],
        "scorecard_bins": _bins(tuned, evidence, plan["bounds"]),
        "scorecard_figures": [_figures(tuned, counts, name, settings) for name in ("train", "test") if tuned.card],
    }


def _tuned(
    warehouse: Warehouse, settings: Mapping[str, Any], evidence: Sequence[Row], bounds: Sequence[float]
) -> Tuned:
    information: dict[str, float] = defaultdict(float)
    for row in sorted(evidence, key=lambda row: row["bin"]):
        if row["predictor"] is None:
            information[row["feature"]] += row["information_value"] or 0
    sample = warehouse.query(warehouse.project.macro("scorecard_sample", most_windows=_MOST_WINDOWS))
    scale = Scale(*(settings[f"scorecard_{name}"] for name in ("base_score", "base_odds", "points_to_double")))
    policy = Policy(
        investigation_cost=settings["investigation_cost"],
        min_target=settings["min_target"],
        horizon_days=settings["saving_horizon_days"],
        monthly_investigations=settings["monthly_investigations"],
    )
    return tune_scorecard(*from_rows(*sample), information, np.array(bounds, np.float64), scale, policy)


def _counts(warehouse: Warehouse, settings: Mapping[str, Any], tuned: Tuned) -> dict[str, list[Row]]:
    """The reported figures are counted in the warehouse, on all windows and not on the sample."""
    card = asdict(tuned.card) if tuned.card else {"base_points": 0, "points": {}}
    cutoff = tuned.cutoff.score if tuned.cutoff else _OUT_OF_REACH
    queries = warehouse.project.macro("scorecard_figure_queries", **card, cutoff=cutoff, settings=settings)
    return {name: warehouse.rows(query) for name, query in queries.items()}


def _bins(tuned: Tuned, evidence: Sequence[Row], bounds: Sequence[float]) -> list[Row]:
    rows = {(row["feature"], row["predictor"], row["bin"]): dict(row) for row in evidence}
    for feature, points in tuned.card.points.items() if tuned.card else ():
        for number, value in enumerate(points, 1):
            empty = {"feature": feature, "predictor": None, "bin": number}
            rows.setdefault((feature, None, number), empty)["points"] = value
    for row in rows.values():
        row["lower_bound"], row["upper_bound"] = [*bounds, None][row["bin"] - 1 : row["bin"] + 1]
        status = tuned.feature_statuses.get(row["feature"], "left out: no fraud to learn from")
        row["status"] = status if row["predictor"] is None else f"part of {row['feature']}"
    base = [{"feature": "base", "bin": 1, "points": tuned.card.base_points}] if tuned.card else []
    return [*base, *rows.values()]


def _figures(tuned: Tuned, counts: Mapping[str, list[Row]], sample: str, settings: Mapping[str, Any]) -> Row:
    ranking, alerts = (
        [row for row in counts[name] if row["sample_name"] == sample] for name in ("ranking", "first_alerts")
    )
    return {
        "sample_name": sample,
        "is_held_out": sample == "test",
        "label_kind": ranking[0]["label_kind"] if ranking else None,
        **ranking_figures(ranking),
        **saving_figures([alert["potential_loss"] - settings["investigation_cost"] for alert in alerts]),
        **(asdict(tuned.placebo) if tuned.placebo and sample == "train" else {}),
    }


def _trigger(tuned: Tuned, figures: Row, plan: Mapping[str, Any], settings: Mapping[str, Any]) -> Row:
    days, support = plan["window_days"], plan["min_applications"]
    threshold, loss_period = tuned.cutoff and tuned.cutoff.score, days + settings["saving_horizon_days"]
    row = {
        "predictor": plan["name"],
        "selection_order": 1,
        "rule_id": f"{plan['name']}|p{days}|n{support}|t{str(threshold).lower()}|l{loss_period}",
        "period_days": days,
        "min_applications": support,
        "threshold": threshold,
        "loss_period_days": loss_period,
        "variant": 0,
        "is_stable": tuned.status == ACTIVE,
        "is_active": tuned.status == ACTIVE,
        "status": tuned.status,
    }
    # No earlier trigger removes partners, so its figures in selection are those as deployed.
    for prefix in ("", "test_"):
        row |= {prefix + name: figures.get(f"{prefix}deployed_{name}") for name in ("hits", "avg_loss", "target_value")}
    return figures | row | {"avg_potential_loss": row["avg_loss"]}
