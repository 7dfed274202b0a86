"""The recommended strategy from a user's project, against a literal reference and outside libraries."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import astuple
from datetime import timedelta
from math import floor, log
from unittest.mock import patch

import duckdb
import numpy as np
import pytest
from sklearn.metrics import average_precision_score, roc_auc_score

import episodes
import regular_lender
import steady_lender
from btests.scorecard.joint import rule_statuses
from monitors import Monitor
from projects import Project, btests
from reference.evidence import VOLUME, Evidence, log_odds, probability, surprise

pytestmark = pytest.mark.long

BOUNDS = [*(quarter / 4 for quarter in range(32)), 8, 9, 10, 11, 12, 14, 16, 20, 25, 30]
FEATURES = ["mix_change", "mix_gap", "flag_rise", "volume_jump"]
CONCENTRATION = ("flag_parameters", "flagged_applications", "share")
TABLES = ["scores", "scorecard", "information_values", "scorecard_figures", "triggers", "alerts", "backtest"]
TABLES += ["watchlist", "predictor_quality"]
ROWS = episodes.applications(seed=1)
LOANS = {name: [row for row in ROWS if row["amount"] and row["partner_id"] == name] for name in episodes.PARTNERS}
TRAIN_DEFAULT_RATE = np.mean(
    [row["defaulted"] for row in ROWS if row["amount"] and row["applied_on"] <= episodes.TRAIN[1]]
)
WINDOW, HORIZON = timedelta(28), timedelta(60)
KNOWN_UNTIL = episodes.day(episodes.DAYS - 1 - 40)


def tuned(directory, engine=None, rows=ROWS, **settings):
    project = Project(directory, engine)
    project.configure(**episodes.SETTINGS | settings)
    project.configure(
        btests_applications=project.load("applications", rows),
        btests_investigations=project.load("investigations", episodes.investigations()),
    )
    project.printed = project.btests("tune")
    project.tables = {name: project.rows(f"btests__{name}") for name in TABLES}
    (project.trigger,) = [row for row in project.tables["triggers"] if row["predictor"] == "(Scorecard)"]
    return project


@pytest.fixture(scope="module")
def project(engine, tmp_path_factory):
    """Its `gains` are what the warehouse finds of the rules: with none kept, and with each in turn."""
    gains = {}

    def asking_more(candidates, gains_of):
        for kept in [(), *zip(candidates)]:
            gains[kept] = gains_of([rule for rule in candidates if rule not in kept], kept)
        return rule_statuses(candidates, gains_of)

    with patch("btests.scorecard.recommended.rule_statuses", asking_more):
        project = tuned(tmp_path_factory.mktemp("scorecard"), engine)
    project.gains = gains
    return project


@pytest.fixture(scope="module")
def evidence():
    given = {"verdicts": episodes.investigations(), "bin_counts": [3, 6], "lag_days": 40}
    return Evidence(ROWS, episodes.TRAIN, episodes.FIELDS, episodes.FLAGS, **given)


@pytest.fixture(scope="module")
def signals(evidence):
    """For each scored window, the evidence of each feature and signal."""

    def feature_of(name, term):
        if name == VOLUME or name in evidence.flags:
            return "volume_jump" if name == VOLUME else "flag_rise"
        return "mix_change" if term.is_against_past else "mix_gap"

    return {
        key: {(feature_of(name, term), name): evidence.scale * term.raw for name, term in weighed.terms.items()}
        for key, weighed in evidence.scored().items()
    }


@pytest.fixture(scope="module")
def labels(signals):
    """For the windows of `train` and `test` whose horizon is known. `test` has no verdict, so none counts."""
    return {
        (partner, end): int(is_loss(loans_of(partner, end - WINDOW, end)))
        for partner, end in signals
        if end <= episodes.TEST[1] and end + HORIZON <= KNOWN_UNTIL
    }


def loans_of(partner, after, until):
    return [row for row in LOANS[partner] if after < row["applied_on"] <= min(until, KNOWN_UNTIL)]


def is_loss(loans):
    return (
        potential_loss(loans) > 0.1 * sum(row["amount"] for row in loans)
        and surprise(sum(row["defaulted"] for row in loans), len(loans), max(0.05, TRAIN_DEFAULT_RATE)) >= 7
    )


def potential_loss(rows):
    return sum(row["amount"] * (row["defaulted"] - 0.05) / 0.95 for row in rows if row["amount"])


def evidence_of(window, feature, predictor=None):
    return sum(evidence for key, evidence in window.items() if key[0] == feature and predictor in (None, key[1]))


def bin_of(window, feature, predictor=None):
    return max(bisect_right(BOUNDS, evidence_of(window, feature, predictor)), 1)


def by_window(rows, day="window_end"):
    return {(row["partner_id"], row[day]): row for row in rows}


def test_every_score_is_the_points_of_the_reference_evidence(project, signals):
    """20 points double the odds, and even odds are 600. The prior's 1 to 99 is 132.6 points less."""
    scores, points = by_window(project.tables["scores"]), 20 / log(2)
    assert scores.keys() == signals.keys()
    for key, row in scores.items():
        total = log_odds(0.01) + sum(signals[key].values())
        assert row["score"] == pytest.approx(600 + points * total, abs=0.501), key
        assert row["fraud_probability"] == pytest.approx(probability(total), abs=1e-5), key
        assert row["score"] == 467 + sum(row[f"{feature}_points"] for feature in FEATURES)
        for feature in FEATURES:
            assert row[f"{feature}_points"] == pytest.approx(points * evidence_of(signals[key], feature), abs=1)
    earned = [[row[f"{feature}_points"] for row in scores.values()] for feature in FEATURES]
    assert min(map(min, earned)) < 0 < min(map(max, earned))
    assert {(row["feature"], row["bin"]): row["points"] for row in project.tables["scorecard"]} == {
        ("base", 1): 467
    } | {(feature, number): round(points * bound) for feature in FEATURES for number, bound in enumerate(BOUNDS, 1)}


