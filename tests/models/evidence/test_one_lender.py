"""One lender with outcomes and no fraud in its history, whose shops and clerks are named after what they do."""

from collections import defaultdict
from datetime import timedelta
from math import exp, log

import pytest

from projects import Recording
from shops import PREDICTORS, TRADES, Shops, by_entity, day

pytestmark = pytest.mark.long

TUNED_ON, DAYS, LONG_FROM, PRIOR = 490, 728, 434, 0.02
SPECIALIST = "clerk:specialist"
TABLES = ["watchlist", "cases", "alerts", "scores", "triggers", "evidence_terms"]


def lender():
    shops, rarely = Shops(5), [True] + [False] * 39

    def add(name, pace, first=0, end=DAYS, **habits):
        usual = {"clerk": [f"{name} a", f"{name} b"], "defaulted": rarely, "unreachable": rarely}
        shops.add(name, shops.days(pace, first, end), **usual | habits)

    for number in range(45):
        add(f"shop {number}", 0.8)
    for row in shops.rows:
        if row["partner_id"] < "shop 3" and row["age"] > 58 and row["trade"] in TRADES[:2]:
            row["clerk"] = "specialist"
    # Honest campaigns, whose alerts cost money.
    for number, first in enumerate(range(90, 190, 25)):
        add(f"shop {number + 30}", 2, first, first + 28, goods="bike")
    add("web shop", 40, region="web", age=list(range(18, 33)), clerk=None)
    add("inventor", 0.8)
    add("inventor", 1, DAYS - 42, age=21, trade="welder")
    add("long inventor", 0.8)
    add("long inventor", 0.8, LONG_FROM, age=66, trade="nurse")
    # Their applicants look usual, and are no more than before. Only the calls after 62 days show them.
    for name, end in [("late flags", DAYS), ("late flags, then gone", DAYS - 21)]:
        add(name, 0.8, end=DAYS - 90)
        add(name, 0.8, DAYS - 90, end, unreachable=True)
    add("flags not yet known", 0.8, end=DAYS - 60)
    add("flags not yet known", 0.8, DAYS - 60, unreachable=True)
    for row in shops.rows:
        row["called_on"] = row["applied_on"] + timedelta(62)
    return shops


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """Tuned eight weeks into the long fraud, as `earlier` records, and refreshed 34 weeks later."""
    shops = lender()
    rows, shops.rows = shops.rows, [row for row in shops.rows if row["applied_on"] < day(TUNED_ON)]
    project = shops.project(
        tmp_path_factory.mktemp("lender"),
        btests_predictors=PREDICTORS
        | {"unreachable": {"type": "concentration", "column": "unreachable", "known_on": "called_on"}},
        btests_segment_by=["region"],
        btests_levels={"clerk": "clerk"},
        btests_outcome_lag_days=60,
        btests_investigation_cost=200,
        btests_expected_fraud_share=PRIOR,
    )
    project.btests("tune")
    project.earlier = Recording(project, "btests__watchlist", "store_btests__constants")
    project.load("applications", rows)
    project.dbt("run", "--select", "tag:btests_refresh")
    project.tables = {name: project.rows(f"btests__{name}") for name in TABLES}
    project.watchlist, project.cases = (by_entity(project.tables[name]) for name in ("watchlist", "cases"))
    return project


def alert_days(project, shop):
    return sorted(row["alerted_on"] for row in project.tables["alerts"] if row["partner_id"] == shop)


def todays_terms(project, entity):
    rows = project.tables["evidence_terms"]
    return {row["signal"]: row for row in rows if (row["entity_id"], row["as_of"]) == (entity, day(DAYS - 1))}


def test_a_clean_history_with_outcomes_still_alerts(project):
    (scorecard,) = [row for row in project.tables["triggers"] if row["predictor"] == "(Scorecard)"]
    assert scorecard["is_active"]
    assert scorecard["status"].startswith("active: at a higher cut-off")
    assert day(DAYS - 42) < alert_days(project, "inventor")[0] < day(DAYS - 14)
    assert "score" in project.cases["inventor"]["evidence_kinds"]


def test_a_big_steady_partner_alone_in_its_segment_is_not_accused(project):
    scores = [row["fraud_probability"] for row in project.tables["scores"] if row["partner_id"] == "web shop"]
    assert len(scores) == DAYS // 7
    assert max(scores) < 0.15
    assert (alert_days(project, "web shop"), "web shop" in project.cases) == ([], False)


