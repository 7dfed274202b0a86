"""An investigator's day on the lender of small_chains.py, and a queue over several days."""

import csv
import io

import pytest

import small_chains as lender
from projects import Project, btests
from reports import LAPTOP, PHONE, chromium, data_of, opened, run_on_files
from small_chains import CLERK, CONFIRMED, COPYCAT, LONE, OWNER, TODAY, ago

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    inputs = {"applications": lender.applications(), "investigations": lender.investigations()}
    return run_on_files(tmp_path_factory.mktemp("chains"), inputs, lender.SETTINGS)


@pytest.mark.parametrize("width", [LAPTOP, PHONE])
def test_from_the_queue_to_the_employee_to_a_call_list(report, width):
    with chromium() as browser, opened(browser, report, width) as reader:
        assert f"In progress with {OWNER}" in reader.text()
        assert reader.click(LONE).rows("Who else")[0][:4] == [COPYCAT, "phones", "1", "4"]
        assert reader.click(f"employee:{CLERK}").text("h1") == f"employee:{CLERK}"
        assert f"In the case of {LONE}: employee:{CLERK} accounts for it" in reader.checked_text()
        calls = reader.saved_csv("Call list")
        assert {row["Application"] for row in calls} == {
            row["application_id"] for row in lender.applications() if row["clerk"] == CLERK
        }
        assert {(row["partner"], row["Why"][:7]) for row in calls} == {(LONE, "One of ")}
        assert sum("shared phone" in row["Rules that fired"] for row in calls) >= 3

        assert [f"'{COPYCAT}", CONFIRMED] in [
            [row["Who"], row["Looks like"]] for row in reader.click("Look-alikes").saved_csv("Who looks like")
        ]
        reader.check_every_view(data_of(report)["pages"][:12])


def test_the_report_holds_no_phone(report):
    assert "+1 555" not in str(data_of(report))


def test_the_commands_read_the_results_and_leave_them_as_they_were(report):
    out = report.parent
    before = (out / "btests.duckdb").read_bytes()
    rows = list(csv.DictReader(io.StringIO(btests("cases", "--out", out, "--format", "csv"))))
    assert (f"'{COPYCAT}", f"'{OWNER}") in {(row["entity_id"], row["owner"]) for row in rows}
    assert btests("explain", COPYCAT, "--out", out).startswith(f"{COPYCAT}, 2024-0")
    assert "Did you mean 'employee:rover'?" in btests("explain", "rover", "--out", out, status=2)
    assert "There is no " in btests("cases", "--out", out / "absent", status=2)
    assert (out / "btests.duckdb").read_bytes() == before


def test_a_case_is_news_once_and_again_after_a_verdict(tmp_path):
    """Ratings alone make a queue, in few models."""
    project = Project(tmp_path)
    fouls = {"early": [40], "late": [30], "again": [40, 10]}
    rows = [
        {"entity_id": name, "rated_at": ago(days), "rating": 0.05}
        for name, all_days in fouls.items()
        for days in all_days
    ]
    rows += [{"entity_id": "good", "rated_at": ago(days), "rating": 0.9} for days in range(45)]
    project.configure(btests_ratings=project.load("ratings", rows))

    def queued_on(days):
        project.dbt("run", "--select", "+btests__cases", "--vars", f"btests_as_of: {ago(days)}")
        return {row["entity_id"]: row["first_queued_on"] for row in project.rows("btests__cases")}

    assert queued_on(35) == {"early": ago(35), "again": ago(35)}
    verdict = {"partner_id": "again", "closed_on": ago(20), "verdict": "no_fraud"}
    project.configure(btests_investigations=project.load("investigations", [verdict]))
    assert queued_on(0) == queued_on(0) == {"early": ago(35), "late": TODAY, "again": TODAY}
    assert len(project.rows("store_btests__queue_days")) == 5
    printed = project.btests("cases", "--since", ago(34))
    assert printed.startswith(f"New cases since {ago(34)}: 2 of 3 open.") and "early" not in printed


def test_unfit_levels_and_investigations_are_refused_with_the_cause(tmp_path):
    project = Project(tmp_path)
    rows = [{"partner_id": "employee:7", "applied_on": TODAY, "age": 30, "clerk": "7"}]
    blank = {"partner_id": "a", "closed_on": None, "verdict": None, "opened_on": None, "fraud_from": None}
    verdicts = [blank, blank | {"closed_on": ago(9), "opened_on": ago(20), "fraud_from": TODAY}]
    project.configure(
        btests_applications=project.load("applications", rows),
        btests_investigations=project.load("investigations", verdicts, {"verdict": "text"}),
        btests_predictors={"age": {"type": "numeric", "column": "age"}},
        btests_levels={"employee": "clerk"},
    )
    printed = project.dbt("run", "--select", "stg_btests__input", "stg_btests__investigations", fails=True)
    for message in [
        "(btests_levels.employee) gives ids that start with 'employee:', and so does partner_id in 1 row",
        "closed_on) is null or empty in 1 row",
        "verdict) is null or empty in 1 row",
        "fraud_from) is after fraud_until, or with none after closed_on in 1 row",
    ]:
        assert message in printed
    assert "text with no colon" in project.dbt("parse", "--vars", "btests_levels: {partner: clerk}", fails=True)
