"""The SQL and the driver give what the slow, literal reference gives, on lenders made to provoke disagreement."""

import re

import pytest

import lenders
import reference
from agreement import TABLES, assert_table_agrees, with_presets
from projects import Project, Recording

MANUAL_TRIGGERS = [
    # Neither its minimum, threshold nor loss period is on the grid.
    {
        "predictor": "purpose",
        "period_days": 14,
        "min_applications": 6,
        "bin_count": 6,
        "threshold": 0.45,
        "loss_period_days": 50,
    },
    {
        "predictor": "income",
        "period_days": 30,
        "min_applications": 12,
        "bin_count": 3,
        "threshold": 0.4,
        "loss_period_days": 60,
    },
]
MANUAL_FLAG = {
    "predictor": "young_sim",
    "period_days": 30,
    "min_hits": 5,
    "flag_parameters": "max_age_days=30",
    "threshold": 0.5,
    "loss_period_days": 60,
}


def is_large(row):
    return (row["amount"] or 0) > 600


def tuned(directory, engine, rows, settings, investigations=()):
    project = Project(directory, engine)
    project.configure(**settings, btests_applications=project.load("applications", rows))
    if investigations:
        project.configure(btests_investigations=project.load("investigations", investigations))
    project.btests("tune")
    return project


@pytest.fixture(scope="module")
def tuned_with_every_family(engine, tmp_path_factory):
    rows = lenders.random_lender(seed=1)
    settings = lenders.settings(btests_manual_triggers=[*MANUAL_TRIGGERS, MANUAL_FLAG])
    ours, literal = with_presets(rows, settings)
    grid = {
        "min_hits": [3, 4],
        "period_days": [30],
        "threshold": [0.3],
        "loss_period_days": [60],
        "top": [1, 2],
    }
    ours["btests_predictors"]["own flag's"] = {
        "type": "concentration",
        "sql": "2 * sim_age_days <= 60 * {top}",
    }
    literal["btests_predictors"]["own flag's"] = {
        "type": "concentration",
        "flag": lambda row, top: row["sim_age_days"] is not None and row["sim_age_days"] <= 30 * top,
    }
    for each in (ours, literal):
        each["btests_predictors"]["own flag's"]["grid"] = grid
    # Under forward selection from the stored matrix, and through a refresh. test_options.py has the rest.
    for each, condition in [(ours, {"sql": "amount > 600"}), (literal, {"holds": is_large})]:
        predictors = each["btests_predictors"]
        for name in ("purpose", "bureau_hits"):
            predictors[name] = predictors[name] | {"where": [{"name": "large", **condition}], "min_target": 100}
    project = tuned(tmp_path_factory.mktemp("families"), engine, rows, ours | {"_btests_least_batches": 3})
    return project, Recording(project, *(model for model, _ in TABLES.values())), reference.analyse(rows, literal)


@pytest.fixture(scope="module")
def every_family(tuned_with_every_family):
    """The tables as the tuning left them, before any refresh, and the reference's."""
    _, tables, analysis = tuned_with_every_family
    return tables, analysis


@pytest.mark.parametrize("table", TABLES)
def test_b_tests_and_concentrations_agree_on_every_engine(every_family, table):
    assert_table_agrees(*every_family, table)


def test_both_families_raise_tuned_alerts(every_family):
    alerts = [alert for alert in every_family[1].alerts if alert["origin"] == "tuned"]
    assert {alert["bin_count"] is None for alert in alerts} == {True, False}


