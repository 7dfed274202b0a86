"""Installed outside the checkout from a wheel or a git URL, the command gives the answers worked on paper."""

import csv
import os
import subprocess
import sys

import duckdb
import pytest
import yaml

import regular_lender as lender
import steady_lender
from projects import ROOT, git_repository
from reports import data_of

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


def test_a_git_url_installs_the_same_files_as_the_wheel(installs):
    wheel, git = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        for folder in (installs / "wheel" / "btests", installs / "git" / "btests")
    )
    assert wheel == git
    assert (installs / "git" / "btests" / "dbt_package" / "dbt_project.yml").exists()
    assert (installs / "git" / "bin" / "btests").exists()


def save(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])


@pytest.fixture(scope="module")
def loans(tmp_path_factory):
    folder = tmp_path_factory.mktemp("loans")
    save(folder / "loans.csv", lender.applications())
    kept = ["btests_grid", "btests_train", "btests_test", "btests_outcome_lag_days", "btests_investigation_cost"]
    settings = {name: lender.SETTINGS[name] for name in kept} | {"btests_strategy": "published"}
    settings["btests_predictors"] = {"purpose": lender.SETTINGS["btests_predictors"]["purpose"]}
    (folder / "settings.yml").write_text(yaml.safe_dump(settings))
    return folder


def python_with(install, folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(install), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, *arguments]
    finished = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_install_is_imported_and_not_the_checkout(installs, source, tmp_path):
    found = python_with(installs / source, tmp_path, "-c", "import btests; print(btests.__file__)")
    assert found.startswith(str(installs / source))


def test_the_command_from_a_git_url_reads_a_file(installs, tmp_path):
    """Its files are the wheel's, so the whole job is not done again."""
    save(tmp_path / "loans.csv", steady_lender.ROWS)
    python_with(installs / "git", tmp_path, installs / "git" / "bin" / "btests", "init", "loans.csv")
    proposal = yaml.safe_load((tmp_path / "btests.yml").read_text(encoding="utf-8"))
    assert proposal["btests_predictors"]["job"] == {"type": "categorical", "column": "job"}


def test_the_command_from_a_wheel_finds_the_cheats(installs, loans, tmp_path):
    results = tmp_path / "my results"
    arguments = ["run", loans / "loans.csv", "--config", loans / "settings.yml", "--out", results.name]
    python_with(installs / "wheel", tmp_path, installs / "wheel" / "bin" / "btests", *arguments)

    with duckdb.connect(results / "btests.duckdb", read_only=True) as connection:
        alerts = connection.sql("select partner_id, count(*) from btests__alerts group by 1").fetchall()
        saving = connection.sql("select net_saving from btests__backtest where sample_name = 'test'").fetchall()
    assert dict(alerts) == {partner: len(days) // 30 for partner, days in lender.CHEATING_DAYS.items()}
    # Four cheats each go on to lose 60 days of two loans of 100, and each costs 500 to investigate.
    assert saving == [(46_000,)]
    assert set(data_of(results / "report.html")["pages"]) >= lender.CHEATING_DAYS.keys()
