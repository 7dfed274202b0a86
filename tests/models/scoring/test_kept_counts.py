"""A refresh on the kept counts gives what a clean build gives, whatever has happened to the input.

The clean build imports the run into a new project on DuckDB, so it also shows that an exported run scores the same.
"""

from datetime import timedelta

import pytest

import steady_lender as lender
from monitors import Monitor
from projects import Recording
from steady_lender import day
from whole_job import comparable, differences

pytestmark = pytest.mark.long

TUNED_ON, REFRESHED_ON, TRIMMED_ON, KEPT_FROM, FLAG_DAYS = 755, 829, 850, 300, 10
FLAG = {"type": "concentration", "column": "complained", "known_on": "complained_on", "grid": {"min_hits": [5]}}
RULE = {"predictor": "age", "period_days": 30, "min_applications": 10, "bin_count": 4, "threshold": 0.4}
SETTINGS = {
    "btests_strategy": "recommended",
    "btests_predictors": lender.SETTINGS["btests_predictors"] | {"complaint": FLAG},
    "btests_levels": {"employee": "clerk"},
    "btests_manual_triggers": [RULE | {"loss_period_days": 60}],
    "btests_lookback_days": 5,
}
SCORES, ALERTS, WATCHLIST, TERMS = "btests__scores", "btests__alerts", "btests__watchlist", "btests__evidence_terms"
COMPARED = [SCORES, ALERTS, WATCHLIST, TERMS, "btests__cases"]
RAISED = ["store_btests__alert_history", "store_btests__alert_terms"]


def is_young(row, dealer):
    """The applications among which are those that the dealer invented."""
    since = day(lender.FRAUD_STARTS[dealer])
    return row["partner_id"] == dealer and row["age"] < 26 and since <= row["applied_on"] < since + timedelta(70)


# What each does to a row. They are put right in this order, and all lie further back than the look-back.
FAULTS = {
    "late rows": lambda row: None if is_young(row, "D09") and row["age"] % 2 else row,
    "another partner": lambda row: row | {"partner_id": "D12"} if is_young(row, "D04") else row,
    "other values": lambda row: row | {"age": 40 + row["age"]} if is_young(row, "D06") else row,
}
STAGES = ["later days", *FAULTS, "erasures", "trim"]
# A build takes minutes on the others, so they take all the corrections in one refresh.
ONLY_WHERE_QUICK = list(FAULTS)


def rows_at(stage):
    number = STAGES.index(stage) if stage else -1
    today = {None: TUNED_ON, "trim": TRIMMED_ON}.get(stage, REFRESHED_ON)
    rows = []
    for row in lender.rows_of(KEPT_FROM if stage == "trim" else 0, today):
        known_on = row["applied_on"] + timedelta(FLAG_DAYS)
        is_known = row["defaulted"] and known_on <= day(today)
        row = row | {"complained": is_known, "complained_on": known_on if is_known else None}
        row["clerk"] = f"{row['partner_id']}-{row['amount'] // 100 % 2}"
        if number >= STAGES.index("erasures") and is_young(row, "D08"):
            continue
        for name, fault in FAULTS.items():
            row = row and (fault(row) if number < STAGES.index(name) else row)
        rows += [row] if row else []
    return rows


@pytest.fixture(scope="module")
def stages(engine, tmp_path_factory):
    """For each stage, the tables before its refresh, after it, and of a clean build."""
    folder = tmp_path_factory.mktemp("kept")
    project = Monitor(folder / "refreshed", engine).start(rows_at(None), **SETTINGS)
    project.btests("tune")
    project.btests("export-run", project.active_run(), "--out", folder / "run")
    found, before = {}, Recording(project, *COMPARED, *RAISED)
    for stage in STAGES:
        if engine.name in ("duckdb", "postgres") or stage not in ONLY_WHERE_QUICK:
            project.refresh(rows=rows_at(stage))
            after = Recording(project, *COMPARED, *RAISED, "int_btests__scope")
            clean = Monitor(folder / stage).start(rows_at(stage), **SETTINGS)
            clean.btests("import-run", folder / "run", "--activate")
            found[stage], before = (before, after, Recording(clean, *COMPARED)), after
    return lambda stage: found.get(stage) or pytest.skip("this warehouse takes it together with the erasures")


def tables(recording, names=COMPARED, days=lambda when: True):
    found = {}
    for name in names:
        dated_by = {SCORES: "window_end", ALERTS: "alerted_on", RAISED[0]: "alerted_on"}.get(name, "as_of")
        rows = [row for row in recording.rows(name) if days(row[dated_by])]
        columns = ["entity_id", "fraud_confidence"] if name == "btests__cases" else sorted(rows[0] if rows else [])
        found[name] = comparable(columns, [[row[column] for column in columns] for row in rows])
    return found


def assert_same(expected, actual):
    assert all(expected.values())
    assert not (found := differences(expected, actual)), found


@pytest.mark.parametrize("stage", STAGES[:-1])
def test_a_refresh_equals_a_clean_build(stages, stage):
    before, after, clean = stages(stage)
    assert_same(tables(clean), tables(after))
    # Or this would show nothing: the change reached the alerts, and the refresh kept the counts before it.
    assert tables(before, [ALERTS]) != tables(after, [ALERTS])
    assert not after.rows("int_btests__scope")[0]["is_recounted_whole"]


def test_the_flag_the_level_and_both_kinds_of_alert_take_part(stages):
    _, after, _ = stages("later days")
    assert any(row["signal"] == "complaint" and row["evidence"] > 0 for row in after.rows(TERMS))
    assert any(row["entity_level"] == "employee" and row["likely_since"] for row in after.rows(WATCHLIST))
    assert {row["predictor"] for row in after.rows(ALERTS)} >= {"(Scorecard)", "age"}


def test_later_data_changes_no_earlier_score_alert_or_term(stages):
    before, after, _ = stages("later days")
    earlier = [tables(each, [SCORES, ALERTS, TERMS], lambda when: when < day(TUNED_ON)) for each in (before, after)]
    assert_same(*earlier)


@pytest.mark.parametrize("stage", STAGES)
def test_an_alert_and_its_terms_stay_in_the_store_as_they_were_raised(stages, stage):
    before, after, _ = stages(stage)
    for name, rows in tables(before, RAISED).items():
        assert rows <= tables(after, RAISED)[name]
    terms = [(row["entity_id"], row["as_of"], row["signal"]) for row in after.rows(RAISED[1])]
    assert len(set(terms)) == len(terms)
    assert {term[:2] for term in terms} == {(row["partner_id"], row["alerted_on"]) for row in after.rows(RAISED[0])}


def test_after_a_trim_today_and_the_new_windows_equal_a_clean_build(stages):
    _, after, clean = stages("trim")
    assert_same(*(tables(each, days=lambda when: when > day(REFRESHED_ON)) for each in (clean, after)))


def test_after_a_trim_the_earlier_scores_alerts_and_terms_are_kept(stages):
    """But for the last days, whose applications have been flagged since."""
    before, after, clean = stages("trim")
    until = day(REFRESHED_ON - FLAG_DAYS)
    assert_same(*(tables(each, [SCORES, ALERTS, TERMS], lambda when: when <= until) for each in (before, after)))
    assert min(row["alerted_on"] for row in after.rows(ALERTS)) < day(KEPT_FROM)
    assert min(row["alerted_on"] for row in clean.rows(ALERTS)) > day(KEPT_FROM)
