"""No config, flag or selector of a user's project empties the store, and the users' own views outlive our builds."""

import multiprocessing

import pytest
import yaml

import steady_lender as lender
from btests.warehouse import standalone
from monitors import SCORED, STORE, TUNED_ON, Monitor
from projects import btests

pytestmark = pytest.mark.long

KEPT = [*STORE, *SCORED, "btests__alert_history"]
REPLACING = {
    "+materialized": "incremental",
    "+full_refresh": True,
    "+incremental_strategy": "delete+insert",
    "+unique_key": "run_id",
    "+on_schema_change": "sync_all_columns",
}


def assert_kept(monitor, models=KEPT):
    assert monitor.snapshot(*models) == {model: monitor.tuned[model] for model in models}


def kind_of(monitor, model):
    schema, name = monitor.relation(model).split(".")
    listing = f"select table_type from information_schema.tables where table_schema = '{schema}'"
    return monitor.query(f"{listing} and table_name = '{name}'")[0]["table_type"]


@pytest.mark.parametrize(
    ("models", "own_kind"),
    [
        ({"+materialized": "table"}, "BASE TABLE"),
        ({"+materialized": "view"}, "VIEW"),
        ({"+materialized": "incremental"}, "BASE TABLE"),
        ({"materialized": "table", "btests": REPLACING | {"runs": {"materialized": "ephemeral"}}}, "BASE TABLE"),
    ],
    ids=["table", "view", "incremental", "aimed at the package"],
)
def test_a_root_projects_configs_apply_to_its_own_models_only(any_monitor, models, own_kind):
    any_monitor.write("models/own.sql", "select 1 as one")
    any_monitor.blocks = {"models": models}
    any_monitor.configure()

    any_monitor.dbt("run", "--full-refresh", "--select", "tag:btests_refresh", "own")

    assert_kept(any_monitor)
    kinds = [kind_of(any_monitor, model) for model in ("own", "btests__alerts", "btests__cases")]
    assert kinds == [own_kind, "VIEW", "BASE TABLE"]


def test_a_root_project_may_still_choose_for_a_bi_table_that_it_names(monitor):
    monitor.blocks = {"models": {"btests": {"alerts": {"btests__alerts": {"+materialized": "table"}}}}}
    monitor.configure()
    monitor.dbt("run", "--select", "btests__alerts")
    assert kind_of(monitor, "btests__alerts") == "BASE TABLE"


def test_a_config_that_cannot_be_overruled_stops_the_build_before_it_touches_anything(any_monitor):
    patch = {"models": [{"name": "store_btests__alert_history", "config": {"materialized": "table"}}]}
    any_monitor.write("models/patch.yml", yaml.safe_dump(patch))
    # dbt itself refuses a second description of a model, so ours must go for this one to get through.
    (any_monitor.directory / "dbt_packages/btests/models/history/_history.yml").unlink()
    printed = any_monitor.refresh(rows=lender.ROWS, fails=True)
    assert "sets `materialized: table` on store_btests__alert_history" in printed
    assert not [result for result in any_monitor.result.result if result.status == "success"]
    assert_kept(any_monitor)


def test_a_schema_that_would_leave_the_store_behind_stops_the_build(monitor):
    monitor.blocks = {"models": {"+schema": "marts"}}
    monitor.configure()
    assert f"leave the one in {monitor.schema}_btests_store behind" in monitor.refresh(fails=True)


def test_an_empty_build_succeeds_and_forgets_nothing(any_monitor):
    any_monitor.dbt("build", "--empty", "--full-refresh")
    assert_kept(any_monitor, [*STORE, "btests__alerts", "btests__alert_history"])
    assert any_monitor.rows("btests__metrics") == any_monitor.rows("btests__cases") == []

    any_monitor.refresh(rows=lender.rows_of(300, TUNED_ON))
    assert_kept(any_monitor)


def test_an_empty_build_raises_no_alert_twice_in_a_project_that_was_never_tuned(tmp_path):
    trigger = {"predictor": "age", "period_days": 30, "min_applications": 10, "bin_count": 4, "threshold": 0.5}
    monitor = Monitor(tmp_path).start(lender.ROWS, btests_manual_triggers=[trigger | {"loss_period_days": 60}])
    monitor.dbt("run")
    models = [*SCORED[:3], "btests__triggers", "btests__alert_history", "store_btests__alert_history"]
    before = monitor.snapshot(*models)
    assert all(before.values())

    monitor.dbt("build", "--empty")

    assert monitor.snapshot(*models) == before


def test_the_history_outlives_the_work_schema_and_a_load_that_ends_early(any_monitor):
    any_monitor.query(f"drop schema {any_monitor.schema}_btests_work cascade")
    any_monitor.refresh(rows=lender.rows_of(last=TUNED_ON - 200))
    assert len(any_monitor.rows("btests__alerts")) < len(any_monitor.rows("btests__alert_history"))
    any_monitor.refresh(rows=lender.rows_of(last=TUNED_ON))
    assert_kept(any_monitor)


def test_two_commands_do_not_share_a_folder(tmp_path):
    def hold():
        with standalone.staging_folder(tmp_path):
            holding.set()
            multiprocessing.Event().wait(600)

    (tmp_path / "loans.csv").write_text("partner_id,applied_on\n")
    arguments = ["run", tmp_path / "loans.csv", "--out", tmp_path, "--vars", "btests_metrik: s"]
    forked = multiprocessing.get_context("fork")
    holding, first = forked.Event(), forked.Process(target=hold, daemon=True)
    first.start()
    try:
        assert holding.wait(60)
        assert f"Another btests command is working in {tmp_path}" in btests(*arguments, status=1)
    finally:
        first.kill()
        first.join()
    assert "unknown setting" in btests(*arguments, status=2)


@pytest.fixture
def viewed(any_monitor):
    """A view on every BI table, and a materialized view on one of those. Returns a count of their rows by table."""
    if any_monitor.engine.name != "postgres":
        pytest.skip("only Postgres drops a view with its table")
    any_monitor.dbt("run", "--select", "btests__partner_histograms")
    listing = f"select table_name from information_schema.tables where table_schema = '{any_monitor.schema}'"
    tables = [row["table_name"] for row in any_monitor.query(listing)]
    assert len(tables) > 20
    any_monitor.query("create schema bi")
    for table in tables:
        any_monitor.query(f"create view bi.{table} as select * from {any_monitor.relation(table)}")
    any_monitor.query("create materialized view bi.queue as select * from bi.btests__cases")

    def counts(schema):
        return {table: any_monitor.query(f"select count(*) from {schema}.{table}")[0]["count"] for table in tables}

    return counts


def test_users_views_survive_a_refresh_and_a_tuning_and_show_the_new_rows(any_monitor, viewed):
    before = viewed("bi")
    any_monitor.refresh("--full-refresh", rows=lender.ROWS)
    assert viewed("bi") == viewed(any_monitor.schema)
    assert viewed("bi")["btests__alerts"] > before["btests__alerts"]

    # Other predictors and pass-through columns change the columns of tables and views alike.
    predictors = {"age": lender.SETTINGS["btests_predictors"]["age"]}
    any_monitor.configure(btests_predictors=predictors, btests_passthrough_columns=["job"], btests_strategy=None)
    any_monitor.btests("tune")

    assert viewed("bi") == viewed(any_monitor.schema)
    assert viewed("bi")["btests__runs"] == 2
    any_monitor.query("refresh materialized view bi.queue")
    for table in ("btests__alerts", "btests__metrics"):
        row = any_monitor.rows(table)[0]
        assert (row["job"] in lender.JOBS, row["dealer_name"]) == (True, None)
