"""The published method gives the known answers for the Lending Club file, which its folder's README states."""

import csv

import duckdb
import pytest

from projects import btests

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def results(real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lending_club")
    files = [real_data / "lending_club.csv.gz", "--config", real_data / "lending_club.yml"]
    assert "No trigger survived" in btests("run", *files, "--out", folder)
    with duckdb.connect(folder / "btests.duckdb", read_only=True) as connection:
        yield connection


def test_metrics(results):
    assert results.sql("""
        select sample_name, count(*), round(avg(s), 6), round(avg(ks), 6), round(avg(chi_square), 6)
        from btests__metrics where sample_name != 'live' group by all order by 1 desc
    """).fetchall() == [
        ("train", 24870, 0.172889, 0.129914, 0.062986),
        ("test", 18255, 0.157058, 0.120856, 0.051369),
    ]


def test_matrix(results):
    assert results.sql("select count(*), sum(hits) from btests__rule_matrix").fetchall() == [(6000, 231388)]


def test_triggers_one_for_one(results, real_data):
    with (real_data / "lending_club_triggers.csv").open() as file:
        columns, *answers = csv.reader(file)
    expected = [(name, *map(float, numbers), is_stable == "True") for name, *numbers, is_stable in answers]
    query = f"select {', '.join(columns)} from btests__triggers order by predictor, selection_order"
    assert results.sql(query).fetchall() == expected
    assert results.sql("select count(*), count_if(is_active) from btests__triggers").fetchall() == [(58, 0)]
