"""Projects that each earlier release has tuned and refreshed, upgraded in place. Those come from git's history."""

import json
from datetime import date, timedelta
from functools import cache
from math import log2
from types import SimpleNamespace

import pytest

import steady_lender as lender
from monitors import SCORED, STORE, Monitor
from projects import ROOT, Recording, snapshot
from releases import RELEASES, install, tune_with, unpack_release
from steady_lender import day

pytestmark = pytest.mark.long

LAST = 905
ADDED_COLUMNS = {"btests__backtest": {"potential_loss_share"}}
FROZEN = [f"store_btests__{part}" for part in ("runs", "levels", "bins", "level_counts", "triggers")]
FROZEN += ["store_btests__scorecard_bins", "store_btests__scorecard_figures"]
SCORES, ALERTS, HISTORY = "btests__scores", "btests__alerts", "store_btests__alert_history"


class Upgraded(Monitor):
    def rows(self, model):
        """With the release's columns only, so that its tables compare with today's."""
        added = ADDED_COLUMNS.get(model, ())
        return [{name: value for name, value in row.items() if name not in added} for row in super().rows(model)]


@pytest.fixture(scope="module")
def releases(tmp_path_factory):
    def unpacked(version):
        folder = unpack_release(tmp_path_factory.mktemp("release"), RELEASES[version])
        return folder or pytest.skip(f"this checkout lacks the commit {RELEASES[version]}; fetch its whole history")

    return cache(unpacked)


@pytest.fixture(scope="module")
def tuned_by_release(engine, releases, tmp_path_factory):
    """Makes a project in which a release has tuned once with each of some settings, and then refreshed."""
    if engine.name not in ("duckdb", "postgres"):
        pytest.skip("the others belong to one process")

    def tuned(version, *tunings):
        project = Upgraded(tmp_path_factory.mktemp("upgraded") / "project", engine.apart())
        install(project, releases(version))
        project.start(lender.rows_of(last=LAST - 40))
        for settings in tunings:
            project.configure(**settings)
            tune_with(releases(version), project)
        project.refresh(rows=lender.rows_of(last=LAST))
        return project

    return tuned


@pytest.fixture(scope="module")
def with_rules(tuned_by_release):
    @cache
    def saved(version):
        project = tuned_by_release(version, {"btests_strategy": "recommended"}, {"btests_strategy": "published"})
        project.save()
        return project

    return saved


@pytest.fixture(params=RELEASES, ids="format {}".format)
def project(request, with_rules):
    """Its active run is of the published strategy, and the one before of the default."""
    with_rules(request.param).restore()
    return with_rules(request.param)


only_0_1_0 = pytest.mark.parametrize("project", [1], ids=["format 1"], indirect=True)


def alerts_in_cases(project):
    """The release gave its cases other confidences, so the queue's tables do not compare whole."""
    pieces = [row for row in project.rows("btests__case_evidence") if row["kind"] == "trigger"]
    return sorted((row["entity_id"], row["source_id"], row["description"]) for row in pieces)


def test_an_upgrade_keeps_the_runs_the_alerts_and_the_history(project):
    tables = [*STORE, *SCORED, "btests__alert_history", "btests__triggers", "store_btests__scorecard_bins"]
    before, queued = project.snapshot(*tables), alerts_in_cases(project)
    assert all([*before.values(), queued])
    project.query(f"create view {project.schema}.own as select * from {project.relation('btests__alert_history')}")

    install(project, ROOT)
    project.refresh(command="build")

    assert project.snapshot(*tables) == before
    assert alerts_in_cases(project) == queued
    assert sorted(row["entity_id"] for row in project.rows("btests__watchlist")) == lender.DEALERS
    assert len(project.rows("own")) == len(before["btests__alert_history"])


def test_a_return_to_the_other_run_raises_no_alert_twice(project, request):
    install(project, ROOT)
    project.refresh()
    before = project.rows(HISTORY)
    project.load("applications", lender.rows_of(last=LAST - 40))
    project.btests("activate", project.run_ids()[0])

    assert project.rows(SCORES)
    after, raised = project.rows(HISTORY), {(row["run_id"], row["alert_id"]) for row in before}
    assert all(row in after for row in before)
    gained = sorted((row["run_id"], row["alert_id"]) for row in after if row not in before)
    # 0.1.0 kept no scores of a run that was no longer active, so today's formula scores its past.
    is_scored_anew = request.node.callspec.params["project"] == 1
    current = {(row["run_id"], row["alert_id"]) for row in project.rows(ALERTS)}
    assert gained == (sorted(current - raised) if is_scored_anew else [])
    assert current & raised


