"""What a build found, as text for the terminal."""

from textwrap import shorten

from btests.messages.console import table
from btests.warehouse.connection import Warehouse


def alert_findings(warehouse: Warehouse) -> list[str]:
    alerts = _latest_alerts(warehouse)
    found = [*_backtest(warehouse), alerts, *_drift(warehouse)] if alerts else ["No alerts."]
    return [*found, *_stoppages(warehouse)]


def other_findings(warehouse: Warehouse) -> list[str]:
    """For a job with no applications."""
    parts = {"btests__benford_summary": _digit_tests, "btests__cases": _cases}
    return [describe(warehouse) for model, describe in parts.items() if model in warehouse.project.models()]


def _backtest(warehouse: Warehouse) -> list[str]:
    rows = warehouse.query(f"""
        select sample_name, partners_alerted, actual_loss, potential_loss, net_saving
        from {warehouse.relation("btests__backtest")}
        where sample_name != 'live' or partners_alerted > 0
        order by first_day
    """)[1]
    heading = "Backtest of all alerts with known outcomes (train flatters, and so does test for tuned rules):"
    headers = ["sample", "partners alerted", "lost before", "loss after", "net saving"]
    return [f"{heading}\n{table(headers, rows)}"] if any(partners for _, partners, *_ in rows) else []


def _latest_alerts(warehouse: Warehouse) -> str | None:
    """A few partners for tuned triggers and a few for manual ones, which no check has passed."""
    rows = warehouse.query(f"""
        with alerts as (
            select
                alerts.partner_id, triggers.origin, alerts.alerted_on, alerts.reason,
                count(*) over (partition by alerts.partner_id, triggers.origin) as alerts,
                row_number() over (
                    partition by alerts.partner_id, triggers.origin
                    order by alerts.alerted_on desc, alerts.metric_value desc, alerts.alert_id
                ) as recency
            from {warehouse.relation("btests__alerts")} as alerts
            inner join {warehouse.relation("btests__triggers")} as triggers on alerts.trigger_id = triggers.trigger_id
        ),
        partners as (
            select *, row_number() over (partition by origin order by alerted_on desc, alerts desc, partner_id) as place
            from alerts
            where recency = 1
        )
        select partner_id, origin, alerted_on, alerts, reason
        from partners
        where place <= 5
        order by origin desc, place
    """)[1]
    headers = ["partner", "trigger", "last alert", "alerts", "reason"]
    return f"Latest alerts (a reason to look, not proof):\n{table(headers, rows)}" if rows else None


def _drift(warehouse: Warehouse) -> list[str]:
    rows = warehouse.query(f"""
        select subject from {warehouse.relation("btests__health")}
        where check_name = 'drift' and status = 'retune'
        order by subject
    """)[1]
    names = ", ".join(name for (name,) in rows)
    warning = f"The whole portfolio has drifted since train on {names}: rules on that may accuse the honest."
    return [warning] if rows else []


def _stoppages(warehouse: Warehouse) -> list[str]:
    rows = warehouse.query(f"""
        select explanation from {warehouse.relation("btests__health")} where status = 'stopped' order by check_name
    """)[1]
    return [f"Warning: {explanation}" for (explanation,) in rows]


def _digit_tests(warehouse: Warehouse) -> str:
    rows = warehouse.query(f"""
        select test, n, mad, conformity, excess_mad_z
        from {warehouse.relation("btests__benford_summary")}
        where entity_id is null
        order by test
    """)[1]
    headers = ["test", "amounts", "MAD", "Nigrini's band", "deviations above chance"]
    return f"Digit tests of the whole input:\n{table(headers, rows)}"


def _cases(warehouse: Warehouse) -> str:
    cases = warehouse.query(f"""
        select entity_id, expected_risk, summary, count(*) over ()
        from {warehouse.relation("btests__cases")}
        order by case_rank
        limit 5
    """)[1]
    if not cases:
        return "No open cases."
    rows = [[entity, risk, shorten(story, 140, placeholder=" ...")] for entity, risk, story, _ in cases]
    heading = f"Open cases: {cases[0][-1]:,}. The first of them (a reason to look, not proof):"
    return f"{heading}\n{table(['who', 'expected risk', 'why'], rows)}"