def test_what_the_run_measures_is_the_references(project, evidence):
    for row in project.tables["predictor_quality"]:
        name = row["predictor"]
        expected = evidence.between[name], evidence.within[name], evidence.weights[name], evidence.within[VOLUME]
        columns = "between_spread", "within_spread", "weight", "volume_spread"
        assert [row[column] for column in columns] == pytest.approx(expected, abs=1e-8)
        assert not row["is_suspended"]
    assert len(project.tables["predictor_quality"]) == 3
    assert evidence.weights["age"] < 1

    stored = {(row["name"], row["predictor"]): row["constant_value"] for row in project.rows("store_btests__constants")}
    expected = {(name, None): getattr(evidence, name) for name in ("bar", "scale")}
    expected |= {(name, VOLUME): getattr(evidence, name) for name in ("newcomer_pace", "newcomer_share")}
    expected |= {("groups_in_use", name): count for name, count in evidence.groups_in_use.items()}
    expected["delay_weeks", "quick"] = evidence.delays["quick"]
    assert {key: stored[key] for key in expected} == pytest.approx(expected, abs=1e-5)


def test_the_watchlist_is_the_prior_odds_times_the_last_days_evidence(project, evidence):
    assert project.trigger["status"].startswith("active: not refined")
    totals = evidence.watchlist()
    watchlist = sorted(project.tables["watchlist"], key=lambda row: row["watch_rank"])
    assert [row["entity_id"] for row in watchlist] == sorted(totals, key=lambda name: (-round(totals[name], 6), name))
    for row in watchlist:
        expected = probability(log_odds(0.01) + totals[row["entity_id"]])
        assert row["fraud_probability"] == pytest.approx(expected, abs=1e-5)
        assert row["likely_since"] == evidence.likely_since(row["entity_id"])
    began = episodes.day(episodes.FRAUD_STARTS[watchlist[0]["entity_id"]])
    assert abs(watchlist[0]["likely_since"] - began) < timedelta(28)


def test_the_terms_of_today_and_of_each_alert_are_the_references(project, evidence):
    days = {*by_window(project.tables["alerts"], "alerted_on"), *by_window(project.tables["watchlist"], "as_of")}
    expected = {
        (partner, day, name): pytest.approx((weighed.days, evidence.scale * term.raw, *term[1:-2]), rel=1e-5, abs=1e-4)
        for partner, day in days
        for weighed in [evidence.at(partner, evidence.week_of(day))]
        for name, term in weighed.terms.items()
        if term.raw > 0 or name not in evidence.derived or weighed.terms.keys() <= evidence.derived
    }
    columns = ["span_days", "evidence", "applications", "observed", "expected", "dispersion", "z_squared"]
    assert {
        (row["entity_id"], row["as_of"], row["signal"]): tuple(row[name] for name in [*columns, "past_applications"])
        for row in project.rows("btests__evidence_terms")
        if row["signal"] != "(Prior)"
    } == expected