def test_running_counts_give_the_histograms_that_counting_each_window_does(tuned_with_every_family):
    """The step only chooses the way, so both are given the same windows: the later ones, as in a refresh."""
    project, _, _ = tuned_with_every_family
    model = """
        {% set predictors = btests.with_subpopulations(btests.settings().predictors) %}
        {% set windows = "(select * from " ~ ref('int_btests__partner_windows') ~ " where sample_name != 'train')" %}
        {{ btests.window_histograms(
            ref('int_btests__binned_applications'), windows, ref('int_btests__level_counts'), predictors, STEP
        ) }}
    """
    for name, step in {"counted": "none", "running": "1"}.items():
        project.write(f"models/{name}.sql", model.replace("STEP", step))
    project.dbt("run", "--select", "counted", "running")
    assert "running_counts" in "".join(project.statements)
    counted, running = (
        project.query(f"select * from {project.relation(name)} order by window_key, predictor, bin_count")
        for name in ("counted", "running")
    )
    assert counted
    assert running == [pytest.approx(row) for row in counted]


def test_a_reason_gives_the_counts_of_the_most_overfull_bin(every_family):
    tables, analysis = every_family
    bins = {}
    for row in analysis.histograms:
        key = tuple(row[name] for name in ("predictor", "bin_count", "period_days", "partner_id", "window_start"))
        bins.setdefault(key, []).append(row)
    alerts = [alert for alert in tables.rows("btests__alerts") if alert["bin_count"]]
    for alert in alerts:
        key = tuple(alert[name] for name in ("predictor", "bin_count", "period_days", "partner_id", "window_start"))
        worst = max(bins[key], key=lambda row: (row["share"] - row["expected_share"], -row["bin"]))
        expected = reference.rounded(worst["expected_share"] * alert["applications"], 0) or "under 1"
        pattern = f"{worst['applications']} of {alert['applications']} .+; {expected} expected"
        assert re.fullmatch(pattern, alert["reason"]), (pattern, alert["reason"])
    assert any("with purpose kid's bike;" in alert["reason"] for alert in alerts)


@pytest.mark.long
def test_a_refresh_restores_recent_alerts_and_repeats_none(tuned_with_every_family):
    """The day-by-day comparison is in test_refresh.py. This is the same path, once on each engine."""
    project, _, analysis = tuned_with_every_family
    variables = "{btests_lookback_days: 90, _btests_least_batches: 2}"
    project.dbt("run", "--select", "tag:btests_refresh", "--vars", variables)
    assert_table_agrees(project, analysis, "alerts")
    assert len(project.rows("btests__alert_history")) == len(analysis.alerts)
    batched = set(re.findall(r'btests_cuts..\[2\];\s+insert into \S+\."(\w+)"', "\n".join(project.statements)))
    largest = {"int_btests__blocks", "int_btests__terms", "int_btests__scores", "int_btests__alert_bins"}
    assert batched == (largest if project.engine.name == "duckdb" else set())


VARIATIONS = {
    "sliding windows and KS": {"btests_window_step_days": 3, "btests_metric": "ks", "btests_min_target": 500},
    "default rate and chi-square": {
        "btests_target": "default_rate",
        "btests_min_target": 0.2,
        "btests_metric": "chi_square",
        "btests_segment_by": [],
    },
    "blocked share and set dates": {
        "btests_target": "blocked_share",
        "btests_min_target": 0.3,
        "btests_train": ["2023-01-20", "2023-09-30"],
        "btests_test": ["2023-10-01", "2024-03-15"],
    },
}


@pytest.mark.parametrize(("seed", "variation"), list(enumerate(VARIATIONS, 2)))
@pytest.mark.long
def test_other_covers_metrics_and_targets_agree(tmp_path, seed, variation):
    rows = lenders.random_lender(seed, applications=3000)
    investigations = lenders.random_investigations(seed, rows)
    settings = lenders.settings(btests_manual_triggers=MANUAL_TRIGGERS, **VARIATIONS[variation])
    del settings["btests_predictors"]["constant"], settings["btests_predictors"]["income_digit"]
    ours, literal = with_presets(rows, settings, ["young_sim", "quick_utilisation"])

    project = tuned(tmp_path, None, rows, ours, investigations)

    analysis = reference.analyse(rows, literal, investigations)
    assert any(trigger["origin"] == "tuned" for trigger in analysis.triggers)
    for table in TABLES:
        assert_table_agrees(project, analysis, table)
