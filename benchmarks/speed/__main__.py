"""The default job beside its baselines and variations, in one run, with the answers checked.

python benchmarks/speed [PART ...] [--scale 1]
"""

import argparse
import json
import os
import shutil
import sys
import tempfile
from functools import cache, cached_property
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
sys.path[1:1] = [str(ROOT / "tests" / "support")]

import duckdb  # noqa: E402
import numpy as np  # noqa: E402
from measuring import Cost, command, cost_of, measured, seconds_to_read, selection_megabytes  # noqa: E402
from servers import Tuning, tuned_on  # noqa: E402
from showing import show, show_profile, show_turns  # noqa: E402
from standard_job import (  # noqa: E402
    COLUMNS,
    DAYS,
    DEFAULT_SETTINGS,
    LEVELS,
    SETTINGS,
    TRIGGERS,
    UNIT_STEP_SETTINGS,
    generate,
)

from projects import Project  # noqa: E402
from releases import RELEASES, install, tune_with, unpack_release  # noqa: E402

REAL_DATA = Path(os.environ.get("BTESTS_REAL_DATA", ROOT.parent / "shared" / "data"))
# Each job's settings, its multiple of the data, and its flags.
JOBS: dict[str, tuple[dict[str, Any], float, list[str]]] = {
    "default": (DEFAULT_SETTINGS, 1, []),
    "published": (SETTINGS, 1, []),
    "tenfold": (DEFAULT_SETTINGS, 10, ["--memory", "6GB"]),
    "sliding": (SETTINGS | {"btests_window_step_days": 1}, 1, []),
    "fine": (SETTINGS | UNIT_STEP_SETTINGS, 1, []),
}


