"""What a release stored must open in every later one. The files in stored_runs/ are never made again.

Each format has the store's tables, an exported `published` run and an exported `recommended` one, with the alerts
that each gave on the lender below. No scores are among the tables, so a scorecard of an earlier format scores all its
windows by today's formula; test_upgrade.py has the projects that kept theirs.
"""

import json
from datetime import date
from statistics import mode

import pytest

import lenders
from projects import ROOT, Project

FORMATS = sorted((ROOT / "tests" / "stored_runs").iterdir())
ALERT = ["alert_id", "trigger_id", "partner_id", "alerted_on", "reason"]
EARLIER_FORMULAS = ["format_1", "format_2"]


def lender_project(folder, stored):
    project = Project(folder)
    project.query(f"create table loans as from '{stored / 'applications.csv.gz'}'")
    project.configure(**lenders.quick_settings(), btests_applications="loans")
    return project


def files_in(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}


def alerts_of(project):
    return sorted([str(alert[column]) for column in ALERT] for alert in project.rows("btests__alerts"))


def assert_scorecard_goes_on(project, expected, actual):
    """It alerts wherever a score reaches its cut-off, and still finds the partner that it alerted most."""
    (trigger,) = [row for row in project.rows("btests__triggers") if row["is_active"]]
    scores = [row for row in project.rows("btests__scores") if row["score"] >= trigger["threshold"]]
    assert sorted(alert[2:4] for alert in actual) == sorted(
        [row["partner_id"], str(row["window_end"])] for row in scores
    )
    assert {alert[1] for alert in actual} == {alert[1] for alert in expected}
    assert mode(alert[2] for alert in expected) in {alert[2] for alert in actual}


def as_stored(value):
    return str(value) if isinstance(value, date) else value


@pytest.mark.parametrize("stored", FORMATS, ids=lambda folder: folder.name)
def test_stored_tables_open_whole_and_give_the_same_alerts(tmp_path, stored):
    project = lender_project(tmp_path, stored)
    tables = json.loads((stored / "tables.json").read_text(encoding="utf-8"))
    for name, table in tables.items():
        rows = [dict(zip(table["types"], row, strict=True)) for row in table["rows"]]
        project.engine.load(project, project.relation(name), rows, table["types"])

    project.dbt("run", "--select", "tag:btests_refresh")

    expected, actual = (
        json.loads((stored / "alerts.json").read_text(encoding="utf-8"))["recommended"],
        alerts_of(project),
    )
    is_earlier = stored.name in EARLIER_FORMULAS
    if is_earlier:
        assert_scorecard_goes_on(project, expected, actual)
    else:
        assert actual == expected
    for name, table in tables.items():
        rows = [[as_stored(row[column]) for column in table["types"]] for row in project.rows(name)]
        assert [row for row in table["rows"] if row not in rows] == []
        assert len(rows) == len(table["rows"]) or (is_earlier and name == "store_btests__alert_history")
    recent = project.query("select partner_id from loans where applied_on > (select max(applied_on) - 28 from loans)")
    watchlist = project.rows("btests__watchlist")
    assert {row["entity_id"] for row in watchlist} >= {row["partner_id"].strip() for row in recent}
    run_id = json.loads((stored / "recommended" / "run.json").read_text(encoding="utf-8"))["run_id"]
    assert {row["run_id"] for row in watchlist} == {run_id}
    assert any(row["likely_since"] for row in watchlist)


@pytest.mark.parametrize("stored", FORMATS, ids=lambda folder: folder.name)
@pytest.mark.long
def test_an_exported_run_imports_and_gives_the_same_alerts_and_files(tmp_path, stored):
    project = lender_project(tmp_path, stored)
    project.btests("import-run", stored / "recommended")
    project.btests("import-run", stored / "published", "--activate")
    assert alerts_of(project) == json.loads((stored / "alerts.json").read_text(encoding="utf-8"))["published"]
    assert len(project.rows("btests__runs")) == 2

    for strategy in ("recommended", "published"):
        files = files_in(stored / strategy)
        project.btests("export-run", json.loads(files["run.json"])["run_id"], "--out", tmp_path / strategy)
        assert files_in(tmp_path / strategy) == files
