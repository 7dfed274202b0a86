"""What teams do with dbt every day: CI on production's state, warnings as errors, env_var, renames, imports."""

import json

import pytest
import yaml

import steady_lender as lender
from monitors import SCORED, STORE, TUNED_ON, Monitor

pytestmark = pytest.mark.long


@pytest.fixture
def ci(any_monitor):
    """The same project with a target of its own, and production's manifest in `state`."""
    from dbt.cli.main import dbtRunner

    quiet = ["--log-level", "none", "--log-level-file", "none"]
    assert dbtRunner().invoke(["parse", *any_monitor.flags, *quiet]).success
    state = any_monitor.directory / "state"
    state.mkdir()
    (any_monitor.directory / "target" / "manifest.json").rename(state / "manifest.json")
    ci = Monitor(any_monitor.directory, any_monitor.engine, install=False)
    ci.configure(**any_monitor.variables)
    ci.state = ["--state", str(state)]
    return ci


@pytest.mark.parametrize("selection", ["tag:btests_refresh", "stg_btests__input+"])
def test_a_deferred_build_scores_with_productions_run_and_leaves_production_alone(any_monitor, ci, selection):
    ci.dbt("run", "--select", selection, "--defer", *ci.state)
    assert ci.snapshot(*SCORED, "btests__cases") == {
        name: any_monitor.tuned[name] for name in [*SCORED, "btests__cases"]
    }
    assert any_monitor.snapshot(*any_monitor.tuned) == any_monitor.tuned


def test_a_cloned_environment_scores_with_productions_run_and_a_clone_replaces_no_store(any_monitor, ci):
    ci.dbt("clone", *ci.state)
    ci.refresh()
    assert ci.snapshot(*SCORED) == {name: any_monitor.tuned[name] for name in SCORED}
    assert any_monitor.snapshot(*any_monitor.tuned) == any_monitor.tuned

    stored = ci.snapshot(*STORE)
    assert "would replace the rows of" in ci.dbt("clone", "--full-refresh", *ci.state, fails=True)
    assert ci.snapshot(*STORE) == stored


def test_a_ref_to_the_projects_own_model_or_seed_or_to_another_packages_warns_of_nothing(tmp_path):
    project = Monitor(tmp_path)
    project.write("models/loans.sql", "select 1 as one")
    project.write("seeds/verdicts.csv", "partner_id,closed_on,verdict\n")
    project.write("packages.yml", "packages: [{local: dbt_packages/btests}, {local: dbt_packages/cards}]")
    project.write("dbt_packages/cards/dbt_project.yml", "name: cards\n")
    project.write("dbt_packages/cards/models/purchases.sql", "select 1 as one")
    inputs = {"applications": "ref('loans')", "investigations": "{{ ref('verdicts') }}"}
    inputs |= {"transactions": "ref('purchases')", "as_of": {"sql": "select max(day) from {{ ref('loads') }}"}}
    project.write("models/loads.sql", "select 1 as one")
    project.configure(**lender.SETTINGS, **{f"btests_{name}": value for name, value in inputs.items()})

    project.dbt("--warn-error", "parse")

    nodes = project.result.result.nodes
    assert {"model.lender.loans", "model.lender.loads"} <= set(nodes["model.btests.stg_btests__input"].depends_on.nodes)
    assert "model.cards.purchases" in nodes["model.btests.int_btests__card_variations"].depends_on.nodes


def test_a_projects_own_ref_still_resolves_the_input(monitor):
    monitor.write("models/loans.sql", "select 'never built' as loans")
    monitor.write(
        "macros/ref.sql",
        "{% macro ref() %}{% set found = builtins.ref(*varargs, **kwargs) %}"
        "{{ return(found.replace_path(schema=target.schema ~ '_raw', identifier='applications')"
        " if varargs[-1] == 'loans' else found) }}{% endmacro %}",
    )
    monitor.configure(btests_applications="ref('loans')")
    monitor.refresh("--warn-error")
    assert monitor.snapshot(*monitor.tuned) == monitor.tuned


def test_settings_from_the_environment_hold_under_partial_parsing(tmp_path, monkeypatch):
    def models(**environment):
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        project.dbt("parse")
        partly = project.result.result
        project.dbt("parse", "--no-partial-parse", "--target-path", "whole")
        found = [
            {name: sorted(node.depends_on.nodes) for name, node in each.nodes.items() if name.startswith("model.")}
            for each in (partly, project.result.result)
        ]
        assert found[0] == found[1]
        return found[0]

    project = Monitor(tmp_path)
    from_environment = {"btests_strategy": "{{ env_var('STRATEGY') }}"}
    from_environment["btests_agreed_default_rate"] = "{{ env_var('RATE', '') }}"
    project.configure(**lender.SETTINGS | from_environment, btests_applications="loans")

    published = models(STRATEGY="published", RATE="0.05")
    assert "model.btests.btests__trust" in published
    assert models(STRATEGY="recommended") == published
    assert "model.btests.btests__trust" not in models(RATE="")