class Benchmark:
    def __init__(self, folder: Path, scale: float, slow_python: str) -> None:
        self.folder, self.scale, self.slow_python = folder, scale, slow_python
        self.lender, self.run = cache(self._lender), cache(self._run)
        self.tuned = cache(lambda engine, times: tuned_on(engine, self.lender(times)))

    def _lender(self, times: float = 1) -> Path:
        path = self.folder / f"lender_{times:g}.parquet"
        if not path.exists():
            generate(path, self.scale * times)
        return path

    def _run(self, name: str) -> Cost:
        settings, times, flags = JOBS[name]
        out = self.folder / name
        (out / "btests.duckdb").unlink(missing_ok=True)
        variables = json.dumps(settings)
        return command(self.folder, "btests", "run", self.lender(times), "--out", out, "--vars", variables, *flags)

    def query(self, name: str, sql: str) -> list[list[Any]]:
        with duckdb.connect(self.folder / name / "btests.duckdb", read_only=True) as connection:
            return [list(row) for row in connection.execute(sql).fetchall()]

    def jobs(self) -> None:
        answers = self.folder / "numpy.json"
        baseline = measured("numpy_program.py", answers, self.lender(), answers)
        show("NumPy program", baseline)
        for name in ("default", "published"):
            show(f"{name} job", self.run(name), baseline, "the NumPy program")
            show_profile(self.run(name).record["steps"])
            totals = self.query(name, "select count(*), sum(s), sum(ks), sum(chi_square) from btests__metrics")
            assert np.allclose(totals[0], baseline.record["metric_totals"], rtol=1e-9)
        assert self.query("published", TRIGGERS.format("btests__triggers")) == baseline.record["triggers"]

    def first_try(self) -> None:
        """Each in a new folder, so that neither has parsed anything before."""
        loans = REAL_DATA / "lending_club.csv.gz"
        if not loans.exists():
            print(f"first try: skipped, as there is no {loans}")
            return
        turns = []
        for _ in range(5):
            with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
                project = Project(Path(scratch) / "project", install=False)
                project.write("models/one.sql", "select 1 as one")
                least = cost_of([Path(sys.executable).with_name("dbt"), "build", *project.flags])
                flags = ["--config", REAL_DATA / "lending_club.yml", "--out", scratch]
                turns.append((least.seconds, command(self.folder, "btests", "run", loans, *flags).seconds))
        show_turns("first try", turns, "one model's")

    def slow(self) -> None:
        results = self.folder / "slow.json"
        seconds = measured("slow_programs.py", results, self.lender(), results, python=self.slow_python).record
        for name, estimate in seconds.items():
            print(f"{name}, from a sample: {estimate:,.0f} s, {estimate / self.run('published').seconds:.0f}x")

    def variation(self, name: str, of: str) -> None:
        show(name, self.run(name), self.run(of), f"the {of} job")
        show_profile(self.run(name).record["steps"])

    def tenfold(self) -> None:
        self.variation("tenfold", of="default")
        sizes = [selection_megabytes(self.folder / name / "btests.duckdb") for name in ("default", "tenfold")]
        print("the driver's own memory: {:.0f} MB, and {:.0f} MB at ten times the data".format(*sizes))

    def sliding(self) -> None:
        self.variation("sliding", of="published")

    def fine(self) -> None:
        self.variation("fine", of="published")

    def built_and_refreshed(
        self, name: str, lender: Path, settings: dict[str, Any], days: int = DAYS
    ) -> tuple[Cost, Cost]:
        """A full build on all but the last day, and that day's refresh. Neither runs the data tests."""
        shutil.rmtree(self.folder / name, ignore_errors=True)
        project, last_day = Project(self.folder / name), f"(select min(applied_on) + {days - 1} from '{lender}')"
        project.configure(**settings, btests_applications="loans")
        project.query(f"create table loans as from '{lender}' where applied_on < {last_day}")
        full = command(self.folder, "btests", "tune", *project.flags)
        project.query(f"insert into loans from '{lender}' where applied_on = {last_day}")
        return full, command(self.folder, "dbt", "run", "--select", "tag:btests_refresh", *project.flags)

    def refresh(self) -> None:
        for strategy, days in [("default", DAYS), ("published", DAYS), ("default", DAYS // 2 + 60)]:
            costs = self.built_and_refreshed(f"refresh_{strategy}_{days}", self.lender(), JOBS[strategy][0], days)
            full, daily = (cost.record["warehouse"] for cost in costs)
            print(
                f"{strategy} refresh on {days} days: {daily:.1f} s in the warehouse, {daily / full:.2f}x {full:.1f} s"
            )
            show_profile(costs[1].record["steps"])

    def levels(self) -> None:
        """Partners alone, then with employees and chains: a full build by the default strategy, and a day's refresh."""
        lender = self.folder / "lender_with_staff.parquet"
        if not lender.exists():
            generate(lender, self.scale, columns=[*COLUMNS, *LEVELS.values()])
        one, three = (
            self.built_and_refreshed(f"levels_{len(levels) + 1}", lender, DEFAULT_SETTINGS | {"btests_levels": levels})
            for levels in ({}, LEVELS)
        )
        for name, least, cost in zip(["full build", "refresh"], one, three, strict=True):
            show(f"one level, {name}", least)
            show(f"three levels, {name}", cost, least, "one level")
            print(f"    {cost.record['warehouse'] / least.record['warehouse']:.2f}x in the warehouse")
            show_profile(cost.record["steps"])

    @cached_property
    def checkouts(self) -> dict[str, Path]:
        commit = RELEASES[max(RELEASES)]
        release = unpack_release(self.folder / "release", commit)
        return {"release": release or sys.exit(f"This checkout lacks the commit {commit}."), "now": ROOT}

    def release_job(self) -> None:
        """The default job, by the last release and by this checkout in turn."""
        turns = []
        for _ in range(2):
            with tempfile.TemporaryDirectory(dir=self.folder) as out:
                job = [sys.executable, "-m", "btests", "run", self.lender(), "--vars", json.dumps(DEFAULT_SETTINGS)]
                costs = [cost_of([*job, "--out", Path(out, name)], source) for name, source in self.checkouts.items()]
            show("default job", costs[1], costs[0], "the release's")
            turns.append([cost.seconds for cost in costs])
        show_turns("default job", turns, "the release's")

    def reading(self) -> None:
        """The job's applications as CSV files, read by the last release and by this checkout in turn."""
        plain, titled = self.folder / "plain.csv", self.folder / "titled.csv"
        duckdb.sql(f"copy (from '{self.lender()}') to '{plain}'")
        duckdb.sql(f"copy (from '{self.lender()}') to '{self.folder / 'local.csv'}' (sep ';', dateformat '%d.%m.%Y')")
        titled.write_bytes(b"Applications\n\n" + plain.read_bytes())
        for file in (plain, self.folder / "local.csv", titled):
            turns = [[seconds_to_read(file, source) for source in self.checkouts.values()] for _ in range(7)]
            show_turns(f"reading {file.name}", turns, "the release's")

    def release(self) -> None:
        """The documented refresh, by the last release and by this checkout in turn, on five new days."""
        lender, days = self.lender(), range(DAYS - 6, DAYS)
        day = f"(select min(applied_on) from '{lender}')"
        for strategy in ("published", "recommended"):
            projects = {}
            for name, source in self.checkouts.items():
                projects[name] = project = Project(self.folder / f"{name}_{strategy}")
                install(project, source)
                project.configure(**SETTINGS | {"btests_strategy": strategy}, btests_applications="loans")
                project.query(f"create or replace table loans as from '{lender}' where applied_on < {day} + {days[0]}")
                tune_with(source, project)
            costs: dict[str, list[Cost]] = {name: [] for name in projects}
            for number in days:
                for name, project in projects.items():
                    project.query(f"insert into loans from '{lender}' where applied_on = {day} + {number}")
                    refresh = ["dbt", "build", "--select", "tag:btests_refresh", *project.flags]
                    costs[name].append(command(self.folder, *refresh))
            if strategy == "published":
                assert len({len(project.rows("btests__alerts")) for project in projects.values()}) == 1
            # The first refresh parses the project anew.
            in_all = [[cost.seconds for cost in costs[name][1:]] for name in projects]
            in_warehouse = [[cost.record["warehouse"] for cost in costs[name][1:]] for name in projects]
            for measure, (then, now) in (("in all", in_all), ("in the warehouse", in_warehouse)):
                show_turns(f"refresh, {strategy}, {measure}", zip(then, now, strict=True), "the release's")
            for name in projects:
                show_profile(costs[name][-1].record["steps"])

    def server(self, name: str) -> Tuning:
        own, tuning = self.tuned("duckdb", 0.5), self.tuned(name, 0.5)
        print(f"{name}: {tuning.seconds:.0f} s, {tuning.seconds / own.seconds:.1f}x DuckDB's {own.seconds:.0f} s")
        show_profile(tuning.steps)
        assert tuning.answers == own.answers
        return tuning

    def postgres(self) -> None:
        whole, tenth = self.server("postgres"), self.tuned("postgres", 0.05)
        growths = {step: round(wall / tenth.steps[step][1], 1) for step, (_, wall) in whole.steps.items()}
        steepest = sorted(growths.items(), key=lambda item: -item[1])[:4]
        print(f"    {whole.seconds / tenth.seconds:.1f}x a tenth of the data; the steepest steps: {steepest}")

    def spark(self) -> None:
        print("    rows shuffled into a single task:", self.server("spark").rows_in_one_task)


def main() -> None:
    parts = ["jobs", "first_try", "refresh", "sliding", "tenfold", "postgres", "spark"]
    parts += ["fine", "levels", "slow", "reading", "release_job", "release"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"all, unless some are named: {', '.join(parts)}")
    parser.add_argument("--scale", type=float, default=1, help="the share of 2 million applications to use")
    parser.add_argument("--folder", type=Path, help="keep the data here, and use what is there")
    parser.add_argument("--slow-python", default=sys.executable, help="a Python that has Evidently")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        benchmark = Benchmark((options.folder or Path(scratch)).absolute(), options.scale, options.slow_python)
        for part in options.parts or parts:
            getattr(benchmark, part)()


if __name__ == "__main__":
    main()