@pytest.mark.filterwarnings("ignore:::optbinning")
def test_woe_and_iv_agree_with_optbinning(project, evidence, signals, labels):
    from optbinning.binning.binning_statistics import BinningTable

    fitted = {key: label for key, label in labels.items() if key[1] + HORIZON <= episodes.TRAIN[1]}
    ours = defaultdict(list)
    for row in sorted(project.tables["information_values"], key=lambda row: row["bin"]):
        ours[row["feature"], row["predictor"]].append(row)
    parts = {(feature, name) for feature in FEATURES[:2] for name in episodes.FIELDS}
    parts |= {("flag_rise", name) for name in evidence.flags}
    assert set(ours) == parts | {(feature, None) for feature in FEATURES}

    kinds = Counter()
    for key, rows in ours.items():
        having = {window: label for window, label in fitted.items() if key[1] is None or key in signals[window]}
        counts = Counter((bin_of(signals[window], *key), label) for window, label in having.items())
        assert [row["bin"] for row in rows] == sorted({number for number, _ in counts})
        # optbinning's table ends with a bin for special and one for missing values.
        goods, bads = (np.array([*(counts[row["bin"], label] for row in rows), 0, 0]) for label in (0, 1))
        splits = np.array([row["lower_bound"] for row in rows[1:]])
        theirs = BinningTable("evidence", "numerical", None, splits, goods, bads).build()
        for row, good, bad, woe, value in zip(rows, goods, bads, theirs["WoE"], theirs["IV"], strict=False):
            assert (row["honest_windows"], row["fraud_windows"]) == (good, bad)
            kinds[bool(good), bool(bad)] += 1
            if good and bad:
                assert (row["woe"], row["information_value"]) == pytest.approx((woe, value), abs=1e-8)
            else:
                halved = log(((good or 0.5) / goods.sum()) / ((bad or 0.5) / bads.sum()))
                assert row["woe"] == pytest.approx(max(0, halved) if good else min(0, halved), abs=1e-8)
        assert rows[0]["total_information_value"] == pytest.approx(sum(r["information_value"] for r in rows))
    assert len(kinds) == 3


def test_gini_and_average_precision_are_those_of_the_scores(project, labels):
    scores = by_window(project.tables["scores"])
    for figures in project.tables["scorecard_figures"]:
        keys = [key for key in labels if scores[key]["sample_name"] == figures["sample_name"]]
        truth, ranks = [labels[key] for key in keys], [scores[key]["score"] for key in keys]
        assert figures["label_kind"] == "loss"
        assert (figures["labelled_windows"], figures["fraud_windows"]) == (len(keys), sum(truth))
        assert figures["gini"] == pytest.approx(2 * roc_auc_score(truth, ranks) - 1, abs=1e-6)
        assert figures["average_precision"] == pytest.approx(average_precision_score(truth, ranks), abs=1e-6)
    assert all(row["gini"] > 0.8 for row in project.tables["scorecard_figures"])


def test_alerts_are_the_scores_from_the_cutoff_and_no_rule_adds_any(project):
    high = [row for row in project.tables["scores"] if row["score"] >= project.trigger["threshold"]]
    assert by_window(project.tables["alerts"], "alerted_on").keys() == by_window(high).keys()
    assert {row["trigger_id"] for row in project.tables["alerts"]} == {project.trigger["trigger_id"]}
    assert any("before the scorecard" in row["status"] for row in project.tables["triggers"])
    assert project.trigger["description"].endswith(f"a score of {project.trigger['threshold']:.0f} or more")


