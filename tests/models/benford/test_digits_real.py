"""Nigrini's corporate payments, against the figures of the R package benford.analysis, and benford_py."""

import re

import numpy as np
import pytest
from pytest import approx

from projects import Project, btests

pytestmark = pytest.mark.filterwarnings(r"ignore:::benford\..*")


@pytest.fixture(scope="module")
def project(tmp_path_factory, real_data):
    """One build holds both published samples: the whole input is over 0, and one entity is 10 and over."""
    project = Project(tmp_path_factory.mktemp("payments"))
    project.query(f"create table payments as from read_csv('{real_data / 'corporate_payments.csv.gz'}')")
    project.configure(
        btests_amounts="payments",
        btests_amounts_columns={"entity_id": {"sql": "case when amount >= 10 then '10 and over' end"}},
        btests_benford_min_amount=0,
    )
    project.dbt("run", "--select", "+btests__benford_summary")
    return project


def figures(project, table, test, sample="10 and over"):
    return project.query(f"""
        from {project.relation(f"btests__benford_{table}")}
        where coalesce(entity_id, 'over 0') = '{sample}' and test = '{test}'
        order by all
    """)


@pytest.fixture(scope="module")
def cents(project):
    rows = project.query("select round(amount * 100)::bigint as cents from payments where amount >= 10")
    return np.array([row["cents"] for row in rows])


def benford_py(whole_numbers, **options):
    # Imported late, as it brings pandas and matplotlib into every collection of tests.
    from benford import Benford

    return Benford(whole_numbers, decimals=0, mantissas=False, verbose=False, **options)


@pytest.fixture(scope="module")
def outside(cents):
    return benford_py(cents)


@pytest.mark.parametrize(
    ("sample", "test", "n", "mad", "conformity"),
    [
        ("10 and over", "first_digit", 177_763, approx(0.01464, abs=5e-6), "marginal"),
        ("10 and over", "first_two_digits", 177_763, approx(0.00243, abs=5e-6), "nonconforming"),
        ("over 0", "first_two_digits", 185_083, approx(0.002337, abs=5e-7), "nonconforming"),
    ],
)
def test_published_figures(project, sample, test, n, mad, conformity):
    [row] = figures(project, "summary", test, sample)
    assert (row["n"], row["mad"], row["conformity"]) == (n, mad, conformity)


def test_the_largest_excess_is_at_50(project):
    digits = figures(project, "digits", "first_two_digits", "over 0")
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
    [row] = figures(project, "summary", test)
    digits = figures(project, "digits", test)
    assert (row["mad"], row["chi_square"]) == (approx(theirs.MAD, abs=1e-9), approx(theirs.chi_square))
    assert [row["observed_count"] for row in digits] == list(theirs.Counts)
    # benford_py corrects for continuity even where that makes Z negative.
    for row, z in zip(digits, theirs.Z_score, strict=True):
        assert z <= 0 or row["z"] == approx(z, abs=1e-6)


def test_the_other_tests_agree_with_benford_py(project, outside, cents):
    def ours(test, column):
        return [row[column] for row in figures(project, "digits", test)]

    # Counts only: it expects each of the hundred endings once in 99 times.
    assert ours("last_two_digits", "observed_count") == list(outside.L2D.Counts)
    # Its own summation test fails under pandas 3, so its digits are summed here.
    sums = outside.base.groupby("F2D").seq.sum()
    assert ours("summation", "observed_share") == approx(list(sums / sums.sum()))
    # Tenths of a cent, as it drops gaps of one digit, which Nigrini keeps.
    assert ours("second_order", "observed_count") == list(benford_py(cents * 10, sec_order=True).F2D_sec.Counts)


def test_the_file_runs_as_it_is_and_prints_the_published_figures(real_data, tmp_path):
    printed = btests("run", "--input", f"amounts={real_data / 'corporate_payments.csv.gz'}", "--out", tmp_path)
    assert re.search(r"first_two_digits +177,763 +0.00243 +nonconforming", printed)
