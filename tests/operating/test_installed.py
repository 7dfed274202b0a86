"""Installed outside the checkout, the command gives the known answers for the Lending Club file."""

import csv
import os
import subprocess
import sys

import duckdb
import pytest

from projects import ROOT, git_repository

pytestmark = pytest.mark.long


def pip(*arguments):
    offline = ["--quiet", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    subprocess.run([sys.executable, "-m", "pip", *arguments, *offline], check=True)


@pytest.fixture(scope="module")
def installs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    pip("wheel", ROOT, "--wheel-dir", folder)
    pip("install", *folder.glob("*.whl"), "--target", folder / "wheel", "--no-compile")
    pip("install", f"git+{git_repository(folder / 'repository')}", "--target", folder / "git", "--no-compile")
    return folder


@pytest.fixture(scope="module")
def results(installs, real_data):
    command = [
        sys.executable,
        installs / "wheel" / "bin" / "btests",
        "run",
        real_data / "lending_club.csv.gz",
    ]
    command += ["--config", real_data / "lending_club.yml", "--out", "my results"]
    environment = os.environ | {"PYTHONPATH": str(installs / "wheel"), "PYTHONDONTWRITEBYTECODE": "1"}
    finished = subprocess.run(command, cwd=installs, env=environment, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr
    assert "No trigger survived" in finished.stdout
    with duckdb.connect(installs / "my results" / "btests.duckdb", read_only=True) as connection:
        yield connection


def test_a_git_url_installs_the_same_files_as_the_wheel(installs):
    wheel, git = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        for folder in (installs / "wheel" / "btests", installs / "git" / "btests")
    )
    assert wheel == git
    assert (installs / "git" / "btests" / "dbt_package" / "dbt_project.yml").exists()
    assert (installs / "git" / "bin" / "btests").exists()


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