def test_a_rules_gain_is_the_change_in_each_partners_saving(project, signals):
    def first_days(alerts):
        judged = [alert for alert in alerts if episodes.TEST[0] <= alert[1] <= episodes.TEST[1]]
        return dict(sorted(judged, reverse=True))

    def alerts_of(rule):
        is_b_test = rule["bin_count"] is not None
        variant, support, value = ("bin_count", "applications", "s") if is_b_test else CONCENTRATION
        return [
            (row["partner_id"], row["window_end"])
            for row in project.rows("btests__metrics" if is_b_test else "btests__concentrations")
            if all(row[name] == rule[name] for name in ("predictor", "period_days", variant))
            and row[support] >= (rule["min_applications"] or rule["min_hits"])
            and row[value] >= rule["threshold"]
        ]

    def saving(partner, day):
        return potential_loss(loans_of(partner, day, day + HORIZON)) - 100 if day else 0

    def is_in_vain(partner, day):
        ends = [end for name, end in signals if name == partner and max(day - WINDOW, episodes.TRAIN[1]) < end <= day]
        spans = [span for end in ends for span in [(end - WINDOW, end), (end, end + HORIZON)]]
        return not any(is_loss(loans_of(partner, *span)) for span in spans)

    rules = {row["rule_id"]: alerts_of(row) for row in project.tables["triggers"] if (row["rule_id"],) in project.gains}
    scored = list(by_window(project.tables["alerts"], "alerted_on"))
    for kept, gains in project.gains.items():
        before = first_days(scored + [alert for rule in kept for alert in rules[rule]])
        expected = {}
        for rule, alerts in rules.items():
            if changed := first_days([*before.items(), *alerts]).items() - before.items():
                added = [saving(partner, day) - saving(partner, before.get(partner)) for partner, day in changed]
                figures = len(added), sum(is_in_vain(*alert) for alert in changed), sum(added), np.dot(added, added)
                expected[rule] = pytest.approx(figures, rel=1e-6)
        assert {rule: astuple(gain) for rule, gain in gains.items()} == expected
    assert any(0 < gain.in_vain < gain.partners for gain in project.gains[()].values())


def test_a_rule_that_sees_what_the_scorecard_misses_alerts_beside_it(tmp_path):
    """A quarter of the shops have always cheated, so to the evidence they are honest variety. Two rules see them.

    After its first alert in `test` each loses 60 days of two loans of 100, and costs 500: 6 * 11,500 in all.
    """
    rows = [
        {"partner_id": f"shop {shop}", "applied_on": regular_lender.day(number), "amount": 100}
        | {"defaulted": shop < 6, "young_sim": shop < 6, "purpose": "fake" if shop < 6 else purpose}
        for shop in range(24)
        for number in range(360)
        for purpose in ("phone", "tv")
    ]
    names = ("predictors", "grid", "train", "test", "outcome_lag_days", "investigation_cost")
    project = Project(tmp_path)
    project.configure(**{f"btests_{name}": regular_lender.SETTINGS[f"btests_{name}"] for name in names})
    project.configure(btests_applications=project.load("applications", rows))
    printed = project.btests("tune")

    triggers = {row["predictor"]: row for row in project.rows("btests__triggers")}
    assert [(triggers[name]["is_active"], triggers[name]["status"]) for name in ("purpose", "sim")] == [
        (True, "active: in test it alerts 6 partners before the scorecard, and adds 69,000"),
        (False, "inactive: in test it alerts no partner before the scorecard and 1 kept trigger"),
    ]
    assert triggers["(Scorecard)"]["is_active"]
    assert {row["trigger_id"] for row in project.rows("btests__alerts")} == {triggers["purpose"]["trigger_id"]}
    assert {row["entity_id"] for row in project.rows("btests__cases")} == {f"shop {shop}" for shop in range(6)}
    assert [row["net_saving"] for row in project.rows("btests__backtest")] == [69_000] * 3
    assert re.search(r"and raise alerts too:\n.*\npurpose .* adds 69,000\n", printed)


def missed_and_accused(project, fraud_starts):
    """After `train`."""
    alerted = {row["partner_id"] for row in project.tables["alerts"] if row["sample_name"] != "train"}
    return {partner for partner, start in fraud_starts.items() if start >= 500} - alerted, alerted - set(fraud_starts)


def test_it_finds_the_fraud_of_later_samples(tmp_path):
    """Three of the forty partners cheat in `train`, and four later."""
    starts = {partner: start for partner, start in episodes.FRAUD_STARTS.items() if not 170 < start < 500}
    missed, accused = missed_and_accused(tuned(tmp_path, rows=episodes.applications(1, starts)), starts)
    assert len(missed) <= 1
    assert len(accused) <= 4


def test_confirmed_frauds_in_the_history_do_not_hide_later_ones(project, evidence):
    """One in five of this lender's partners cheats in `train`. Counting those would take the bar to its highest."""
    missed, accused = missed_and_accused(project, episodes.FRAUD_STARTS)
    assert evidence.bar == 6
    assert len(missed) <= 2
    assert len(accused) <= 4


