"""The generated lender is reproducible, and as hard as docs/demo.md says."""

import hashlib
import io
import json
import shutil
from contextlib import redirect_stdout

import duckdb
import pytest

from projects import ROOT

pytestmark = pytest.mark.long

PUBLIC_TABLES = ["btests_demo__applications", "btests_demo__investigations", "btests_demo__truth"]
WITH_FRAUD = """
    select *, coalesce(applied_on between first_fraud_on and last_fraud_on, false) as in_fraud
    from btests_demo__applications left join btests_demo__truth using (partner_id)
"""


def run_dbt(folder, options, *command, fails=False):
    """Run dbt on this checkout, in this process, where its templates are compiled already. Returns its output."""
    from dbt.cli.main import dbtRunner

    paths = ["--project-dir", ROOT, "--profiles-dir", ROOT, "--target-path", folder / "target"]
    flags = [*map(str, paths), "--log-level-file", "none", "--vars", json.dumps({"btests_demo": options})]
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(io.StringIO()) as printed:
        patch.setenv("BTESTS_DUCKDB_PATH", str(folder / "demo.duckdb"))
        result = dbtRunner().invoke([*command, *flags])
    assert result.success != fails, printed.getvalue()
    return printed.getvalue()


def build(folder, options):
    run_dbt(folder, options, "build", "--select", "tag:btests_demo", "--indirect-selection=cautious")
    warehouse = duckdb.connect(folder / "demo.duckdb")
    warehouse.execute(f"create temp view labelled as {WITH_FRAUD}")
    return warehouse


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("demo")


@pytest.fixture(scope="module")
def lender(folder):
    with build(folder, {}) as warehouse:
        yield warehouse


@pytest.fixture(scope="module")
def nodes(folder, lender):
    return json.loads((folder / "target" / "manifest.json").read_text())["nodes"]


def one(warehouse, query):
    row = warehouse.sql(query).fetchall()[0]
    return row[0] if len(row) == 1 else row


def test_the_same_seed_gives_the_same_rows(folder, lender, nodes, tmp_path):
    shutil.copy(folder / "demo.duckdb", tmp_path)
    steps = json.loads((folder / "target" / "run_results.json").read_text())["results"]
    with duckdb.connect(tmp_path / "demo.duckdb", config={"threads": 1}) as again:
        for step in steps:
            if step["unique_id"].startswith("model."):
                # Storing each step in another order shows that nothing leans on the order of rows.
                rows = f"select * from ({step['compiled_code']}) order by all desc"
                again.execute(f"create or replace table {nodes[step['unique_id']]['alias']} as {rows}")
        for table in PUBLIC_TABLES:
            fingerprint = f"select count(*), sum(hash({table})) from {table}"
            assert one(again, fingerprint) == one(lender, fingerprint)


def test_draws_come_from_md5_and_not_from_the_engine(lender):
    digest = hashlib.md5(b"1 partner 7").hexdigest()
    query = "select partner_hash_1, partner_hash_2 from int_btests_demo__partners where partner_number = 7"
    assert one(lender, query) == (int(digest[:8], 16) % (2**31 - 1), int(digest[8:16], 16) % (2**31 - 1))


def test_only_the_demo_knows_the_truth(nodes):
    secrets = {key for key in nodes if "btests_demo__truth" in key or "int_btests_demo__" in key}
    assert "model.btests.btests_demo__truth" in secrets
    for node in nodes.values():
        if node["resource_type"] == "model":
            assert "model.btests.btests_demo__truth" not in node["depends_on"]["nodes"]
            if "btests_demo" not in node["tags"]:
                assert not secrets & set(node["depends_on"]["nodes"])
                assert "btests_demo__truth" not in node["raw_code"]


def test_every_public_column_is_described(lender, nodes):
    for table in PUBLIC_TABLES:
        assert set(lender.table(table).columns) == set(nodes[f"model.btests.{table}"]["columns"])


def test_size_follows_the_settings_and_most_partners_are_small(lender):
    sizes = "select count(*) as size from labelled group by partner_id"
    total, partners, median, mean = one(lender, f"select sum(size), count(*), median(size), avg(size) from ({sizes})")
    assert total == pytest.approx(120_000, rel=0.05)
    assert partners == pytest.approx(500, rel=0.03)
    assert median < 0.7 * mean


def test_outcomes_are_known_for_matured_loans_only(lender):
    wrong = """
        select count(*) from labelled
        where (amount is null) != is_declined
            or (defaulted is null)
                != (is_declined or applied_on > (select max(applied_on) - 120 from labelled))
    """
    assert one(lender, wrong) == 0


