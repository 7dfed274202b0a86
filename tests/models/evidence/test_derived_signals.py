"""The signals of docs/signals.md, on the lender of cheating_dealers.py, which is tuned once and refreshed thrice."""

import re
from collections import Counter
from datetime import timedelta

import pytest

import cheating_dealers as lender
from cheating_dealers import DAYS, LAG_DAYS, TODAY, day
from projects import Project, Recording
from reference import derived, investigating
from reference.evidence import Evidence, log_odds, probability
from reference.flags import IdentityRules
from whole_job import comparable, differences

pytestmark = pytest.mark.long

ROWS, VERDICTS = lender.applications(), lender.investigations()
BY_ID = {row["application_id"]: row for row in ROWS}
# Both are a week's last day. Outcomes are corrected between them, and the last verdict comes after.
TUNED_ON, CORRECTED_UNTIL = day(DAYS - 41), day(DAYS - 20)
SCORES, TERMS, FLAGS = "btests__scores", "btests__evidence_terms", "int_btests__flagged_applications"
COMPARED = [SCORES, TERMS, "btests__alerts", "btests__watchlist", "btests__cases", "btests__case_applications"]
# A build takes minutes on the others, so they take all that is new in one refresh.
QUICK = ["duckdb", "postgres"]
# A flag's columns are flag_<number>_<variant>.
NUMBERS = {derived.EARLY_DEFAULTS: 1001, derived.SHARED: 1002, derived.ODD_COMBINATIONS: 1003}
NUMBERS |= {derived.TOO_ORDINARY: 1004, derived.ROUND_NUMBERS: 1005, derived.NEAR_COPIES: 1006}
NUMBERS |= {derived.HIGH_NUMBERS: 1007, derived.LOW_NUMBERS: 1008}


def default_day(row):
    return row["defaulted"] and (row["defaulted_on"] or row["applied_on"] + timedelta(LAG_DAYS))


def as_known_on(last_day):
    unknown = {"defaulted": None, "defaulted_on": None}
    rows = [row for row in ROWS if row["applied_on"] <= last_day]
    return [row | unknown if row["defaulted"] and default_day(row) > last_day else row for row in rows]


def misrecorded(row):
    """One dealer's defaults are missing, another's are dated a week late, and a third has some that never were."""
    due_on = default_day(row) or row["applied_on"] + timedelta(LAG_DAYS)
    if not (row["amount"] and TUNED_ON < due_on <= CORRECTED_UNTIL):
        return row
    return row | {
        lender.DEFAULTER: {"defaulted": None, "defaulted_on": None},
        lender.STEADY: {"defaulted_on": row["defaulted_on"] and row["defaulted_on"] + timedelta(7)},
        "dealer 9": {"defaulted": True},
    }.get(row["partner_id"], {})


def load(project, rows, verdicts):
    dates = dict.fromkeys(["defaulted_on", "fraud_from", "fraud_until"], "date")
    project.configure(
        **lender.SETTINGS,
        btests_applications=project.load("applications", rows, dates),
        btests_investigations=project.load("investigations", verdicts, dates),
    )


@pytest.fixture(scope="module")
def stages(engine, tmp_path_factory):
    """The clean build imports the run into a new project on DuckDB."""
    folder, earlier_verdicts = tmp_path_factory.mktemp("derived"), VERDICTS[1:]
    project = Project(folder / "refreshed", engine)
    load(project, as_known_on(TUNED_ON), earlier_verdicts)
    project.btests("tune")
    project.btests("export-run", project.rows("btests__runs")[0]["run_id"], "--out", folder / "run")
    stages = {"tuned": Recording(project, SCORES, TERMS, FLAGS, "store_btests__constants")}
    for stage, rows, verdicts in [
        ("misrecorded", list(map(misrecorded, ROWS)), earlier_verdicts),
        ("corrected", ROWS, earlier_verdicts),
        ("today", ROWS, VERDICTS),
    ][0 if engine.name in QUICK else -1 :]:
        load(project, rows, verdicts)
        project.dbt("run", "--select", "tag:btests_refresh")
        stages[stage] = Recording(project, *([*COMPARED, FLAGS] if stage == "today" else [SCORES]))
    clean = Project(folder / "clean")
    load(clean, ROWS, VERDICTS)
    clean.btests("import-run", folder / "run", "--activate")
    return stages | {"clean": Recording(clean, *COMPARED)}


