"""This project as it stands, and `btests demo`, on a smaller lender."""

import re
import shutil

import duckdb
import pytest

from projects import ROOT, Project, btests, copy_package
from reference.cases import Desk

pytestmark = pytest.mark.long

SMALL = ["--vars", "btests_demo: {applications: 24000, partners: 80, fraud_share: 0.1}"]


class Checkout(Project):
    def __init__(self, directory):
        copy_package(directory)
        shutil.copytree(ROOT / "analyses", directory / "analyses")
        super().__init__(directory, install=False)
        shutil.copy(ROOT / "dbt_project.yml", directory)

    @property
    def flags(self):
        return [*super().flags, "--profile", "lender", *SMALL]


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("demo") / "btests")
    checkout.dbt("--warn-error", "build")
    checkout.nodes = [result.node for result in checkout.result.result]
    return checkout


def test_a_plain_build_fills_the_trigger_and_alert_tables(checkout):
    assert [trigger["origin"] for trigger in checkout.rows("btests__triggers")] == ["manual"] * 17
    reasons = [alert["reason"] for alert in checkout.rows("btests__alerts")]
    assert any(re.fullmatch(r"\d+ of \d+ passports issued in .+; \d+ expected", reason) for reason in reasons)


def test_an_alert_on_a_field_that_shifted_for_everyone_says_so_and_counts_a_quarter(checkout):
    alerts = {row["alert_id"]: row for row in checkout.rows("btests__alerts")}
    desk = Desk(checkout.query(f"from {checkout.schema}.btests_demo__investigations"))
    pieces = [row for row in checkout.rows("btests__case_evidence") if row["kind"] == "trigger"]
    assert pieces
    for piece in pieces:
        investigated, confirmed = desk.verdicts(alerts.values(), alerts[piece["source_id"]]["trigger_id"])
        assert piece["confidence"] == pytest.approx((confirmed + 1) / (investigated + 2) / 4)
        assert piece["description"].endswith("This field has shifted for the whole portfolio.")


def test_every_public_table_and_column_is_described_and_every_table_is_tested(checkout):
    tested = {parent for node in checkout.nodes if node.resource_type == "test" for parent in node.depends_on.nodes}
    public = [node for node in checkout.nodes if node.resource_type == "model" and node.name.startswith("btests__")]
    manual = (ROOT / "docs" / "tables.md").read_text()
    faults = []
    for node in public:
        columns = set(checkout.engine.query(checkout, f"select * from {node.relation_name} limit 0")[0])
        described = {name for name, column in node.columns.items() if column.description}
        faults += [f"{node.name}.{name}" for name in (columns - {"partner_name", "manager"}) ^ described]
        faults += [f"{node.name} has no description"] * (not node.description)
        faults += [f"{node.name} has no test"] * (node.unique_id not in tested)
        faults += [f"{node.name} is not in the manual"] * (f"`{node.name}`" not in manual)
    assert public
    assert faults == []


def test_no_model_reads_the_truth(checkout):
    secret = re.compile(r"btests_demo__truth|int_btests_demo__")
    models = [node for node in checkout.nodes if node.resource_type == "model" and "btests_demo" not in node.tags]
    assert [node.name for node in models if secret.search(node.compiled_code)] == []


def test_each_analysis_runs_and_finds_rows(checkout):
    checkout.dbt("compile", "--select", "resource_type:analysis")
    analyses = [result.node for result in checkout.result.result if result.node.resource_type == "analysis"]
    assert len(analyses) == len(list((ROOT / "analyses").glob("*.sql")))
    for analysis in analyses:
        assert checkout.query(analysis.compiled_code), analysis.name


def test_the_demo_tunes_b_tests_and_concentrations_together(tmp_path):
    printed = btests("demo", "--out", tmp_path, *SMALL)
    assert "Latest alerts" in printed
    assert sorted(path.name for path in tmp_path.iterdir()) == ["btests.duckdb", "report.html"]
    with duckdb.connect(tmp_path / "btests.duckdb", read_only=True) as connection:
        query = "select count(bin_count), count(min_hits) from btests__triggers where origin = 'tuned'"
        assert min(connection.sql(query).fetchall()[0]) > 0
        query = "select description, confidence from btests__case_evidence where kind = 'score'"
        description, confidence = connection.sql(query).fetchall()[0]
        assert "expected" in description
        assert 0.25 < confidence < 1
