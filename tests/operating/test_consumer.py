"""The package in someone else's project, from `dbt deps` to rolling back."""

import json
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pytest
import yaml

import lenders
from projects import Project, Recording, git_repository, snapshot

pytestmark = pytest.mark.long

ROWS = lenders.random_lender(seed=5, applications=7000, days=1250)
for row in ROWS:
    row["Shop Manager"] = f"Manager of {row['partner_id'].strip()}"
SCORED = ["btests__triggers", "btests__alerts", "btests__backtest"]
KEPT = ["btests__runs", "btests__alert_history", "store_btests__triggers", "store_btests__level_counts", *SCORED]


class OwnSchemas(Project):
    """A project that names its schemas in its own way."""

    def relation(self, model):
        return f"{'fraud' if model.startswith('btests__') else 'btests_store'}.{model}"


def installed(folder, package):
    project = OwnSchemas(folder, install=False)
    project.write("packages.yml", yaml.safe_dump({"packages": [package]}))
    project.write(
        "macros/generate_schema_name.sql",
        "{% macro generate_schema_name(custom, node) %}{{ custom or 'fraud' }}{% endmacro %}",
    )
    project.dbt("deps")
    schema, table = project.load("loans", ROWS).split(".")
    sources = {"sources": [{"name": "core", "schema": schema, "tables": [{"name": table}]}]}
    project.write("models/sources.yml", yaml.safe_dump(sources))
    return project


def our_resources(project):
    project.dbt("--warn-error", "parse")
    manifest = project.result.result
    kinds = [manifest.nodes, manifest.sources, manifest.exposures, manifest.unit_tests]
    return sorted(
        f"{node.resource_type} {node.name}"
        for kind in kinds
        for node in kind.values()
        if node.package_name == "btests" and node.config.enabled
    )


def run_ids(project):
    return [run["run_id"] for run in sorted(project.rows("btests__runs"), key=lambda run: run["tuned_at"])]


def active_run(project):
    return next((run["run_id"] for run in project.rows("btests__runs") if run["is_active"]), None)


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    """What each step showed. It leaves a project with two runs, the first of them active."""
    url = git_repository(tmp_path_factory.mktemp("repository"))
    project = installed(tmp_path_factory.mktemp("consumer"), {"git": url, "revision": "main"})
    story = SimpleNamespace(project=project, resources_without_vars=our_resources(project))

    def after(printed, *more_tables):
        step = Recording(project, *KEPT, *more_tables)
        step.printed = printed
        return step

    project.configure(
        **lenders.quick_settings(),
        btests_applications="{{ source('core', 'loans') }}",
        btests_passthrough_columns=["shop manager"],
    )
    story.resources = our_resources(project)
    story.built = after(project.dbt("--warn-error", "build"), "btests__metrics")
    story.tuned = after(project.btests("tune"), "btests__metrics")

    project.configure(btests_metric="ks", btests_segment_by=["region"])
    story.tuned_again = after(project.btests("tune", "--no-activate"))
    story.refreshed = after(project.dbt("build", "--select", "tag:btests_refresh", "--full-refresh"), "btests__health")

    first, second = run_ids(project)
    story.switched = after(project.btests("activate", second))
    story.rolled_back = after(project.btests("activate", first))
    story.fully_refreshed = after(project.dbt("run", "--full-refresh"))
    return story


@pytest.fixture(scope="module")
def project(story):
    return story.project


@pytest.fixture(scope="module")
def first_model(story):
    return snapshot(story.tuned, *SCORED)


def test_with_no_vars_nothing_appears(story):
    assert story.resources_without_vars == []


def test_with_applications_exactly_these_resources_appear(story):
    assert story.resources == Path(__file__).with_name("consumer_resources.txt").read_text().splitlines()


def test_it_builds_with_warnings_as_errors_and_never_tunes(story):
    assert story.built.rows("btests__metrics")
    assert story.built.rows("btests__runs") == story.built.rows("btests__triggers") == []


def test_tuning_stores_a_run_and_scores_with_it(story):
    (run_id,) = run_ids(story.tuned)
    assert f"Run {run_id}" in story.tuned.printed
    assert "Warning" not in story.tuned.printed
    alerts = story.tuned.rows("btests__alerts")
    assert {alert["run_id"] for alert in alerts} == {run_id}
    for row in [*alerts, *story.tuned.rows("btests__metrics")]:
        assert row["shop manager"] == f"Manager of {row['partner_id']}"


def test_a_run_can_be_tuned_without_being_activated(story, first_model):
    assert "btests activate" in story.tuned_again.printed
    first, _ = run_ids(story.tuned_again)
    assert active_run(story.tuned_again) == first
    assert snapshot(story.tuned_again, *SCORED) == first_model