def test_a_partial_build_never_reads_old_bins_by_new_settings(monitor):
    before = monitor.snapshot("btests__metrics")
    monitor.dbt("run", "--select", "btests__metrics")
    monitor.configure(btests_grid=lender.SETTINGS["btests_grid"] | {"bin_count": [5]})
    assert "changed since the bins were fitted" in monitor.dbt("run", "--select", "btests__metrics", fails=True)
    assert monitor.snapshot("btests__metrics") == before


def test_a_run_follows_renamed_columns_with_no_retuning(monitor):
    names = {"age": "Years Old", "job": "occupation", "partner_id": "dealer"}
    rows = [{names.get(key, key): value for key, value in row.items()} for row in lender.rows_of(last=TUNED_ON)]
    assert "give its new name in that setting" in monitor.refresh(rows=rows, fails=True)

    predictors = {
        "age": {"type": "numeric", "column": "Years Old"},
        "job": {"type": "categorical", "sql": 'lower("occupation")'},
    }
    monitor.configure(btests_predictors=predictors, btests_applications_columns={"partner_id": "dealer"})
    printed = monitor.refresh("--full-refresh", "--warn-error")

    assert "renamed column 'age' as 'Years Old'" in printed
    assert monitor.snapshot(*monitor.tuned) == monitor.tuned
    assert monitor.health("settings", "unchanged")["status"] == "ok"


def test_an_import_shows_the_runs_sql_and_refuses_sql_anywhere_else(monitor, tmp_path):
    monitor.btests("export-run", monitor.active_run(), "--out", tmp_path)
    exported = (tmp_path / "run.json").read_text()

    def imported(edit, status):
        run = json.loads(exported) | {"run_id": "reviewed"}
        edit(run["settings"])
        (tmp_path / "run.json").write_text(json.dumps(run))
        return monitor.btests("import-run", tmp_path, status=status)

    for edit in [
        lambda settings: settings.update(break_even_rate="(select 1)"),
        lambda settings: settings["predictors"][0].update(number="1, (select 1)"),
        lambda settings: settings["predictors"][0]["grid"].update(period_days=["(select 1)"]),
    ]:
        assert "(select 1)', but must be" in imported(edit, status=2)
    assert "reviewed" not in monitor.run_ids()

    printed = imported(lambda settings: settings.update(segment_by=[{"sql": "job -- harmless\n|| age"}]), status=0)
    shown = [line.split(maxsplit=1) for line in printed.splitlines() if line.startswith("btests_")]
    assert shown == [["btests_segment_by", r"job -- harmless\n|| age"], ["btests_predictors.job", "lower(job)"]]


def test_an_empty_build_of_every_part_succeeds_in_a_new_schema(engine, tmp_path):
    project = Monitor(tmp_path, engine)
    moment = {"entity_id": "D00", "account_id": "D00", "rated_at": lender.day(0), "occurred_at": lender.day(0)}
    moment |= {"rating": 1, "action": "move", "amount": 10, "description": "bread", "place": "home"}
    moment |= {"partner_id": "D00", "closed_on": lender.day(0), "verdict": "no_fraud"}
    moment |= {"scenario": "flight", "from_state": "new", "to_state": "gone", "is_final": True}
    schema, table = project.load("moments", [moment]).split(".")
    sources = {"sources": [{"name": "raw", "schema": schema, "tables": [{"name": table}]}]}
    project.write("models/sources.yml", yaml.safe_dump(sources))
    project.write("models/loans.sql", f"select * from {project.load('applications', lender.ROWS[:9])}")
    inputs = ["ratings", "events", "scenarios", "transactions", "amounts", "investigations"]
    project.configure(
        **lender.SETTINGS | {"btests_strategy": "recommended"},
        **{f"btests_{name}": "source('raw', 'moments')" for name in inputs},
        btests_applications="ref('loans')",
        btests_agreed_default_rate=0.05,
    )

    project.dbt("run" if engine.name == "spark" else "build", "--empty", "--warn-error")

    assert project.rows("btests__cases") == project.rows("btests__trust") == []
