"""One bad date moves nothing, and a day is the same day on every connection."""

from datetime import UTC, date, datetime, timedelta

import pytest

import steady_lender as lender
from monitors import TUNED_ON, Monitor
from projects import Project
from steady_lender import day

pytestmark = pytest.mark.long

NEXT_YEAR = date.today() + timedelta(days=365)
MISDATED = {
    date(1900, 1, 1): "far before the other rows",
    date(1970, 1, 1): "far before the other rows",
    day(TUNED_ON + 40): "far after the other rows",
    NEXT_YEAR: "in the future",
    date(9999, 12, 31): "in the future",
}


def test_misdated_applications_are_named_and_change_nothing(any_monitor):
    rows = [lender.misdated(applied_on, number) for number, applied_on in enumerate(MISDATED)]
    rows = [row | {"dealer_name": "Wrong"} for row in rows]

    printed = any_monitor.refresh(rows=lender.rows_of(last=TUNED_ON) + rows, command="build")

    assert "5 rows of btests_applications are set aside" in printed
    assert "for example 'X4' of 'D00', dated 9999-12-31, which is in the future" in printed
    listed = any_monitor.rows("btests__set_aside")
    assert {row["applied_on"]: row["reason"] for row in listed} == MISDATED
    assert {(row["application_id"], row["partner_id"]) for row in listed} == {(f"X{n}", "D00") for n in range(5)}
    assert [any_monitor.health("set_aside")[name] for name in ("status", "live_count")] == ["watch", 5]
    assert any_monitor.snapshot(*any_monitor.tuned) == any_monitor.tuned


def test_a_tuning_does_not_see_misdated_applications(monitor):
    monitor.load("applications", [*lender.rows_of(last=TUNED_ON), *map(lender.misdated, MISDATED, range(5))])
    assert "set aside for an implausible date" in monitor.btests("tune")
    first, second = sorted(monitor.rows("btests__runs"), key=lambda run: run["is_active"])
    same = ["train_first_day", "test_last_day", "last_application_day", "applications", "data_fingerprint"]
    assert [second[name] for name in same] == [first[name] for name in same]
    assert second["run_id"] > first["run_id"]


def test_rows_after_as_of_wait_and_warn_of_nothing(any_monitor):
    any_monitor.configure(btests_as_of={"sql": f"select cast('{day(TUNED_ON)}' as date)"})
    any_monitor.refresh("--warn-error", rows=lender.rows_of(last=TUNED_ON + 50), command="build")

    assert any_monitor.snapshot(*any_monitor.tuned) == any_monitor.tuned
    waiting = any_monitor.rows("btests__set_aside")
    assert len(waiting) == len(lender.rows_of(TUNED_ON + 1, TUNED_ON + 50))
    assert {(row["reason"], row["is_implausible"]) for row in waiting} == {("after btests_as_of", False)}


def test_an_as_of_before_all_applications_is_refused(monitor):
    printed = monitor.refresh("--vars", "btests_as_of: 2001-01-01", fails=True)
    assert f"btests_as_of is 2001-01-01, before the first application, on {day(0)}" in printed


def test_no_alert_is_dated_after_the_data_when_test_ends_later(monitor):
    monitor.load("applications", lender.rows_of(last=TUNED_ON) + lender.burst(TUNED_ON))
    monitor.configure(btests_train=[str(day(0)), str(day(539))], btests_test=[str(day(540)), str(day(1200))])
    monitor.btests("tune")
    assert monitor.active_run() == monitor.run_ids()[1]
    assert day(TUNED_ON - 30) < monitor.last_alert() <= day(TUNED_ON)


def test_other_inputs_set_misdated_rows_aside_too(engine, tmp_path):
    def rows_with(misdated):
        days = [day(number // 3) for number in range(90)] + misdated
        return [
            {"rated_at": when, "occurred_at": when, "settled_at": when, "closed_on": when, "commitment_id": str(number)}
            | {"entity_id": entity, "account_id": entity, "partner_id": "someone else", "verdict": "no_fraud"}
            | {"rating": 0.0 if entity == "rogue" else 1.0, "action": "flee" if entity == "rogue" else "stay"}
            | {"amount": 10 + number % 7, "description": "bread", "place": "home"}
            | {"term": "paid", "promised": "yes", "actual": "yes"}
            for number, when in enumerate(days)
            for entity in ["rogue" if number % 10 == 9 else "honest"]
        ]

    project = Project(tmp_path, engine)
    inputs = ["ratings", "commitments", "events", "transactions", "investigations"]
    table = project.load("moments", rows_with([date(1970, 1, 1), NEXT_YEAR]))
    project.configure(
        **{f"btests_{name}": table for name in inputs},
        btests_commitment_terms={"paid": {"type": "predicate"}},
        btests_scenarios=[{"scenario": "s", "from_state": "a", "action": "flee", "to_state": "b", "is_final": True}],
    )

    printed = project.dbt("run")

    listed = {(row["input_name"], row["applied_on"]) for row in project.rows("btests__set_aside")}
    assert listed == {(name, NEXT_YEAR) for name in inputs} | {(name, date(1970, 1, 1)) for name in inputs[:4]}
    assert all(f"of btests_{name} " in printed for name in inputs)
    assert len(project.rows("btests__transaction_scores")) == 90
    assert len(project.rows("btests__trust")) == 180
    (case,) = [case for case in project.rows("btests__cases") if case["entity_id"] == "rogue"]
    assert (case["as_of"], "scenario" in case["evidence_kinds"]) == (day(29), True)


@pytest.fixture
def far_west(engine, tmp_path, monkeypatch):
    """A project whose connections are in Honolulu, ten hours behind UTC."""
    project = Monitor(tmp_path, engine)
    monkeypatch.setenv("PGTZ", "Pacific/Honolulu")
    if engine.name == "duckdb":
        profile = (tmp_path / "profiles.yml").read_text()
        project.write("profiles.yml", profile.replace("threads: 1", "settings: {TimeZone: Pacific/Honolulu}"))
    if engine.name == "spark":
        engine.session.conf.set("spark.sql.session.timeZone", "Pacific/Honolulu")
    yield project
    if engine.name == "spark":
        engine.session.conf.set("spark.sql.session.timeZone", "UTC")


def test_the_day_of_an_instant_does_not_depend_on_the_connection(far_west):
    instants = [datetime(2024, 3, 1, hour, tzinfo=UTC) for hour in (3, 22)]
    rows = [lender.ROWS[number] | {"applied_on": instant, "rating": 1} for number, instant in enumerate(instants)]
    table = far_west.load("applications", rows, {"applied_on": "timestamptz"})
    far_west.configure(**lender.SETTINGS, btests_applications=table, btests_ratings=table)
    far_west.configure(btests_ratings_columns={"entity_id": "partner_id", "rated_at": "applied_on"})

    def days(**settings):
        far_west.configure(**settings)
        far_west.dbt("run", "--select", "+stg_btests__applications", "int_btests__ratings")
        return sorted(row["applied_on"].day for row in far_west.rows("stg_btests__applications"))

    assert days() == [1, 1]
    rated = far_west.query(f"select cast(rated_at as date) as rated_on from {far_west.relation('int_btests__ratings')}")
    assert [row["rated_on"].day for row in rated] == [1, 1]
    columns = {"applied_on": {"sql": "coalesce(applied_on, applied_on)"}}
    assert days(btests_time_zone="Asia/Tokyo", btests_applications_columns=columns) == [1, 2]
