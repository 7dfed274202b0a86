"""Nigrini's corporate payments, against the figures of the R package benford.analysis, and benford_py."""

import benford
import numpy as np
import pytest
from pytest import approx

from projects import Project

pytestmark = pytest.mark.filterwarnings(r"ignore:::benford\..*")


def build(directory, real_data, **settings):
    project = Project(directory)
    project.query(f"create table payments as from read_csv('{real_data / 'corporate_payments.csv.gz'}')")
    project.configure(btests_amounts="payments", **settings)
    project.dbt("run", "--select", "+btests__benford_summary")
    return project


def whole_input(project, table, test):
    return project.query(
        f"from {project.relation(table)} where entity_id is null and test = '{test}' order by all"
    )


@pytest.fixture(scope="module")
def project(tmp_path_factory, real_data):
    return build(
        tmp_path_factory.mktemp("payments"), real_data, btests_amounts_columns={"entity_id": "VendorNum"}
    )


@pytest.fixture(scope="module")
def cents(project):
    rows = project.query("select round(amount * 100)::bigint as cents from payments where amount >= 10")
    return np.array([row["cents"] for row in rows])


@pytest.fixture(scope="module")
def outside(cents):
    return benford.Benford(cents, decimals=0, mantissas=False, verbose=False)


def test_published_figures_from_ten_up(project):
    for test, mad, conformity in [
        ("first_digit", 0.01464, "marginal"),
        ("first_two_digits", 0.00243, "nonconforming"),
    ]:
        [row] = whole_input(project, "btests__benford_summary", test)
        assert (row["n"], round(row["mad"], 5), row["conformity"]) == (177_763, mad, conformity)


def test_published_figures_over_zero(tmp_path, real_data):
    project = build(tmp_path, real_data, btests_benford_min_amount=0)
    [row] = whole_input(project, "btests__benford_summary", "first_two_digits")
    assert (row["n"], round(row["mad"], 6)) == (185_083, 0.002337)
    digits = whole_input(project, "btests__benford_digits", "first_two_digits")
    assert max(digits, key=lambda row: row["excess_count"])["digits"] == 50


@pytest.mark.parametrize(
    ("test", "name"),
    [
        ("first_digit", "F1D"),
        ("second_digit", "SD"),
        ("first_two_digits", "F2D"),
        ("first_three_digits", "F3D"),
    ],
)
def test_leading_digits_agree_with_benford_py(project, outside, test, name):
    theirs = getattr(outside, name)
    [row] = whole_input(project, "btests__benford_summary", test)
    digits = whole_input(project, "btests__benford_digits", test)
    assert (row["mad"], row["chi_square"]) == (approx(theirs.MAD, abs=1e-9), approx(theirs.chi_square))
    assert [row["observed_count"] for row in digits] == list(theirs.Counts)
    # benford_py corrects for continuity even where that makes Z negative.
    for row, z in zip(digits, theirs.Z_score, strict=True):
        assert z <= 0 or row["z"] == approx(z, abs=1e-6)


def test_the_other_tests_agree_with_benford_py(project, outside, cents):
    def ours(test, column):
        return [row[column] for row in whole_input(project, "btests__benford_digits", test)]

    # Counts only: it expects each of the hundred endings once in 99 times.
    assert ours("last_two_digits", "observed_count") == list(outside.L2D.Counts)
    # Its own summation test fails under pandas 3, so its digits are summed here.
    sums = outside.base.groupby("F2D").seq.sum()
    assert ours("summation", "observed_share") == approx(list(sums / sums.sum()))
    # Tenths of a cent, as it drops gaps of one digit, which Nigrini keeps.
    gaps = benford.Benford(cents * 10, decimals=0, mantissas=False, sec_order=True, verbose=False).F2D_sec
    assert ours("second_order", "observed_count") == list(gaps.Counts)
