"""Tune, refresh and report on each warehouse, through its real adapter, and get what DuckDB gives."""

import json
import re
from functools import cache

import pytest

from engines import DuckDB
from projects import Project
from reports import data_of
from whole_job import comparable, differences, whole_job

pytestmark = [pytest.mark.long, pytest.mark.every_engine]

# Spark would take a quarter of an hour over the optional parts, which their own tests run on it.
PARTS = {"spark": "core", "thrift": "core", "databricks": "core", "redshift": "redshift's"}
POSTGRES_NOTE = r"Note: installed the fuzzystrmatch extension .*\n"


@pytest.fixture(scope="session")
def on_duckdb(tmp_path_factory):
    return cache(lambda parts: whole_job(tmp_path_factory.mktemp("expected"), DuckDB(), parts))


@pytest.fixture(scope="module")
def jobs(engine, on_duckdb, tmp_path_factory):
    parts = PARTS.get(engine.name, "all")
    expected = on_duckdb(parts)
    return expected, expected if engine.name == "duckdb" else whole_job(tmp_path_factory.mktemp("job"), engine, parts)


def test_every_public_table_equals_duckdbs(jobs):
    listed = jobs[0].query(
        "select table_name from information_schema.tables where table_name like 'btests\\_\\_%' escape '\\'"
    )
    expected, actual = (
        {
            name: comparable(*job.engine.query(job, f"select * from {job.relation(name)}"))
            for name in (row["table_name"] for row in listed)
        }
        for job in jobs
    )
    assert all(expected[f"btests__{name}"] for name in ("alerts", "cases", "scores", "watchlist", "rule_matrix"))
    assert not (found := differences(expected, actual)), found


def test_the_report_and_the_terminal_show_the_same(jobs):
    expected, actual = (
        {
            name: comparable(table["columns"], table["rows"])
            for name, table in data_of(job.directory / "report.html")["tables"].items()
        }
        for job in jobs
    )
    assert expected["cases"]
    assert not (found := differences(expected, actual)), found
    assert re.sub(POSTGRES_NOTE, "", jobs[1].printed) == jobs[0].printed


def test_an_exported_run_is_the_same_and_can_be_imported(jobs):
    def exported(job):
        (run,) = job.rows("btests__runs")
        job.btests("export-run", run["run_id"], "--out", job.directory / "run")
        parts = {path.stem: path.read_text("utf-8").splitlines() for path in (job.directory / "run").glob("*.jsonl")}
        rows = {name: [json.loads(line) for line in lines] for name, lines in parts.items()}
        return {name: comparable(own[0] if own else [], map(dict.values, own)) for name, own in rows.items()}

    expected, actual = map(exported, jobs)
    assert expected["triggers"] and expected["level_counts"]
    assert not (found := differences(expected, actual)), found
    elsewhere = Project(jobs[1].directory / "elsewhere", jobs[1].engine)
    elsewhere.configure(**jobs[1].variables)
    assert "is stored" in elsewhere.btests("import-run", jobs[1].directory / "run")
