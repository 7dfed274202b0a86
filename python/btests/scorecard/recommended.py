"""The recommended strategy as parts of a stored run."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from btests.messages.console import Progress
from btests.scorecard.cutoff import Limits, Policy
from btests.scorecard.figures import ranking_figures, saving_figures
from btests.scorecard.joint import Gain, rule_statuses
from btests.scorecard.scale import Scale
from btests.scorecard.tuning import Tuned, cutoff_limits, default_scorecard, tune_scorecard
from btests.scorecard.windows import from_rows
from btests.warehouse.connection import Row, Warehouse

_MOST_WINDOWS = {"train": 80_000, "test": 40_000}
_OVER_BUDGET = "inactive: btests_monthly_investigations leaves all alerts to the scorecard"


def recommended_parts(
    warehouse: Warehouse, settings: Mapping[str, Any], rules: Sequence[Row], lack: str | None
) -> dict[str, list[Row]]:
    """`rules` are the published strategy's triggers, which all stay listed. `lack` is why outcomes cannot be used."""
    plan = warehouse.project.macro("scorecard_plan")
    scale = Scale(*(settings[f"scorecard_{name}"] for name in ("base_score", "base_odds", "points_to_double")))
    limits = cutoff_limits(scale, plan["alert_probability"])
    evidence: list[Row] = []
    totals: Row = {}
    figures: list[Row] = []
    if lack:
        tuned = default_scorecard(limits, lack)
    else:
        with Progress("Checking the scorecard against outcomes"):
            evidence = warehouse.rows(f"select * from {warehouse.relation('int_btests__scorecard_evidence')}")
            tuned = _tuned(warehouse, settings, limits)
            counts = _counts(warehouse, settings, tuned)
            rules = _beside_scorecard(warehouse, settings, tuned, rules)
        totals, figures = counts["totals"][0], [_figures(tuned, counts, name, settings) for name in _MOST_WINDOWS]
    return {
        "triggers": [_trigger(tuned, totals, plan, settings), *rules],
        "scorecard_bins": _bins(evidence, plan, scale, settings["expected_fraud_share"]),
        "scorecard_figures": figures,
    }


def _tuned(warehouse: Warehouse, settings: Mapping[str, Any], limits: Limits) -> Tuned:
    train, test = (
        from_rows(*warehouse.query(warehouse.project.macro("scorecard_sample", sample_name=name, most_windows=most)))
        for name, most in _MOST_WINDOWS.items()
    )
    policy = Policy(
        investigation_cost=settings["investigation_cost"],
        min_target=settings["min_target"],
        horizon_days=settings["saving_horizon_days"],
        monthly_investigations=settings["monthly_investigations"],
    )
    return tune_scorecard(train, test, limits, policy)


def _counts(warehouse: Warehouse, settings: Mapping[str, Any], tuned: Tuned) -> dict[str, list[Row]]:
    """The reported figures are counted in the warehouse, on all windows and not on the sample."""
    queries = warehouse.project.macro("scorecard_figure_queries", cutoff=tuned.cutoff, settings=settings)
    return {name: warehouse.rows(query) for name, query in queries.items()}


def _beside_scorecard(
    warehouse: Warehouse, settings: Mapping[str, Any], tuned: Tuned, rules: Sequence[Row]
) -> list[Row]:
    """The rules, of which only those stay active that add saving to the scorecard's."""
    active = {rule["rule_id"]: rule for rule in rules if rule["is_active"]}

    def gains_of(candidates: Sequence[str], kept: Sequence[str]) -> dict[str, Gain]:
        query = warehouse.project.macro(
            "rule_gains",
            rules=[active[rule_id] for rule_id in (*candidates, *kept)],
            kept=list(kept),
            cutoff=tuned.cutoff,
            settings=settings,
        )
        return {rule_id: Gain(*figures) for rule_id, *figures in warehouse.query(query)[1]}

    # The budget counts only the scorecard's alerts, so a kept rule would overrun it.
    is_budgeted = settings["monthly_investigations"]
    statuses = dict.fromkeys(active, _OVER_BUDGET) if is_budgeted else rule_statuses(list(active), gains_of)
    changes = {rule: {"status": status, "is_active": status.startswith("active")} for rule, status in statuses.items()}
    return [rule | changes.get(rule["rule_id"], {}) for rule in rules]


def _bins(evidence: Sequence[Row], plan: Mapping[str, Any], scale: Scale, prior: float) -> list[Row]:
    rows, bounds = {(row["feature"], row["predictor"], row["bin"]): dict(row) for row in evidence}, plan["bounds"]
    for feature in plan["features"]:
        for number, bound in enumerate(bounds, 1):
            empty = {"feature": feature, "predictor": None, "bin": number}
            rows.setdefault((feature, None, number), empty)["points"] = scale.points(bound)
    for row in rows.values():
        row["lower_bound"], row["upper_bound"] = [*bounds, None][row["bin"] - 1 : row["bin"] + 1]
        row["status"] = "chosen" if row["predictor"] is None else f"part of {row['feature']}"
    return [{"feature": "base", "bin": 1, "points": scale.score_at(prior)}, *rows.values()]


def _figures(tuned: Tuned, counts: Mapping[str, list[Row]], sample: str, settings: Mapping[str, Any]) -> Row:
    ranking, alerts = (
        [row for row in counts[name] if row["sample_name"] == sample] for name in ("ranking", "first_alerts")
    )
    return {
        "sample_name": sample,
        "is_held_out": sample == "test",
        "label_kind": counts["ranking"][0]["label_kind"] if counts["ranking"] else None,
        **ranking_figures(ranking),
        **saving_figures([alert["potential_loss"] - settings["investigation_cost"] for alert in alerts]),
        **(asdict(tuned.placebo) if tuned.placebo and sample == "train" else {}),
    }


def _trigger(tuned: Tuned, figures: Row, plan: Mapping[str, Any], settings: Mapping[str, Any]) -> Row:
    days, support = settings["scorecard_window_days"], plan["fewest"]
    loss_period = days + settings["saving_horizon_days"]
    row = {
        "predictor": plan["name"],
        "selection_order": 1,
        "rule_id": f"{plan['name']}|p{days}|n{support}|t{tuned.cutoff}|l{loss_period}",
        "period_days": days,
        "min_applications": support,
        "threshold": tuned.cutoff,
        "loss_period_days": loss_period,
        "variant": 0,
        "is_stable": True,
        "is_active": True,
        "status": tuned.status,
    }
    # No earlier trigger removes partners, so its figures in selection are those as deployed.
    for prefix in ("", "test_"):
        row |= {prefix + name: figures.get(f"{prefix}deployed_{name}") for name in ("hits", "avg_loss", "target_value")}
    return figures | row | {"avg_potential_loss": row["avg_loss"]}
