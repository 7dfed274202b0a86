"""What a release stored must open in every later one. The files in stored_runs/ are never made again.

Each format has the store's tables, an exported `published` run and an exported `recommended` one, with the alerts
that each gave on the lender below.
"""

import json

import pytest

import lenders
from projects import ROOT, Project

FORMATS = sorted((ROOT / "tests" / "stored_runs").iterdir())
ALERT = ["alert_id", "trigger_id", "partner_id", "alerted_on", "reason"]


def lender_project(folder, stored):
    project = Project(folder)
    project.query(f"create table loans as from '{stored / 'applications.csv.gz'}'")
    project.configure(**lenders.quick_settings(), btests_applications="loans")
    return project


def alerts_of(project):
    return sorted([str(alert[column]) for column in ALERT] for alert in project.rows("btests__alerts"))


@pytest.mark.parametrize("stored", FORMATS, ids=lambda folder: folder.name)
def test_stored_tables_open_whole_and_give_the_same_alerts(tmp_path, stored):
    project = lender_project(tmp_path, stored)
    tables = json.loads((stored / "tables.json").read_text(encoding="utf-8"))
    for name, table in tables.items():
        rows = [dict(zip(table["types"], row, strict=True)) for row in table["rows"]]
        project.engine.load(project, project.relation(name), rows, table["types"])

    project.dbt("run", "--select", "tag:btests_refresh")

    assert alerts_of(project) == json.loads((stored / "alerts.json").read_text(encoding="utf-8"))["recommended"]
    for name, table in tables.items():
        assert len(project.rows(name)) == len(table["rows"])


@pytest.mark.parametrize("stored", FORMATS, ids=lambda folder: folder.name)
def test_an_exported_run_imports_and_gives_the_same_alerts(tmp_path, stored):
    project = lender_project(tmp_path, stored)
    project.btests("import-run", stored / "recommended")
    project.btests("import-run", stored / "published", "--activate")
    assert alerts_of(project) == json.loads((stored / "alerts.json").read_text(encoding="utf-8"))["published"]
    assert len(project.rows("btests__runs")) == 2
