"""The alerts of a trigger, and the net saving of any set of alerts."""

from fractions import Fraction

from reference.values import add_days, as_number, rounded


def alert_rows(predictor, rule, origin):
    for window in predictor.portfolio.windows(rule.period_days):
        if predictor.meets(rule, window):
            yield {
                "origin": origin,
                **rule.columns(),
                "partner_id": window.partner_id,
                "sample_name": window.sample.name,
                "window_start": window.start,
                "alerted_on": window.end,
            }


def backtest_row(portfolio, alerts, sample_name):
    horizon = portfolio.settings["saving_horizon_days"]
    first_alerts = {}
    for alert in sorted(alerts, key=lambda alert: (alert["alerted_on"], alert["window_start"])):
        is_mature = add_days(alert["alerted_on"], horizon) <= portfolio.last_known_day
        if alert["sample_name"] == sample_name and is_mature:
            first_alerts.setdefault(alert["partner_id"], alert)

    actual_loss = potential_loss = Fraction(0)
    for partner_id, alert in first_alerts.items():
        day = alert["alerted_on"]
        actual_loss += portfolio.loss(partner_id, alert["window_start"], day)
        potential_loss += portfolio.loss(partner_id, add_days(day, 1), add_days(day, horizon))
    cost = len(first_alerts) * as_number(portfolio.settings["investigation_cost"])
    lost_before, lost_after = (max(rounded(loss, 2), Fraction(0)) for loss in (actual_loss, potential_loss))
    return {
        "sample_name": sample_name,
        "partners_alerted": len(first_alerts),
        "actual_loss": actual_loss,
        "potential_loss": potential_loss,
        "net_saving": potential_loss - cost,
        "potential_loss_share": lost_after / (lost_before + lost_after) if lost_before or lost_after else None,
    }
