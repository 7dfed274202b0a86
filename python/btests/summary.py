"""Runs, triggers and alerts as text for the terminal."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from btests.console import table
from btests.intake.text import counted
from btests.scorecard.summary import scorecard_summary
from btests.store import Store
from btests.warehouse import Row, Warehouse

_SHOWN = 15
_TARGET_NAMES = {
    "potential_loss": "avg loss",
    "default_rate": "default rate",
    "blocked_share": "blocked share",
}


def run_summary(store: Store, run_id: str) -> str:
    run, triggers = store.find(run_id), store.read(run_id, "triggers")
    settings = json.loads(run["settings"])
    active = [trigger for trigger in triggers if trigger["is_active"]]
    stable = [trigger for trigger in triggers if trigger["is_stable"]]
    lines = [
        f"Run {run_id}: {counted(len(triggers), 'trigger')} selected, {len(stable)} stable, {len(active)} active.",
        f"Selected on {run['train_first_day']} to {run['train_last_day']} (train), "
        f"checked on {run['test_first_day']} to {run['test_last_day']} (test).",
    ]
    # Only the scorecard's trigger has the variant 0.
    if scorecard := next((trigger for trigger in triggers if trigger["variant"] == 0), None):
        parts = (store.read(run_id, part) for part in ("scorecard_bins", "scorecard_figures"))
        return "\n".join([*lines, "", scorecard_summary(scorecard, *parts)])
    if triggers:
        lines += ["", _trigger_table(active or stable or triggers, _TARGET_NAMES[settings["target"]])]
    if not active:
        lines += ["", _why_none_is_active(triggers, settings)]
    return "\n".join(lines)


def _trigger_table(triggers: Sequence[Row], target_name: str) -> str:
    best_first = sorted(triggers, key=lambda row: (-(row["target_value"] or 0), row["rule_id"]))
    headers = ["predictor", "days", "min", "bins or flag", "threshold", "hits", target_name]
    rows = [
        [
            trigger["predictor"],
            trigger["period_days"],
            trigger["min_applications"] or trigger["min_hits"],
            trigger["flag_parameters"] or trigger["bin_count"],
            *(
                trigger[name]
                for name in ("threshold", "hits", "target_value", "test_hits", "test_target_value")
            ),
            trigger["status"],
        ]
        for trigger in best_first[:_SHOWN]
    ]
    more = f"\n... and {len(triggers) - _SHOWN} more" if len(triggers) > _SHOWN else ""
    return table([*headers, "test hits", f"test {target_name}", "status"], rows) + more


def _why_none_is_active(triggers: Sequence[Row], settings: Mapping[str, Any]) -> str:
    if not triggers:
        return (
            f"No trigger was selected: in train, no rule has hits with a {settings['target']} above "
            f"btests_min_target ({settings['min_target']}). That is a result, not a failure. If partners are "
            "small, try longer periods or a lower min_applications in btests_grid."
        )
    reasons = Counter(trigger["status"] for trigger in triggers).most_common()
    lines = [f"  {count:>4}  {status}" for status, count in reasons]
    return "\n".join(["No trigger survived its checks. That is a result, not a failure:", *lines])


def alert_summary(warehouse: Warehouse) -> str:
    backtest = warehouse.rows(f"select * from {warehouse.relation('btests__backtest')} order by first_day")
    columns = ["sample_name", "partners_alerted", "actual_loss", "potential_loss", "net_saving"]
    # The partners with the most triggers on their latest day of alerts, each with one of that day's reasons.
    alerts = warehouse.query(f"""
        select partner_id, alerted_on, alerts, reason
        from (
            select
                partner_id, alerted_on, reason,
                count(*) over (partition by partner_id) as alerts,
                row_number() over (
                    partition by partner_id order by alerted_on desc, metric_value desc, alert_id
                ) as recency
            from {warehouse.relation("btests__alerts")}
        ) as ranked
        where recency = 1
        order by alerted_on desc, alerts desc, partner_id
        limit 8
    """)[1]
    if not alerts:
        return "No alerts."
    return "\n".join(
        [
            "Backtest (train chose the triggers and flatters; so does test, for rules; live does not):",
            table(
                ["sample", "partners alerted", "lost before", "loss after", "net saving"],
                [[row[column] for column in columns] for row in backtest],
            ),
            "",
            "Latest alerts (a reason to look, not proof):",
            table(["partner", "last alert", "alerts", "reason"], alerts),
        ]
    )


def run_list(store: Store) -> str:
    runs, active_id = store.runs(), store.active_run_id()
    if not runs:
        return "No run is stored yet. `btests tune` makes one."
    described = [_described(store, run, active_id) for run in runs]
    return table(list(described[0]), [list(run.values()) for run in described])


def run_comparison(store: Store, first: Row, second: Row) -> str:
    active_id, ids = store.active_run_id(), [first["run_id"], second["run_id"]]
    one, other = (_described(store, run, active_id) for run in (first, second))
    sections = [table(["", *ids], [[key, one[key], other[key]] for key in one if key != "run"])]

    one, other = (dict(_flattened(json.loads(run["settings"]))) for run in (first, second))
    changed = [[key, one.get(key), other.get(key)] for key in one | other if one.get(key) != other.get(key)]
    sections.append(table(["setting", *ids], changed) if changed else "The settings are the same.")

    one, other = ({row["rule_id"]: row for row in store.read(run_id, "triggers")} for run_id in ids)
    active = [{rule for rule, row in triggers.items() if row["is_active"]} for triggers in (one, other)]
    differing = [
        [
            rule,
            *(triggers[rule]["status"] if rule in triggers else "not selected" for triggers in (one, other)),
        ]
        for rule in sorted(active[0] ^ active[1])
    ]
    sections.append(f"{counted(len(active[0] & active[1]), 'trigger')} active in both.")
    if differing:
        sections.append(table(["trigger", *ids], differing))
    return "\n\n".join(sections)


def _described(store: Store, run: Row, active_id: str | None) -> dict[str, object]:
    triggers = store.read(run["run_id"], "triggers")
    return {
        "run": run["run_id"],
        "active": run["run_id"] == active_id,
        "strategy": run["strategy"],
        "train": f"{run['train_first_day']} to {run['train_last_day']}",
        "test until": run["test_last_day"],
        "applications": run["applications"],
        "data": run["data_fingerprint"],
        "triggers": len(triggers),
        "active triggers": sum(bool(trigger["is_active"]) for trigger in triggers),
    }


def _flattened(settings: Mapping[str, Any], prefix: str = "btests_") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if key == "predictors":
            value = {predictor["name"]: predictor | {"name": None, "number": None} for predictor in value}
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, json.dumps(value, ensure_ascii=False)