def test_honest_trade_is_barely_profitable_and_uneven(lender):
    honest = "from labelled where first_fraud_on is null"
    assert 0.04 < one(lender, f"select avg(defaulted::int) {honest}") < 0.05
    rates = f"select avg(defaulted::int) as rate {honest} group by partner_id having count(defaulted) > 300"
    low, high = one(lender, f"select quantile_cont(rate, [0.1, 0.9]) from ({rates})")
    assert low < 0.03
    assert high > 0.06


def test_invented_loans_mostly_default_and_mix_with_real_ones(lender):
    invented, risk = one(
        lender,
        """
        select avg(is_invented::int), avg(defaulted::int) filter (is_invented)
        from labelled join int_btests_demo__calendar on application_id[2:]::int = application_number
        where in_fraud
        """,
    )
    assert 0.4 < invented < 0.9
    assert risk > 0.6


def test_fraudsters_are_few_differ_and_turn_up_in_every_half_year(lender):
    query = """
        select count(*), count(distinct invented_fields),
            count(distinct (first_fraud_on - date '2013-01-01') // 183)
        from btests_demo__truth
    """
    fraudsters, schemes, half_years = one(lender, query)
    assert 18 <= fraudsters <= 20
    assert schemes > 10
    assert half_years == 7


def test_segments_differ(lender):
    ages = dict(lender.sql("select product, avg(age) from labelled group by product").fetchall())
    assert ages["furniture"] > ages["phones"] + 5


def test_investigations_are_late_and_imperfect_and_a_block_ends_sales(lender):
    query = """
        select min(closed_on - first_fraud_on), count(*) filter (closed_on is null),
            count(*) filter (first_fraud_on is null and verdict != 'no_fraud'), count(blocked_on)
        from btests_demo__investigations full join btests_demo__truth using (partner_id)
    """
    shortest_delay, missed, wrongly_accused, blocked = one(lender, query)
    assert shortest_delay > 60
    assert min(missed, wrongly_accused, blocked) > 0
    sales = "labelled join btests_demo__investigations using (partner_id)"
    assert one(lender, f"select count(*) from {sales} where applied_on >= blocked_on") == 0


@pytest.mark.parametrize(
    "signal",
    [
        "bureau_flag",
        "sim_age_days <= 30",
        "abs(actual_latitude - office_latitude) > 0.5",
        "spent_by_day_3 > 0.7 * card_limit",
        "count(distinct applicant_id) over (partition by phone) > 1",
        "count(distinct address) over (partition by applicant_id) > 1",
        "count(*) over (partition by applicant_id, applied_on) > 1",
        "loan_type = 'pos' and lag(loan_type = 'cash' and is_declined)"
        " over (partition by applicant_id order by application_id)",
    ],
)
def test_signals_are_more_common_in_fraud_but_prove_nothing(lender, signal):
    flags = f"select in_fraud, coalesce({signal}, false)::int as flag from labelled"
    honest, fraud = one(lender, f"select avg(flag) filter (not in_fraud), avg(flag) filter (in_fraud) from ({flags})")
    assert 0 < honest < fraud < 0.5


def test_other_kinds_of_lender(lender, tmp_path):
    options = {"seed": 2, "applications": 20_000, "partners": 100, "days": 800, "fraud_share": 0.2}
    options |= {"one_field_share": 1, "flat_volume_share": 1, "informed_share": 0, "drift": 1}
    with build(tmp_path, options) as other:
        regions = "select list(region_number order by partner_id)[:100] from int_btests_demo__partners"
        assert one(other, regions) != one(lender, regions)
        fields = [row[0] for row in other.sql("select invented_fields from btests_demo__truth").fetchall()]
        assert 17 <= len(fields) <= 20
        assert all(field and "," not in field for field in fields)
        assert one(other, "select count(added_visits) from int_btests_demo__partners") == 0
        incomes = "select avg(income) from labelled where year(applied_on) = "
        assert one(other, incomes + "2014") > 1.2 * one(other, incomes + "2013")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sead": 2}, "btests_demo has an unknown key, sead. Did you mean seed?"),
        ({"fraud_share": 4}, "btests_demo.fraud_share is 4, but must be a number, at least 0 and at most 1."),
    ],
)
def test_a_bad_option_is_named(tmp_path, options, message):
    printed = run_dbt(tmp_path, options, "parse", fails=True)
    assert message in printed
    assert "Traceback" not in printed