def test_frauds_that_only_their_defaults_tell_of_do_not_hide_later_ones(tmp_path):
    """Each of this lender's dealers cheats in turn, the last until today, and none was ever investigated."""
    monitor = Monitor(tmp_path).start(steady_lender.ROWS, btests_strategy=None)
    monitor.btests("tune")
    stored = {row["name"]: row["constant_value"] for row in monitor.rows("store_btests__constants")}
    assert stored["bar"] == 6
    alerts = [row for row in monitor.rows("btests__alerts") if row["predictor"] == "(Scorecard)"]
    # The first has no past to be held against, and the last began five days ago.
    assert {alert["partner_id"] for alert in alerts} >= set(steady_lender.DEALERS[1:-1])
    terms = monitor.rows("btests__evidence_terms")
    for alert in alerts:
        began = steady_lender.day(steady_lender.FRAUD_STARTS[alert["partner_id"]])
        own = [row for row in terms if (row["entity_id"], row["as_of"]) == (alert["partner_id"], alert["alerted_on"])]
        needs_defaults = sum(row["evidence"] for row in own if row["signal"] != "(Early defaults)") < log_odds(0.39)
        # A span holds a fraud's forms for 56 days, and its defaults from when they are known, 60 days later.
        assert began < alert["alerted_on"] < began + timedelta(70 + 56 + 60 * needs_defaults)


def test_reasons_give_the_counts_of_the_signals(project, evidence):
    def rounded(expected):
        return str(floor(expected + 0.5) or "under 1")

    scores = by_window(project.tables["scores"])
    for (partner, day), alert in by_window(project.tables["alerts"], "alerted_on").items():
        reasons = [reason for number in (1, 2, 3) if (reason := scores[partner, day][f"reason_{number}"])]
        weighed = evidence.at(partner, evidence.week_of(day))
        assert alert["reason"] == ". ".join(reasons) + ("" if weighed.days == 28 else f" (in {weighed.days} days)")
        strongest = sorted((term for term in weighed.terms.values() if term.raw > 0), reverse=True)[:3]
        told = [re.fullmatch(r"(\d+) .+; (.+) expected", reason).groups() for reason in reasons]
        assert told == [(f"{term.observed:.0f}", rounded(term.expected)) for term in strongest]
    everything = " ".join(row["reason_1"] or "" for row in project.tables["scores"])
    for words in ("a less common job", "kid's coach", "flagged as quick (most=", "applications;"):
        assert words in everything
    assert "with no job" not in everything


def test_the_saving_is_the_backtests_with_an_interval_and_a_placebo(project):
    backtest = {row["sample_name"]: row for row in project.tables["backtest"]}
    train, test = sorted(project.tables["scorecard_figures"], key=lambda row: row["is_held_out"])
    for figures in (train, test):
        assert figures["partners_alerted"] == backtest[figures["sample_name"]]["partners_alerted"]
        assert figures["net_saving"] == pytest.approx(backtest[figures["sample_name"]]["net_saving"], abs=0.02)
        assert figures["net_saving_low"] < figures["net_saving"] < figures["net_saving_high"]
    assert train["placebo_high_saving"] < train["net_saving"]
    assert (train["placebo_p_value"], test["placebo_p_value"]) == (0.01, None)
    assert "test (later days)" in project.printed


def test_the_share_of_losses_is_the_part_that_followed_the_first_alerts(project):
    for row in project.tables["backtest"]:
        days = [
            (alert["partner_id"], alert["alerted_on"])
            for alert in project.tables["alerts"]
            if alert["sample_name"] == row["sample_name"] and alert["alerted_on"] + HORIZON <= KNOWN_UNTIL
        ]
        firsts = dict(sorted(days, reverse=True)).items()
        after = sum(potential_loss(loans_of(partner, day, day + HORIZON)) for partner, day in firsts)
        whole = sum(potential_loss(loans_of(partner, day - WINDOW, day + HORIZON)) for partner, day in firsts)
        assert row["potential_loss_share"] == (pytest.approx(after / whole, abs=1e-6) if firsts else None)
    assert sum(row["potential_loss_share"] is not None for row in project.tables["backtest"]) == 2


def test_health_watches_the_scorecard(project):
    (check,) = [row for row in project.rows("btests__health") if row["check_name"] == "hit_rate"]
    assert check["subject"] == project.trigger["trigger_id"]
    assert check["tuned_value"] == project.trigger["hits"] / project.trigger["windows_counted"]
    assert check["live_count"] > 0


