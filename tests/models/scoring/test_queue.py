"""The right names in the queue, on a plain lender with no outcomes, through changes that once misled it."""

import re
from datetime import date, timedelta
from math import exp
from random import Random

import pytest

from projects import Project, Recording
from reference.evidence import Evidence

pytestmark = pytest.mark.long

FIRST_DAY, DAYS, FRAUD_DAYS = date(2022, 1, 3), 700, 70
# D05 cheats three times, and still does on the last day. D04 cheats from its first.
FRAUDS = [("D01", 100), ("D02", 250), ("D03", 480), ("D04", 200), ("D05", 360), ("D05", 500), ("D05", 650)]
CHANGED_ON = 620
SETTINGS = {
    "btests_predictors": {
        "age": {"type": "numeric", "column": "age"},
        "income": {"type": "numeric", "column": "income"},
        "job": {"type": "categorical", "column": "job"},
        "housing": {"type": "categorical", "column": "housing"},
    },
    "btests_grid": {"period_days": [30], "min_applications": [10], "bin_count": [6], "threshold": [0.5]},
}


def day(number):
    return FIRST_DAY + timedelta(number)


def applications():
    """Late on, a job is renamed, incomes come in thousands, and four dealers in five stop asking about housing."""
    rng, rows = Random(1), []

    def add(partner, days, count, ages):
        for applied in rng.choices(days, k=count):
            is_changed = applied >= CHANGED_ON
            rows.append(
                {
                    "partner_id": partner,
                    "applied_on": day(applied),
                    "age": rng.randint(*ages),
                    "income": rng.randrange(20, 90) * (1 if is_changed else 1000),
                    "job": rng.choice(["driver", "chef" if is_changed else "cook", "clerk", "nurse"]),
                    "housing": None if is_changed and int(partner[1:]) % 5 else rng.choice(["owns", "rents"]),
                }
            )

    for dealer in range(40):
        days = range(200 if dealer == 4 else 0, DAYS)
        add(f"D{dealer:02}", days, len(days) // 2, (19, 65))
    for partner, start in FRAUDS:
        days = range(start, min(start + FRAUD_DAYS, DAYS))
        add(partner, days, 3 * len(days) // 2, (19, 26))
    return rows


ROWS = applications()
TABLES = ["btests__alerts", "btests__cases", "btests__watchlist", "btests__health", "btests__predictor_quality"]


@pytest.fixture(scope="module")
def stages(tmp_path_factory):
    """Built untuned on the first six weeks of D01's fraud, tuned before the changes, and refreshed after them."""
    project, stages = Project(tmp_path_factory.mktemp("queue")), {}

    def load(days):
        table = project.load("applications", [row for row in ROWS if (row["applied_on"] - FIRST_DAY).days in days])
        project.configure(**SETTINGS, btests_applications=table)

    load(range(100, 142))
    # With no past, only its segment speaks against D01, and that stays under the default of 0.7.
    project.dbt("run", "--vars", "btests_case_min_confidence: 0.15")
    stages["untuned"] = Recording(project, *TABLES)
    load(range(600))
    stages["printed"] = project.btests("tune")
    load(range(DAYS))
    project.dbt("run", "--select", "tag:btests_refresh")
    return stages | {"refreshed": Recording(project, *TABLES)}


def first_of(stage):
    return min(stage.rows("btests__watchlist"), key=lambda row: row["watch_rank"])


def test_a_build_alone_ranks_everyone_from_six_weeks(stages):
    untuned = stages["untuned"]
    assert sorted(row["watch_rank"] for row in untuned.rows("btests__watchlist")) == list(range(1, 40))
    assert (first_of(untuned)["entity_id"], first_of(untuned)["likely_since"]) == ("D01", day(100))
    assert re.fullmatch(r"\d+ of \d+ applications with age .+ \(in 42 days\)", first_of(untuned)["reason"])
    assert [row["entity_id"] for row in untuned.rows("btests__cases")] == ["D01"]
    assert 0.15 < first_of(untuned)["fraud_probability"] < 0.7
    assert untuned.rows("btests__alerts") == []


def test_tuning_without_outcomes_stores_a_run_and_opens_on_the_queue(stages):
    assert stages["printed"].index("Open cases") < stages["printed"].index("The scorecard is active: not refined")
    assert "No alerts" not in stages["printed"]


def test_each_fraud_is_alerted_in_its_time_and_its_end_is_no_alarm(stages):
    alerts = {(row["partner_id"], row["alerted_on"]) for row in stages["refreshed"].rows("btests__alerts")}
    for partner, start in FRAUDS:
        assert any(who == partner and day(start) <= when <= day(start + 35) for who, when in alerts)
    for who, when in alerts:
        assert any(who == partner and day(start) <= when <= day(start + FRAUD_DAYS + 56) for partner, start in FRAUDS)


def test_a_change_at_most_partners_accuses_nobody_and_health_names_it(stages):
    refreshed = stages["refreshed"]
    (case,) = refreshed.rows("btests__cases")
    assert (case["entity_id"], case["fraud_confidence"]) == ("D05", first_of(refreshed)["fraud_probability"])
    assert case["fraud_confidence"] > 0.9
    assert abs(first_of(refreshed)["likely_since"] - day(650)) <= timedelta(14)

    said = {row["subject"]: row for row in refreshed.rows("btests__health") if row["check_name"] == "suspended"}
    quality = refreshed.rows("btests__predictor_quality")
    assert said.keys() == {row["predictor"] for row in quality if row["is_suspended"]} == {"housing", "income", "job"}
    assert "job cook went from" in said["job"]["explanation"]
    assert " to 0%" in said["job"]["explanation"]
    drift = {
        row["subject"]: row["explanation"] for row in refreshed.rows("btests__health") if row["check_name"] == "drift"
    }
    assert re.fullmatch(
        r"Since train, .+ cook went from 2.% to 0%, and .+ less common job went from 0% to 2.%. Check .+", drift["job"]
    )
    assert drift["age"] is None


def watched(directory, visits):
    """Each dealer's probability after 28 weeks of (dealer, day, answers), and the reference's."""
    rows = [
        {"application_id": f"A{place}", "partner_id": f"D{dealer:02}", "applied_on": day(applied), "region": "north"}
        | {f"answer_{number:02}": answer for number, answer in enumerate(answers)}
        for place, (dealer, applied, answers) in enumerate(visits)
    ]
    project, train = Project(directory), [day(0), day(195)]
    fields = [name for name in rows[0] if name.startswith("answer")]
    project.configure(
        btests_applications=project.load("applications", rows),
        btests_predictors={field: {"type": "categorical", "column": field} for field in fields},
        btests_grid=SETTINGS["btests_grid"],
        btests_segment_by=["region"],
        btests_train=train,
    )
    project.dbt("run", "--select", "+btests__watchlist")
    ours = {row["entity_id"]: row["fraud_probability"] for row in project.rows("btests__watchlist")}
    reference = Evidence(rows, train, dict.fromkeys(fields, "categorical"), {})
    return ours, {dealer: 1 / (1 + 99 * exp(-evidence)) for dealer, evidence in reference.watchlist().items()}


def test_many_ordinary_fields_do_not_clear_a_lasting_surge(tmp_path):
    """D00 knows the mix, and for the last six weeks brings ten times its volume."""
    rng = Random(1)
    days = [(dealer, applied) for dealer in range(20) for applied in rng.choices(range(196), k=98)]
    days += [(0, applied) for applied in rng.choices(range(154, 196), k=9 * 21)]
    ours, expected = watched(tmp_path, [(*visit, rng.choices("abc", k=16)) for visit in days])

    assert ours == pytest.approx(expected, abs=1e-5)
    assert max(ours, key=ours.get) == "D00"
    assert ours["D00"] > 0.2


def test_a_rush_is_as_suspect_whether_or_not_another_dealer_has_such_people(tmp_path):
    """D00 and D01 have twin pasts and mirrored rushes: people who answer "a", as D02's do, or "b", as nobody's do."""
    rng, mirror = Random(1), str.maketrans("ab", "ba")

    def people(dealer, days, count, weights):
        return [(dealer, rng.choice(days), "".join(rng.choices("abcd", weights, k=4))) for _ in range(count)]

    visits = [visit for dealer in range(3, 30) for visit in people(dealer, range(196), 98, [1, 1, 1, 1])]
    visits += people(2, range(196), 98, [8, 1, 1, 1])
    first = people(0, range(196), 98, [1, 1, 1, 1]) + people(0, range(168, 196), 18, [8, 1, 1, 1])
    twin = [(1, applied, answers.translate(mirror)) for _, applied, answers in first]
    ours, expected = watched(tmp_path, visits + first + twin)

    assert ours == pytest.approx(expected, abs=1e-5)
    assert ours["D00"] == pytest.approx(ours["D01"], rel=0.2)
