"""The drill in a user's project and warehouse: it changes nothing there, however it ends."""

import os
import re
import signal
from itertools import count
from types import SimpleNamespace

import pytest

import drilled_lender as lender
from btests.messages.console import Progress
from projects import Project
from reports import data_of

pytestmark = pytest.mark.long


def tables(project):
    """Every relation of the project's schemas, with its rows unless it is a view."""
    schemas = [project.schema + suffix for suffix in ("", "_btests_work", "_btests_store", "_raw")]
    if project.engine.name == "spark":
        listed = [
            (
                schema,
                row["tableName"],
                project.engine.session.catalog.getTable(f"{schema}.{row['tableName']}").tableType,
            )
            for schema in schemas
            for row in project.query(f"show tables in {schema}")
            # Spark lists the session's temporary views under every schema. They are in none, and end with the session.
            if not row["isTemporary"]
        ]
    else:
        found = project.query("select table_schema, table_name, table_type from information_schema.tables")
        listed = [tuple(row.values()) for row in found if row["table_schema"] in schemas]
    return {
        (schema, name): kind == "VIEW" or sorted(map(repr, project.query(f"select * from {schema}.{name}")))
        for schema, name, kind in listed
    }


@pytest.fixture(scope="module")
def story(engine, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("drill"), engine)
    project.configure(**lender.SETTINGS, btests_applications=project.load("applications", lender.honest(56)))
    untuned = project.btests("drill", status=2)
    project.btests("tune")
    before = tables(project)
    printed = project.btests("drill", "--copies", 1, "--seed", 7)
    return SimpleNamespace(project=project, untuned=untuned, before=before, printed=printed, after=tables(project))


@pytest.mark.only_on("duckdb", "postgres", "spark")
def test_nothing_live_changes_and_nothing_is_left(story):
    assert len(story.before) > 50
    assert story.after == story.before
    assert "All fraud here is planted" in story.printed
    # All four fields of half of its applications are in the middle.
    assert re.search(r"Only typical answers +50% +\d+ +100%", story.printed), story.printed


@pytest.mark.only_on("duckdb", "postgres")
def test_nor_when_it_is_told_to_end(story, monkeypatch):
    """What a killed drill left goes too."""
    project = story.project
    project.query(f"create table {project.schema}_btests_work.btests_trial_0000_pool as select 1 as applicant")
    models = count()
    monkeypatch.setattr(Progress, "advance", lambda *_: next(models) == 8 and os.kill(os.getpid(), signal.SIGTERM))
    assert "Stopped" in project.btests("drill", status=1)
    assert tables(project) == story.before


@pytest.mark.only_on("duckdb", "postgres")
def test_the_same_seed_gives_the_same_result_and_the_report_shows_it(story):
    project = story.project
    (run,) = project.rows("btests__runs")
    assert project.btests("drill", run["run_id"][-4:], "--copies", 1, "--seed", 7) == story.printed
    project.btests("report", "--out", project.directory / "report.html")
    assert data_of(project.directory / "report.html")["drill"]["seed"] == 7


@pytest.mark.only_on("duckdb")
def test_without_a_run_it_says_what_to_do(story):
    assert "No run is active, so there is none to drill. Tune one" in story.untuned