@pytest.fixture(scope="module")
def fit():
    rules = IdentityRules(ROWS, personal_data=())
    flags = {"hits": [derived.on_its_day(rules.bureau_hit)]}
    given = VERDICTS, lender.BIN_COUNTS, LAG_DAYS, lender.IDENTITIES
    return Evidence(ROWS, lender.TRAIN, lender.FIELDS, flags, lender.LEVELS, *given)


@pytest.fixture(scope="module")
def cases(stages):
    return {row["entity_id"]: row for row in stages["today"].rows("btests__cases")}


def scores_until(stage, last_day):
    rows = [row for row in stage.rows(SCORES) if row["window_end"] <= last_day]
    columns = ["score", "flag_rise_points", "mix_gap_points", "reason_1", "reason_2", "reason_3"]
    return {
        (row["partner_id"], row["window_end"]): (round(row["fraud_probability"], 6), *map(row.get, columns))
        for row in rows
    }


def tables(stage):
    """A clean build queues all its cases today."""
    found = {}
    for name in COMPARED:
        columns = sorted(stage.rows(name)[0].keys() - {"first_queued_on"})
        found[name] = comparable(columns, [[row[column] for column in columns] for row in stage.rows(name)])
    return found


def call_list(stages, dealer):
    rows = [row for row in stages["today"].rows("btests__case_applications") if row["entity_id"] == dealer]
    return sorted(rows, key=lambda row: (-row["suspicion"], row["application_id"]))


@pytest.mark.parametrize("signal", NUMBERS)
def test_each_flag_is_the_references(stages, fit, signal):
    """A refresh reads only recent days, and the first month of those only as the past of the rest."""
    first_read = min(row["applied_on"] for row in stages["today"].rows(FLAGS))
    assert first_read + timedelta(30) <= TUNED_ON
    assert len(stages["tuned"].rows(FLAGS)) == len(as_known_on(TUNED_ON))
    for stage, first_day, last_day in [("tuned", day(0), TUNED_ON), ("today", first_read + timedelta(30), TODAY)]:
        rows = [row for row in stages[stage].rows(FLAGS) if row["applied_on"] >= first_day]
        for variant, known_on in enumerate(fit.flags[signal], 1):
            column = f"flag_{NUMBERS[signal]}_{variant}"
            ours = {
                (row["application_id"], row["applied_on"] + timedelta(row[column]))
                for row in rows
                if row[column] is not None
            }
            days = {(row["application_id"], known_on(BY_ID[row["application_id"]])) for row in rows}
            expected = {each for each in days if each[1] and each[1] <= last_day}
            assert {each for each in ours if each[1] <= last_day} == expected
            assert expected
        assert f"flag_{NUMBERS[signal]}_{variant + 1}" not in rows[0]


def test_the_patterns_were_learnt_from_every_second_day(fit):
    assert len(fit.patterns.sample) == pytest.approx(len(fit.patterns.trained) / 2, rel=0.05)


def test_what_the_run_measures_is_the_references(stages, fit):
    rows = stages["tuned"].rows("store_btests__constants")
    stored = {(row["name"], row["predictor"]): row["constant_value"] for row in rows}
    measured = {"between_spread": fit.between, "within_spread": fit.within, "weight": fit.weights}
    measured |= {"groups_in_use": fit.groups_in_use, "delay_weeks": fit.delays}
    expected = {(name, signal): values[signal] for name, values in measured.items() for signal in NUMBERS}
    expected["bar", None] = fit.bar
    assert {key: stored[key] for key in expected} == pytest.approx(expected, abs=1e-6)