@pytest.fixture(scope="module")
def budgeted(tmp_path_factory):
    """Other settings all at once: a budget, a prior, a rate as the target, another scale, windows and step."""
    return tuned(
        tmp_path_factory.mktemp("budget"),
        btests_monthly_investigations=1,
        btests_expected_fraud_share=0.05,
        btests_target="default_rate",
        btests_min_target=0.3,
        btests_scorecard_window_days=30,
        btests_scorecard_step_days=3,
        btests_scorecard_base_score=0,
        btests_scorecard_points_to_double=50,
    )


def test_a_budget_keeps_each_months_first_new_hit(budgeted):
    high = [row for row in budgeted.tables["scores"] if row["score"] >= budgeted.trigger["threshold"]]
    last_hit, openings = {}, defaultdict(list)
    for row in sorted(high, key=lambda row: (row["window_end"], -row["score"], row["partner_id"])):
        partner, end = row["partner_id"], row["window_end"]
        if partner not in last_hit or end > last_hit[partner] + HORIZON:
            openings[end.year, end.month].append((partner, end))
        last_hit[partner] = end
    assert set(by_window(budgeted.tables["alerts"], "alerted_on")) == {each[0] for each in openings.values()}
    assert max(map(len, openings.values())) > 1
    assert budgeted.trigger["target_value"] > 0.3
    assert any("btests_monthly_investigations" in row["status"] for row in budgeted.tables["triggers"])


def test_later_data_changes_no_alert_and_a_refresh_equals_a_full_build(budgeted):
    def refreshed(last_day):
        rows = [row for row in ROWS if row["applied_on"] <= last_day]
        budgeted.load("applications", rows)
        budgeted.dbt("run", "--select", "int_btests__scope+,+int_btests__finished_scope", "stg_btests__input")
        return by_window(budgeted.rows("btests__scores")), by_window(budgeted.rows("btests__alerts"), "alerted_on")

    scores, alerts = by_window(budgeted.tables["scores"]), by_window(budgeted.tables["alerts"], "alerted_on")
    cut = episodes.day(640)
    assert refreshed(cut) == tuple(
        {key: row for key, row in each.items() if key[1] <= cut} for each in (scores, alerts)
    )
    assert refreshed(episodes.day(episodes.DAYS)) == (scores, alerts)
    assert any(day > cut for _, day in alerts)


def test_an_exported_run_scores_alike_elsewhere(budgeted, tmp_path):
    budgeted.btests("export-run", budgeted.trigger["run_id"], "--out", tmp_path / "run")
    other = Project(tmp_path / "other")
    other.configure(**budgeted.variables | {"btests_investigations": None})
    other.configure(btests_applications=other.load("applications", ROWS))
    other.btests("import-run", tmp_path / "run", "--activate")
    assert by_window(other.rows("btests__scores")) == by_window(budgeted.tables["scores"])
    assert sorted(map(str, other.rows("btests__alerts"))) == sorted(map(str, budgeted.tables["alerts"]))


def test_a_lender_without_fraud_is_watched_and_stays_quiet(tmp_path):
    rows = episodes.applications(seed=2, fraud_starts={})
    project = tuned(tmp_path, rows=rows, btests_investigation_cost=0)
    # Forty partners in over two years, at 2% a year.
    assert len({row["partner_id"] for row in project.tables["alerts"]}) <= 2
    assert "active: not refined, as under 3 partners ran up a loss in train" in project.printed


# Volume alone alerts. Lending Club grew over tenfold in three states, in two of them within the data's last year.
@pytest.mark.parametrize(("name", "most_alerted", "most_cases"), [("lending_club", 3, 2), ("microloans", 0, 0)])
def test_real_lenders_without_known_fraud_have_no_case_but_for_growth(
    real_data, tmp_path, name, most_alerted, most_cases
):
    files = [real_data / f"{name}.csv.gz", "--config", real_data / f"{name}.yml"]
    printed = btests("run", *files, "--out", tmp_path, "--vars", "btests_strategy: recommended")
    with duckdb.connect(tmp_path / "btests.duckdb") as connection:
        assert len(connection.sql("select distinct partner_id from btests__alerts").fetchall()) <= most_alerted
        growths = connection.sql("""
            select observed / expected from btests__cases left join btests__evidence_terms using (entity_id, as_of)
            where signal = '(Volume)'
        """).fetchall()
    assert len(growths) <= most_cases
    assert all(growth > 10 for (growth,) in growths)
    assert ("No open cases." in printed) == (not growths)
