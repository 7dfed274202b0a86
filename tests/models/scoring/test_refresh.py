"""Scheduled refreshes give what one full build gives, and no alert depends on later data."""

from collections import Counter
from datetime import timedelta
from math import log

import pytest

import lenders
from monitors import Monitor
from projects import snapshot

pytestmark = pytest.mark.long

ROWS = lenders.random_lender(seed=6, applications=6000, days=600)
LAST_DAY = max(row["applied_on"] for row in ROWS)
SCORED = ["btests__alerts", "btests__alert_histograms", "btests__watched_windows", "btests__backtest"]
SCORED += ["btests__health", "btests__cases", "btests__watchlist", "btests__predictor_quality"]


def as_of(days_ago, late=True):
    """What had arrived by then. One row in five comes three days late, and recent purposes are still wrong."""
    today = LAST_DAY - timedelta(days=days_ago)
    return [
        row | {"loan.purpose": "kid's bike"} if late and row["applied_on"] >= today - timedelta(days=4) else row
        for number, row in enumerate(ROWS)
        if row["applied_on"] + timedelta(days=3 if late and number % 5 == 0 else 0) <= today
    ]


def refresh(project, rows, *flags):
    project.load("applications", rows)
    project.dbt("run", "--select", "tag:btests_refresh", *flags)


@pytest.fixture(scope="module")
def refreshed_daily(tmp_path_factory):
    project = Monitor(tmp_path_factory.mktemp("refresh") / "project")
    settings = lenders.quick_settings(btests_window_step_days=1, btests_lookback_days=5)
    settings["btests_predictors"] |= {
        "bureau": {
            "preset": "bureau_hits",
            "columns": {"personal_data": ["surname"]},
            "grid": {"period_days": 14},
        },
        "spent": {
            "preset": "quick_utilisation",
            "grid": {"period_days": 14, "limit_share": 0.8, "within_days": 5},
        },
    }
    rule = {"period_days": 14, "min_hits": 3, "threshold": 0.2}
    manual = [rule | {"predictor": "bureau"}]
    manual += [rule | {"predictor": "spent", "flag_parameters": "limit_share=0.8, within_days=5"}]
    applications = project.load("applications", as_of(10))
    project.configure(**settings, btests_applications=applications, btests_manual_triggers=manual)
    project.btests("tune")
    for days_ago in (2, 1, 1):
        refresh(project, as_of(days_ago))
    refresh(project, ROWS)
    project.save()
    return project


@pytest.fixture
def project(refreshed_daily):
    refreshed_daily.restore()
    return refreshed_daily


def test_a_refresh_reads_no_further_back_than_the_profiles_need(project):
    days = {row["applied_on"] for row in project.rows("int_btests__scoring_applications")}
    # The profiles read the furthest: four half-lives of 21 days, and 365 days before them.
    assert min(days) > LAST_DAY - timedelta(days=4 * 21 + 365) > min(row["applied_on"] for row in ROWS)


def test_drift_is_the_stability_index_of_the_last_30_days(project):
    frozen = {
        row["bin_label"]: row["share"]
        for row in project.rows("btests__segment_distributions")
        if row["segment"] == "(All)" and row["bin_count"] == 6
    }
    recent = [row for row in ROWS if row["applied_on"] > LAST_DAY - timedelta(days=30)]
    labels = [(row["loan.purpose"] or "").strip().lower() or "(Missing)" for row in recent]
    counts = Counter(label if label in frozen else "(Other)" for label in labels)
    shares = {label: counts[label] / len(recent) for label in frozen}
    index = sum((shares[label] - share) * log(shares[label] / share) for label, share in frozen.items())
    (drift,) = [row for row in project.rows("btests__health") if row["check_name"] == "drift"]
    assert (drift["live_value"], drift["live_count"]) == (pytest.approx(index, abs=1e-8), len(recent))


def test_the_live_hit_rate_is_alerts_over_windows_of_the_last_90_days(project):
    since = LAST_DAY - timedelta(days=90)
    alerts = Counter(
        alert["trigger_id"]
        for alert in project.rows("btests__alerts")
        if alert["sample_name"] == "live" and alert["alerted_on"] > since
    )
    rates = [row for row in project.rows("btests__health") if row["check_name"] == "hit_rate" and row["live_count"]]
    assert alerts
    assert +Counter({row["subject"]: round(row["live_value"] * row["live_count"]) for row in rates}) == alerts


def test_daily_refreshes_with_late_rows_and_a_repeated_day_equal_one_full_build(project):
    refreshed = snapshot(project, *SCORED)
    assert any(alert["alerted_on"] == LAST_DAY for alert in project.rows("btests__alerts"))
    refresh(project, ROWS, "--full-refresh")
    assert snapshot(project, *SCORED) == refreshed


def test_the_history_has_each_alert_once_and_keeps_those_that_a_correction_withdrew(project):
    history = project.rows("btests__alert_history")
    assert len({row["alert_id"] for row in history}) == len(history)
    standing = {alert["alert_id"] for alert in project.rows("btests__alerts")}
    assert {row["alert_id"] for row in history if row["is_current"]} == standing
    assert len(history) > len(standing)


def test_cutting_off_later_data_changes_no_earlier_alert(project):
    cut = LAST_DAY - timedelta(days=45)
    earlier = [alert for alert in project.rows("btests__alerts") if alert["alerted_on"] <= cut]
    refresh(project, as_of(45, late=False), "--full-refresh")
    assert sorted(map(repr, project.rows("btests__alerts"))) == sorted(map(repr, earlier))