def test_the_terms_of_today_and_of_each_alert_are_the_references(stages, fit):
    rows = [row for row in stages["today"].rows(TERMS) if row["signal"] != "(Prior)"]
    columns = ["applications", "observed", "expected", "dispersion", "z_squared", "past_applications"]
    ours = {(row["entity_id"], row["as_of"], row["signal"]): row for row in rows}
    expected = {
        (entity, as_of, name): term
        for entity, as_of in {key[:2] for key in ours} | {(entity, TODAY) for entity in fit.level_of}
        for name, term in fit.at(entity, fit.week_of(as_of)).terms.items()
        if term.raw > 0 or name not in fit.derived
    }
    assert ours.keys() == expected.keys()
    for key, term in expected.items():
        assert ours[key]["evidence"] == pytest.approx(fit.scale * term.raw, abs=1e-4), key
        counts = [count for count in term[1:-2] if count is not None]
        assert [ours[key][name] for name in columns[: len(counts)]] == pytest.approx(counts, rel=1e-5, abs=1e-4), key
        if key[2] == derived.RING:
            assert term.group in ours[key]["group_name"]
    assert {key[2] for key, term in expected.items() if term.raw > 0} >= {*NUMBERS, derived.RING}


def test_every_weeks_probability_is_the_references(stages, fit):
    ours = {(row["partner_id"], row["window_end"]): row["fraud_probability"] for row in stages["today"].rows(SCORES)}
    expected = {key: probability(log_odds(0.01) + fit.scale * own.raw) for key, own in fit.scored().items()}
    assert ours == pytest.approx(expected, abs=1e-5)


def test_later_applications_defaults_and_verdicts_change_no_earlier_week(stages):
    assert scores_until(stages["tuned"], TODAY) == scores_until(stages["clean"], TUNED_ON)
    then, now = (
        {(row["entity_id"], row["as_of"], row["signal"]): row["evidence"] for row in stages[stage].rows(TERMS)}
        for stage in ("tuned", "clean")
    )
    earlier = {key: evidence for key, evidence in now.items() if key[1] <= TUNED_ON}
    assert {key: then[key] for key in earlier} == pytest.approx(earlier, abs=1e-6)
    assert any(key[2] in NUMBERS and evidence > 1 for key, evidence in earlier.items())


def test_a_refresh_after_late_and_corrected_outcomes_equals_a_clean_build(engine, stages):
    if engine.name not in QUICK:
        pytest.skip("this warehouse is refreshed only once")
    wrong, corrected, clean = (
        scores_until(stages[stage], CORRECTED_UNTIL) for stage in ("misrecorded", "corrected", "clean")
    )
    assert corrected == clean
    assert {key[0] for key in clean if wrong[key] != clean[key]} >= {lender.DEFAULTER, "dealer 9"}


def test_a_refresh_after_a_new_verdict_equals_a_clean_build(stages):
    if "corrected" in stages:
        assert scores_until(stages["corrected"], TODAY) != scores_until(stages["today"], TODAY)
    assert not (found := differences(tables(stages["clean"]), tables(stages["today"]))), found


def test_no_honest_dealer_has_a_case_or_once_it_has_a_past_an_alert(stages, cases):
    """One is large and has 8% defaults against 3%. Another's incomes were always round, which only its past tells."""
    assert cases.keys() <= set(lender.CHEATS)
    alerts = {(row["partner_id"], row["alerted_on"]) for row in stages["today"].rows("btests__alerts")}
    # A first block has ended before the longest span from the twelfth week on.
    with_no_past = {(lender.ALWAYS_ROUND, day(7 * week + 6)) for week in range(11)}
    assert {dealer for dealer, _ in alerts - with_no_past} <= set(lender.CHEATS)


def test_a_dealer_with_a_third_of_defaults_from_its_first_day_has_a_case(stages, cases):
    assert "earlier applications that have now defaulted" in cases[lender.DEFAULTER]["summary"]
    assert all(BY_ID[row["application_id"]]["defaulted"] for row in call_list(stages, lender.DEFAULTER)[:10])


