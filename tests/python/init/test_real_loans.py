"""On public loan files, init's column map is that of the settings that come with them."""

import duckdb
import pytest
import yaml

from projects import btests


@pytest.mark.parametrize(
    ("name", "column_map", "left_out"),
    [
        ("dealers", ["dealer_id", "applied_on", None, "amount", None], ["branch_id", "employee_id", "state", "maker"]),
        ("microloans", ["codigoOficina", "fechaAperturaMin", None, "montoApertura", "esDeudor"], ["condicionCredito"]),
        ("lending_club", ["addr_state", "issue_d", None, "funded_amnt"], ["last_pymnt_d", "total_rec_prncp"]),
    ],
)
def test_the_proposal(real_data, tmp_path, name, column_map, left_out):
    btests("init", real_data / f"{name}.csv.gz", "--out", tmp_path / "btests.yml")
    settings = yaml.safe_load((tmp_path / "btests.yml").read_text())
    assert list(settings["btests_applications_columns"].values())[: len(column_map)] == column_map
    assert not [column for column in left_out if column in str(settings["btests_predictors"])]


@pytest.mark.long
def test_real_loans_run_on_the_proposal_as_it_stands(real_data, tmp_path):
    loans, settings = real_data / "lending_club.csv.gz", tmp_path / "btests.yml"
    btests("init", loans, "--out", settings)
    btests("run", loans, "--config", settings, "--out", tmp_path)
    assert (tmp_path / "report.html").exists()
    with duckdb.connect(tmp_path / "btests.duckdb") as connection:
        staged = "select count(defaulted), sum(defaulted) from main_btests_work.stg_btests__applications"
        in_file = f"select count(*), count_if(loan_status like '%Charged Off') from '{loans}'"
        assert connection.sql(staged).fetchall() == connection.sql(in_file).fetchall()
        assert connection.sql("from btests__triggers").fetchall()
