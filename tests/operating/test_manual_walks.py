"""The commands of the README and the docs run, in the order in which a reader meets them."""

import csv
from datetime import date, timedelta
from random import Random

import openpyxl
import pytest
import yaml

from manual import commands_in, settings_in, yaml_blocks
from projects import Project, btests, copy_package

pytestmark = pytest.mark.long


def applications():
    rng = Random(1)
    for _ in range(3000):
        shop = rng.randrange(4)
        yield {
            "shop_id": f"S{shop}",
            "shop_name": f"Shop {shop}",
            "created_at": date(2021, 1, 1) + timedelta(days=rng.randrange(900)),
            "issued_amount": rng.randrange(500, 3000),
            "days_overdue": 90 if rng.random() < (0.04 if shop else 0.5) else 0,
            "region": rng.choice(["north", "south"]),
            "product": "pos",
            "age": rng.randrange(18, 70 if shop else 25),
            "employer_branch": rng.choice(["trade", "health", "transport"]),
            "income": rng.randrange(10, 90) * 1000,
        }


def test_the_way_from_installing_to_operating(tmp_path, monkeypatch):
    """Every command of three pages, in order. A command that a page repeats runs once."""
    copy_package(tmp_path / "btests")
    project = Project(tmp_path / "analytics", install=False)
    monkeypatch.chdir(project.directory)
    project.write("packages.yml", yaml.safe_dump(yaml_blocks("warehouse.md")[0]))
    project.write("models/loan_applications.sql", f"select * from {project.load('loans', list(applications()))}")
    project.configure(**settings_in("warehouse.md")[0])

    pages = ["warehouse.md", "operating.md", "report.md"]
    commands = [tuple(command) for page in pages for command in commands_in(page)]
    _, _, init_on_a_model, _ = commands_in("init.md")
    for program, *arguments in dict.fromkeys([*commands, tuple(init_on_a_model)]):
        if {"RUN", "OTHER"} & set(arguments):
            run_ids = [run["run_id"] for run in project.rows("btests__runs")]
            arguments = [{"RUN": run_ids[0], "OTHER": run_ids[1]}.get(word, word) for word in arguments]
        getattr(project, program)(*arguments)

    assert project.rows("btests__metrics")[0]["shop_name"].startswith("Shop")
    for path in ["bi/btests__cases.parquet", "runs/latest/run.json", "reports/today.html", "btests.yml"]:
        assert (project.directory / path).exists()


def test_the_way_from_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [row | {"defaulted": row["days_overdue"] > 0} for row in applications()]
    workbook = openpyxl.Workbook()
    for cells in [list(rows[0]), *(list(row.values()) for row in rows)]:
        workbook.active.append(cells)
    workbook.save("loans.xlsx")
    (tmp_path / "exports").mkdir()
    for name, header, part in [
        ("loans.csv", ["supplier", *list(rows[0])[1:]], rows),
        ("exports/2024-01.csv", list(rows[0]), rows[:1000]),
        ("exports/2024-02.csv", list(rows[0]), rows[1000:]),
    ]:
        with (tmp_path / name).open("w", newline="") as file:
            csv.writer(file).writerows([header, *(row.values() for row in part)])

    init, run, _, corrected_init = commands_in("init.md")
    assert [init, run] == [command for command in commands_in("README.md") if command[0] == "btests"][:2]
    for command in (init, run, *commands_in("files.md"), corrected_init):
        btests(*command[1:])
    assert (tmp_path / "results" / "report.html").exists()
    assert (
        yaml.safe_load((tmp_path / "btests.yml").read_text())["btests_applications_columns"]["partner_id"] == "supplier"
    )