def test_its_rules_alert_on_later_days_as_the_release_would(project):
    earlier = project.snapshot(ALERTS)
    project.refresh(rows=lender.ROWS)
    expected = project.snapshot(*SCORED)
    assert expected[ALERTS] != earlier[ALERTS]
    project.restore()
    install(project, ROOT)
    project.refresh(rows=lender.ROWS)
    assert project.snapshot(*SCORED) == expected


def test_before_the_first_refresh_the_commands_ask_for_one(project, tmp_path):
    install(project, ROOT)
    for command in (["cases"], ["report", "--out", tmp_path / "report.html"]):
        assert "An earlier release built these tables. Run `dbt build" in project.btests(*command, status=2)


def test_an_upgrade_keeps_the_alerts_whose_applications_are_gone(project):
    tables = ["btests__alerts", "btests__alert_histograms", "btests__alert_history"]
    before = project.snapshot(*tables)
    install(project, ROOT)
    project.refresh("--full-refresh", rows=lender.rows_of(350, LAST))
    assert project.snapshot(*tables) == before


def test_a_store_that_0_1_0_kept_in_another_schema_is_not_left_behind(releases, tmp_path):
    project, elsewhere = Monitor(tmp_path / "project"), {"+schema": "vault"}
    install(project, releases(1))
    project.blocks = {"models": {"btests": {"store": elsewhere}}}
    tune_with(releases(1), project.start(lender.rows_of(last=LAST)))
    history = project.snapshot("btests__alert_history", "btests__runs")
    assert all(history.values())

    install(project, ROOT)
    assert f"leave the one in {project.schema}_vault behind" in project.refresh(fails=True)

    moved = {"runs": elsewhere, "history": elsewhere, "cases": {"store_btests__queue_days": elsewhere}}
    project.blocks = {"models": {"btests": moved}}
    project.configure()
    project.refresh()
    assert project.snapshot("btests__alert_history", "btests__runs") == history


@only_0_1_0
def test_a_tuning_straight_after_the_upgrade_repairs_the_history_too(project):
    misdated = lender.misdated(date.today() + timedelta(days=2000))
    project.refresh(rows=[*lender.rows_of(last=LAST), *lender.burst(LAST), misdated])
    assert project.last_alert() > day(LAST)
    install(project, ROOT)
    project.btests("tune")
    assert project.active_run() == project.run_ids()[2]
    assert project.last_alert() <= day(LAST)


@only_0_1_0
def test_an_upgrade_repairs_a_store_that_a_mistyped_year_poisoned(project):
    tables = [*SCORED, "btests__alert_history"]
    project.refresh(rows=lender.rows_of(last=LAST) + lender.burst(LAST))
    healthy = project.snapshot(*tables), alerts_in_cases(project)
    misdated = lender.misdated(date.today() + timedelta(days=2000))
    project.refresh(rows=[*lender.rows_of(last=LAST), *lender.burst(LAST), misdated])
    premature = {row["alert_id"] for row in project.rows("btests__alert_history") if row["alerted_on"] > day(LAST)}
    assert premature
    assert project.rows("btests__cases") == []
    stored = project.snapshot(*STORE)

    install(project, ROOT)
    project.refresh()
    assert (project.snapshot(*tables), alerts_in_cases(project)) == healthy
    assert project.snapshot(*STORE) == stored

    # Once their windows have ended, those alerts are raised anew, with the whole window's figures.
    project.refresh(rows=lender.ROWS + lender.burst(LAST))
    alerts, history = (
        sorted((row["alert_id"], row["reason"]) for row in project.rows(table) if row["alert_id"] in premature)
        for table in ("btests__alerts", "btests__alert_history")
    )
    assert history == alerts != []


# By these outcomes every alert is in vain, so that release switches its scorecard off. They also make the bursts look
# honest, so only a high prior lets one alert.
NO_LOSS = {"btests_applications_columns": {"defaulted": {"sql": "age = 65"}}, "btests_expected_fraud_share": 0.2}
# The release, and its settings.
SCORECARDS = {"format 1": (1, {}), "format 2": (2, {}), "switched off": (2, NO_LOSS)}


