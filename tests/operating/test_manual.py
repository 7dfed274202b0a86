"""The README and the docs stay true: their settings are valid, their commands run and their links lead somewhere."""

import csv
import re
import shlex
from datetime import date, timedelta
from random import Random

import openpyxl
import pytest
import yaml

from btests.cli import _parser
from projects import ROOT, Project, btests, copy_package

PAGES = {path.name: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def yaml_blocks(page):
    blocks = [yaml.safe_load(text) for text in re.findall(r"```yaml\n(.*?)```", PAGES[page], re.DOTALL)]
    return [block.get("vars", block) if isinstance(block, dict) else {} for block in blocks]


def settings_in(page):
    return [block for block in yaml_blocks(page) if any(key.startswith("btests_") for key in block)]


def commands_in(page):
    """Those on lines of their own in code blocks, and those that open a table's row."""
    prose_free = re.findall(r"^ {4}(.+)|^```sh\n((?s:.*?))```|^\| `(btests [^`]+)`", PAGES[page], re.MULTILINE)
    lines = [line for found in prose_free for line in "".join(found).splitlines()]
    return [shlex.split(line, comments=True) for line in lines if re.match(r"(btests|dbt|make|python) ", line)]


@pytest.mark.parametrize("page", sorted(page for page in PAGES if settings_in(page)))
def test_settings_are_valid(page, settings):
    for block in settings_in(page):
        given = {key.removeprefix("btests_"): value for key, value in block.items()}
        assert settings(**given).keys() >= given.keys()


def test_every_setting_is_in_the_manual(settings):
    manual = "\n".join(PAGES.values())
    assert [name for name in settings() if f"btests_{name}" not in manual] == []


@pytest.mark.parametrize("page", sorted(PAGES))
def test_commands_and_links_exist(page):
    for program, *arguments in commands_in(page):
        if program == "btests":
            assert _parser().parse_args(arguments).handler
        elif program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()
        elif program == "python":
            assert (ROOT / arguments[0]).exists()
    folder = ROOT if page == "README.md" else ROOT / "docs"
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = folder / (target or page)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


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


@pytest.mark.long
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
    for program, *arguments in dict.fromkeys([*commands, *map(tuple, commands_in("files.md")[2:3])]):
        if {"RUN", "OTHER"} & set(arguments):
            run_ids = [run["run_id"] for run in project.rows("btests__runs")]
            arguments = [{"RUN": run_ids[0], "OTHER": run_ids[1]}.get(word, word) for word in arguments]
        getattr(project, program)(*arguments)

    assert project.rows("btests__metrics")[0]["shop_name"].startswith("Shop")
    for path in ["bi/btests__cases.parquet", "runs/latest/run.json", "reports/today.html", "btests.yml"]:
        assert (project.directory / path).exists()


@pytest.mark.long
def test_the_way_from_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [row | {"defaulted": row["days_overdue"] > 0} for row in applications()]
    workbook = openpyxl.Workbook()
    for cells in [list(rows[0]), *(list(row.values()) for row in rows)]:
        workbook.active.append(cells)
    workbook.save("loans.xlsx")
    with (tmp_path / "loans.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["outlet", *list(rows[0])[1:]], *(row.values() for row in rows)])

    init, run, _, corrected_init = commands_in("files.md")
    assert [init, run] == [command for command in commands_in("README.md") if command[0] == "btests"][:2]
    for command in (init, run, [*corrected_init, "--force"]):
        btests(*command[1:])
    assert (tmp_path / "results" / "report.html").exists()


@pytest.mark.parametrize("page", ["cards.md", "scenarios.md", "trust.md"])
@pytest.mark.long
def test_the_examples_on_public_data(page, real_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (command,) = [command for command in commands_in(page) if command[:2] == ["btests", "run"]]
    block = re.findall(r"```yaml\n(.*?)```", PAGES[page].split("btests run --")[0], re.DOTALL)[-1]
    (tmp_path / command[command.index("--config") + 1]).write_text(block)
    name = command[command.index("--input") + 1].split("=")[1]
    (tmp_path / name).symlink_to(real_data.absolute() / name)
    btests(*command[1:])
    assert (tmp_path / command[-1] / "report.html").exists()
