"""The drill on the results of `btests run`, against frauds planted in the file by separate code."""

import json
from types import SimpleNamespace

import duckdb
import pytest
from scipy.stats import binomtest, quantile_test

import drilled_lender as lender
from btests.warehouse.connection import connect
from btests.warehouse.standalone import finished_project
from engines.tables import column_types, fill_duckdb
from projects import btests
from reports import PHONE, chromium, data_of, opened, run_on_files

pytestmark = pytest.mark.long

PARTNERS, KINDS = 560, ["habits", "wrong_ties", "round", "padded", "straw"]
# Twelve weeks, and for straw borrowers the wait for their defaults too. At most 70 cheat at once.
EARLY, LATE = range(lender.DAYS - 168, lender.DAYS - 84), range(lender.DAYS - 84, lender.DAYS)
CHEATS = {number: (KINDS[number % 4], LATE if number % 8 < 4 else EARLY) for number in range(104)}
CHEATS |= dict.fromkeys(range(104, 122), ("straw", range(EARLY.start, EARLY.stop + lender.DEFAULT_DAYS)))


def query(folder, sql):
    with duckdb.connect(folder / "btests.duckdb", read_only=True) as connection:
        return connection.sql(sql).fetchall()


def alerts_after_refresh(folder, rows):
    """Of an ordinary refresh, as another `btests run` would tune again."""
    with duckdb.connect(folder / "btests.duckdb") as connection:
        fill_duckdb(connection, "btests_input.applications", rows, column_types(rows, {}))
    with finished_project(folder, as_copy=True) as project, connect(project) as warehouse:
        project.build("Refreshing", [*project.lineage("int_btests__alerts") & project.models("btests_refresh").keys()])
        return warehouse.query(f"select partner_id, alerted_on from {warehouse.relation('int_btests__alerts')}")[1]


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("drill"), lender.honest(PARTNERS)
    report = run_on_files(folder, {"applications": rows}, lender.SETTINGS)
    out, told = report.parent, SimpleNamespace(report=report, first_report=data_of(report))
    told.honest_alerts = query(out, "select partner_id, alerted_on from btests__alerts order by all")
    before = (out / "btests.duckdb").read_bytes()
    printed = btests("drill", "--out", out, "--copies", 1, "--format", "json")
    told.drill, _ = json.JSONDecoder().raw_decode(printed[printed.index("{") :])
    told.is_unchanged, told.files = (
        (out / "btests.duckdb").read_bytes() == before,
        {path.name for path in out.iterdir()},
    )
    told.alerts = alerts_after_refresh(out, lender.with_frauds(rows, CHEATS))
    return told


def first_alerts(story, kinds):
    """For each cheat of the file, the days until its first alert, or none."""
    return [
        min(
            (
                (day - lender.day(days.start)).days + 1
                for partner, day in story.alerts
                if partner == f"Shop '{number}" and (day - lender.FIRST_DAY).days in days
            ),
            default=None,
        )
        for number, (kind, days) in CHEATS.items()
        if kind in kinds
    ]


def drilled(story, kind):
    (found,) = [row for each in story.drill["kinds"] if each["kind"] == kind for row in each["strengths"]]
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_the_share_caught_agrees_with_frauds_planted_in_the_file(story, kind):
    days, estimate = first_alerts(story, [kind]), drilled(story, kind)["share_caught"]
    low, high = binomtest(sum(map(bool, days)), len(days)).proportion_ci()
    assert max(low, estimate["low"]) <= min(high, estimate["high"])


def test_so_does_that_of_all_those_kinds_together_and_the_days_and_money_until_then(story):
    shares = [sum(map(bool, days)) / len(days) for days in (first_alerts(story, [kind]) for kind in KINDS)]
    assert 0.1 < sum(shares) / 5 < 0.9
    # Two standard errors of the difference, with about a hundred cheats on each side.
    assert sum(drilled(story, kind)["share_caught"]["value"] for kind in KINDS) / 5 == pytest.approx(
        sum(shares) / 5, abs=0.14
    )
    found = drilled(story, "round")
    low, high = quantile_test([*filter(None, first_alerts(story, ["round"]))]).confidence_interval()
    # Half of 3.5 loans of 100 a week are false.
    for name, a_day in {"days_until_caught": 1, "lent_until_caught": 25}.items():
        assert max(low * a_day, found[name]["low"]) <= min(high * a_day, found[name]["high"])


def test_the_false_alarms_are_the_cases_of_the_results_as_they_are(story):
    alerts, alarms = story.honest_alerts, story.drill["false_alarms"]
    openings = [
        partner
        for partner, day in set(alerts)
        if not any(other == partner and 0 < (day - earlier).days < 90 for other, earlier in alerts)
    ]
    assert (alarms["cases"], alarms["partners"], alarms["days"]) == (len(openings), PARTNERS, lender.DAYS)
    assert alarms["a_year"]["value"] == pytest.approx(len(openings) * 365.25 / lender.DAYS, abs=1e-3)
    south = sum(int(partner.split("'")[1]) % 2 for partner in openings)
    assert {row["group"]: row["cases"] for row in alarms["by_segment"]} == {
        "<b>south": south,
        "north": len(openings) - south,
    }
    assert sum(row["partners"] for row in alarms["by_size"]) == PARTNERS


def test_the_results_stay_as_they_were_and_no_copy_is_left(story):
    assert story.is_unchanged
    assert story.files == {"btests.duckdb", "btests_drill.json", "report.html"}


def test_the_report_shows_a_drill_once_there_is_one_for_its_run(story):
    assert story.first_report["drill"] is None
    with chromium() as browser, opened(browser, story.report, PHONE) as reader:
        text = reader.click("Drill").checked_text()
        rows = reader.rows("What is caught")
    assert "All fraud here is planted" in text
    assert "<b>south" in text
    assert "Not planted: it takes 17 months of data" in rows[7][0]
    assert rows[3][:2] == ["Round numbers", str(drilled(story, "round")["cheats"])]