def test_a_dealer_that_always_had_a_third_of_defaults_still_looks_odd(cases):
    assert cases[lender.DEFAULTER]["fraud_confidence"] > 0.4


@pytest.mark.parametrize(
    ("dealer", "words"),
    [
        (lender.UNTIED, "whose answers (do not|almost never) go together"),
        (lender.ORDINARY, "whose numbers are all (very )?near the middle"),
        (lender.ROUNDER, "with income a multiple of 1,000"),
        (lender.TRIPLER, "with income in their segment's highest tenth"),
        (lender.HALVER, "with income in their segment's lowest tenth"),
        (lender.RETYPER, "that nearly copy (one|two) of the month before"),
        (lender.HEIR, "with a phone or an applicant of a confirmed fraud"),
    ],
)
def test_a_cheats_case_and_its_first_calls_say_what_is_odd(stages, cases, dealer, words):
    assert re.search(rf"\d+ of \d+ applications {words}; ", cases[dealer]["summary"])
    first_calls = call_list(stages, dealer)[:10]
    assert all(re.search(rf"One of \d+ applications {words}", row["reason"]) for row in first_calls)


@pytest.mark.parametrize("dealer", [lender.PADDER, lender.TRIMMER])
def test_a_smaller_shift_ranks_above_the_honest_and_names_its_field(stages, dealer):
    watchlist = {row["entity_id"]: row for row in stages["today"].rows("btests__watchlist")}
    assert watchlist[dealer]["watch_rank"] < min(watchlist[honest]["watch_rank"] for honest in lender.HONEST)
    assert re.match(r"\d+ of \d+ applications with income ", watchlist[dealer]["reason"])


def test_each_calls_suspicion_is_the_references(stages, fit, cases):
    for dealer in cases:
        ours = {row["application_id"]: row["suspicion"] for row in call_list(stages, dealer)}
        expected = investigating.suspicions(fit, dealer, [BY_ID[application] for application in ours])
        assert ours == pytest.approx(expected, abs=0.002), dealer


def test_a_call_names_the_answers_that_go_least_together(stages, fit):
    named = {
        row["application_id"]: set(found.groups())
        for row in call_list(stages, lender.UNTIED)
        if (found := re.search(r"go together, here (\w+) with (\w+);", row["reason"]))
    }
    assert len(named) > 10
    for application, fields in named.items():
        lifts = fit.patterns.lifts_of(BY_ID[application])
        assert fields in [set(pair) for pair in lifts if lifts[pair] == min(lifts.values())]


def test_one_inventor_at_six_dealers_is_one_ring(cases):
    assert {name for name, row in cases.items() if row["ring_id"] == "ring:ring 0"} == set(lender.RING)
    assert {name for name, row in cases.items() if row["ring_id"]} == set(lender.RING)
    assert lender.LONER in cases


def test_a_placeholder_phone_flags_nobody(stages):
    users = Counter(
        row["partner_id"]
        for row in ROWS
        if row["phone"] == lender.PLACEHOLDER and day(100) <= row["applied_on"] <= day(170)
    )
    assert lender.CONFIRMED in users
    assert len(users) > 10
    rows = [row for row in stages["today"].rows(FLAGS) if row["partner_id"] != lender.HEIR]
    flags = {row["flag_1002_1"] for row in rows if BY_ID[row["application_id"]]["phone"] == lender.PLACEHOLDER}
    assert flags == {None}


def test_an_empty_list_turns_them_off_and_an_unknown_name_is_refused(tmp_path):
    project = Project(tmp_path)
    load(project, [row for row in ROWS if row["partner_id"] != lender.STEADY], VERDICTS)
    project.configure(btests_derived_signals=[])
    project.dbt("run", "--select", f"+{TERMS}")
    assert {row["signal"] for row in project.rows(TERMS)} == {"(Prior)", "(Volume)", "hits", *lender.FIELDS}

    project.configure(btests_derived_signals=["round_number"])
    said = project.dbt("run", "--select", f"+{TERMS}", fails=True)
    assert re.search(r"btests_derived_signals.+the nearest is round_numbers", said)