def test_a_steady_specialist_is_not_accused(project):
    for watchlist in (by_entity(project.earlier.rows("btests__watchlist")), project.watchlist):
        assert watchlist[SPECIALIST]["recent_applications"] > 20
        assert watchlist[SPECIALIST]["fraud_probability"] < 0.15
    assert SPECIALIST not in project.cases


def test_a_long_fraud_does_not_become_the_norm(project):
    then, now = (
        by_entity(project.earlier.rows("btests__watchlist"))["long inventor"],
        project.watchlist["long inventor"],
    )
    assert min(then["fraud_probability"], now["fraud_probability"]) > 0.9
    assert abs(then["likely_since"] - day(LONG_FROM)) <= timedelta(28)
    assert now["likely_since"] == then["likely_since"]
    weeks = [row for row in project.tables["scores"] if row["partner_id"] == "long inventor"]
    assert min(row["fraud_probability"] for row in weeks if row["window_end"] >= day(TUNED_ON)) > 0.15
    # One in six of its honest applicants is a nurse, and seven in twelve since. Only its first two weeks, which are
    # half a block, may have joined the past.
    trade = todays_terms(project, "long inventor")["trade"]
    assert trade["expected"] / trade["applications"] < 0.3


@pytest.mark.parametrize("shop", ["late flags", "late flags, then gone"])
def test_a_flag_known_only_after_62_days_gives_evidence(project, shop):
    terms = todays_terms(project, shop)
    assert max(terms.values(), key=lambda row: row["evidence"])["signal"] == "unreachable"
    assert terms["unreachable"]["span_days"] in (14, 28, 56)
    assert project.watchlist[shop]["fraud_probability"] > 0.9
    assert "flagged as unreachable" in project.watchlist[shop]["reason"]
    assert shop in project.cases
    assert all(each >= day(DAYS - 90 + 62) for each in alert_days(project, shop))


def test_a_flag_gives_no_evidence_before_it_is_known(project):
    assert project.watchlist["flags not yet known"]["fraud_probability"] < 0.15


def test_the_terms_add_up_to_the_one_probability_that_score_watchlist_and_case_show(project):
    log_odds, priors = defaultdict(float), []
    for row in project.tables["evidence_terms"]:
        log_odds[row["entity_id"], row["as_of"]] += row["evidence"]
        priors += [row["evidence"]] * (row["signal"] == "(Prior)")
    assert priors == pytest.approx([log(2 / 98)] * len(log_odds))

    watched = {(name, row["as_of"]): row for name, row in project.watchlist.items()}
    alerted = {(row["partner_id"], row["alerted_on"]) for row in project.tables["alerts"]}
    assert log_odds.keys() == watched.keys() | alerted
    scores = {(row["partner_id"], row["window_end"]): row for row in project.tables["scores"]}
    for key, total in log_odds.items():
        probability = pytest.approx(1 / (1 + exp(-total)), abs=1e-5)
        if key in watched:
            assert watched[key]["fraud_probability"] == probability
            assert watched[key]["evidence"] == pytest.approx(total - log(2 / 98), abs=1e-5)
        if key in scores:
            assert scores[key]["fraud_probability"] == probability
            assert scores[key]["score"] == pytest.approx(600 + 20 * total / log(2), abs=0.501)
    assert alerted | {key for key, row in watched.items() if row["partner_id"]} <= scores.keys()
    for name, case in project.cases.items():
        assert case["fraud_confidence"] == project.watchlist[name]["fraud_probability"]


def test_a_run_stores_at_most_15_constants_each_with_a_reason_and_keeps_them(project):
    stored = project.rows("store_btests__constants")
    given = [row for row in stored if row["predictor"] is None and row["name"] not in ("bar", "scale")]
    assert 0 < len(given) <= 15
    assert all(len(row["reason"].split()) >= 5 for row in stored)
    assert {row["run_id"] for row in stored} == {project.watchlist["inventor"]["run_id"]}
    assert len({(row["name"], row["predictor"]) for row in stored}) == len(stored)
    assert sorted(map(str, stored)) == sorted(map(str, project.earlier.rows("store_btests__constants")))