@pytest.fixture(scope="module", params=SCORECARDS)
def scorecard(request, tuned_by_release, tmp_path_factory):
    """The tables of a run of the default strategy as the release left them, and after each later step."""
    version, settings = SCORECARDS[request.param]
    settings = settings | {"btests_strategy": "recommended"}
    project = tuned_by_release(version, settings)
    frozen = FROZEN + ["store_btests__spreads", "store_btests__likenesses"] * (version == 2)
    tables = [*frozen, SCORES, ALERTS, HISTORY, "btests__triggers"]
    story = SimpleNamespace(name=request.param, frozen=frozen, released=Recording(project, *tables), steps={})

    install(project, ROOT)
    # D03 never cheated after all, and D00 did once more.
    corrected = [row | {"age": 20 + row["amount"] // 40} if row["partner_id"] == "D03" else row for row in lender.ROWS]
    for step, rows, flags in [
        ("upgrade", lender.rows_of(last=LAST), []),
        ("later days", lender.ROWS, []),
        ("correction", corrected + lender.burst(700), []),
        ("full refresh", corrected + lender.burst(700), ["--full-refresh"]),
    ]:
        project.refresh(*flags, rows=rows)
        story.steps[step] = Recording(project, *tables, "store_btests__constants", "btests__evidence_terms")

    folder = tmp_path_factory.mktemp("imported")
    project.btests("export-run", project.active_run(), "--out", folder / "run")
    clean = Monitor(folder / "project", project.engine).start(lender.ROWS, **settings)
    clean.btests("import-run", folder / "run", "--activate")
    story.clean = Recording(clean, SCORES, ALERTS)
    story.until = max(row["window_end"] for row in story.released.rows(SCORES))
    return story


def of_scorecard(recording, model):
    return [row for row in recording.rows(model) if row.get("predictor", "(Scorecard)") == "(Scorecard)"]


def dated(rows, columns, is_wanted):
    wanted = [row for row in rows if is_wanted(row.get("window_end") or row["alerted_on"])]
    return sorted(repr([row[column] for column in columns]) for row in wanted)


def test_no_later_step_rewrites_what_the_release_stored_scored_or_raised(scorecard):
    released = scorecard.released
    assert bool(of_scorecard(released, ALERTS)) == (scorecard.name != "switched off")
    for step, after in scorecard.steps.items():
        assert snapshot(after, *scorecard.frozen) == snapshot(released, *scorecard.frozen), step
        assert {*snapshot(after, HISTORY)[HISTORY]} >= {*snapshot(released, HISTORY)[HISTORY]}, step
        for model in (SCORES, ALERTS, HISTORY):
            columns = list(next(iter(released.rows(model)), []))
            before, now = (
                dated(of_scorecard(each, model), columns, lambda when: when <= scorecard.until)
                for each in (released, after)
            )
            assert now == before, (step, model)


def test_the_scorecard_goes_on_under_the_new_formula_from_the_next_week(scorecard):
    later = scorecard.steps["later days"]
    scores = later.rows(SCORES)
    assert all((row["fraud_probability"] is None) == (row["window_end"] <= scorecard.until) for row in scores)
    new_days = sorted({row["window_end"] for row in scores if row["window_end"] > scorecard.until})
    assert new_days == [
        scorecard.until + timedelta(days) for days in range(7, (day(999) - scorecard.until).days + 1, 7)
    ]
    for model in (SCORES, ALERTS):
        expected, actual = (
            dated(of_scorecard(each, model), list(later.rows(model)[0]), lambda when: when > scorecard.until)
            for each in (scorecard.clean, later)
        )
        assert actual == expected != []

    # D11 cheats across the upgrade, and D12 after it.
    alerts = {(row["partner_id"], row["alerted_on"]) for row in of_scorecard(later, ALERTS)}
    assert ("D11", new_days[0]) in alerts
    new = {(who, when) for who, when in alerts if when > scorecard.until}
    assert {who for who, _ in new} == {"D11", "D12"}
    assert new <= {(row["entity_id"], row["as_of"]) for row in later.rows("btests__evidence_terms")}


def test_only_an_active_scorecard_of_format_2_keeps_its_cut_off(scorecard):
    (before,), (after,) = (
        of_scorecard(each, "btests__triggers") for each in (scorecard.released, scorecard.steps["upgrade"])
    )
    settings = json.loads(scorecard.released.rows("store_btests__runs")[0]["settings"])
    doublings = log2(0.4 / 0.6 / settings["scorecard_base_odds"])
    default = round(settings["scorecard_base_score"] + settings["scorecard_points_to_double"] * doublings)
    assert before["is_active"] == (scorecard.name != "switched off")
    assert (after["trigger_id"], after["is_active"]) == (before["trigger_id"], True)
    assert after["threshold"] == (before["threshold"] if scorecard.name == "format 2" else default)


def test_its_constants_are_measured_at_the_upgrade_and_never_again(scorecard):
    first, *later = (snapshot(step, "store_btests__constants") for step in scorecard.steps.values())
    assert [row["name"] for row in scorecard.steps["upgrade"].rows("store_btests__constants")].count("scale") == 1
    assert all(each == first for each in later)