@pytest.fixture(scope="module")
def compared(project):
    first, second = run_ids(project)
    return project.btests("runs", first, second[-6:])


def test_a_comparison_names_whom_each_run_alerted_when_it_was_active(story, project, compared):
    first, second = run_ids(project)
    one, other = (
        {row["partner_id"] for row in step.rows("btests__alerts")} for step in (story.rolled_back, story.switched)
    )
    assert one | other
    counts = f"{len(one & other)} by both, {len(one - other)} by only {first}, {len(other - one)} by only {second}."
    assert counts in compared
    queue = sorted(project.rows("btests__cases"), key=lambda case: case["case_rank"])
    heading, *lines = compared.partition(f"Open cases under {first}: ")[2].split("\n\n")[0].splitlines()
    assert heading == f"{len(queue)}."
    assert [re.split("  +", line.strip())[1] for line in lines[1:]] == [case["entity_id"] for case in queue[:10]]


def test_runs_are_listed_and_compared_and_an_unknown_one_is_refused(project, compared):
    first, second = run_ids(project)
    assert re.search(rf"{first} +yes.*\n{second} +no", project.btests("runs"))
    assert re.search(r'btests_metric +"s" +"ks"', compared)
    assert "There is no stored run 'nightly'" in project.btests("activate", "nightly", status=2)


def test_with_changed_settings_a_refresh_warns_and_scores_with_the_run_alone(story, first_model):
    assert "btests_segment_by, btests_metric changed since run" in story.refreshed.printed
    assert "btests__rule_matrix" not in story.refreshed.printed
    assert snapshot(story.refreshed, *SCORED) == first_model
    health = story.refreshed.rows("btests__health")
    assert [row["status"] for row in health if row["check_name"] == "settings"] == ["retune"]


def test_switching_and_rolling_back_keep_the_history_of_both_runs(story, first_model):
    first, second = run_ids(story.rolled_back)
    assert {trigger["metric"] for trigger in story.switched.rows("btests__triggers")} == {"ks"}
    assert snapshot(story.rolled_back, *SCORED) == first_model
    history = {(row["run_id"], row["is_current"]) for row in story.rolled_back.rows("btests__alert_history")}
    assert history == {(first, True), (second, False)}


def test_a_full_refresh_loses_no_run_and_no_history(story):
    assert snapshot(story.fully_refreshed, *KEPT) == snapshot(story.rolled_back, *KEPT)


def test_an_exported_run_scores_alike_in_another_environment(project, first_model, tmp_path):
    first, folder = active_run(project), tmp_path / "run"
    project.btests("export-run", first, "--out", folder)
    other = installed(tmp_path / "production", {"local": str(project.directory / "dbt_packages" / "btests")})
    other.write("models/loans.sql", "select * from {{ source('core', 'loans') }}")
    other.configure(**project.variables | {"btests_applications": "ref('loans')"})
    other.dbt("run", "--select", "loans")

    other.btests("import-run", folder, "--activate")
    assert snapshot(other, *SCORED) == first_model

    triggers = folder / "triggers.jsonl"
    triggers.write_text(triggers.read_text().replace('"is_active": true', '"is_active": false'))
    assert "A run never changes" in other.btests("import-run", folder, status=2)
    description = json.loads((folder / "run.json").read_text())
    (folder / "run.json").write_text(json.dumps(description | {"format_version": 99}))
    assert "Upgrade the package" in other.btests("import-run", folder, status=2)


def test_bi_tables_export_to_parquet(project, tmp_path):
    project.btests("export", "--out", tmp_path)
    assert all(path.match("btests__*.parquet") for path in tmp_path.iterdir())
    with duckdb.connect() as connection:
        exported = connection.sql(f"select alert_id from '{tmp_path}/btests__alerts.parquet'").fetchall()
    assert sorted(exported) == sorted((alert["alert_id"],) for alert in project.rows("btests__alerts"))


@pytest.fixture
def another_version(project):
    version = project.directory / "dbt_packages/btests/macros/driver/project.sql"
    original = version.read_text()
    version.write_text(re.sub(r"return\('[\d.]+'\)", "return('9.9.9')", original))
    yield
    version.write_text(original)


@pytest.mark.usefixtures("another_version")
def test_a_locked_file_and_another_version_are_said_plainly(project):
    holding = "import duckdb, sys; held = duckdb.connect(sys.argv[1], read_only=True); print(flush=True); input()"
    command = [sys.executable, "-c", holding, project.directory / "warehouse.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as bi_tool:
        bi_tool.stdout.readline()
        printed = project.btests("tune", status=1)
        bi_tool.communicate(b"\n")
    assert f"warehouse.duckdb is locked: another program (process {bi_tool.pid}) has it open" in printed
    assert "the project's package is 9.9.9" in printed
