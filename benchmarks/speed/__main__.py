"""The standard job beside its baselines and variations, in one run, with the answers checked.

python benchmarks/speed [PART ...] [--scale 1]
"""

import argparse
import json
import sys
import tempfile
from contextlib import redirect_stdout
from functools import cache, cached_property
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
sys.path[1:1] = [str(ROOT / "tests" / "support")]

import duckdb  # noqa: E402
import numpy as np  # noqa: E402
from measuring import Cost, command, cost_of, measured, seconds_to_read, selection_megabytes  # noqa: E402
from standard_job import COLUMNS, DAYS, LEVELS, SETTINGS, UNIT_STEP_SETTINGS, generate  # noqa: E402
from steps import Recorder, recorded_btests  # noqa: E402

from engines import started  # noqa: E402
from projects import Project  # noqa: E402
from releases import RELEASE, btests_of, install, tune_with, unpack_release  # noqa: E402

TRIGGERS = """
    select
        predictor, period_days, bin_count, loss_period_days, min_applications, threshold,
        hits, test_hits, is_stable, is_active
    from {} order by predictor, selection_order
"""


class Benchmark:
    def __init__(self, folder: Path, scale: float, slow_python: str) -> None:
        self.folder, self.scale, self.slow_python = folder, scale, slow_python
        self.lender, self.run = cache(self._lender), cache(self._run)

    def _lender(self, times: float = 1) -> Path:
        path = self.folder / f"lender_{times:g}.parquet"
        if not path.exists():
            generate(path, self.scale * times)
        return path

    def _run(self, name: str, times: float = 1, settings: str = "{}", *flags: str) -> Cost:
        variables = json.dumps(SETTINGS | json.loads(settings))
        out = self.folder / name
        (out / "btests.duckdb").unlink(missing_ok=True)
        return command(self.folder, "btests", "run", self.lender(times), "--out", out, "--vars", variables, *flags)

    def query(self, name: str, sql: str) -> list[list[Any]]:
        with duckdb.connect(self.folder / name / "btests.duckdb", read_only=True) as connection:
            return [list(row) for row in connection.execute(sql).fetchall()]

    def standard(self) -> None:
        answers = self.folder / "numpy.json"
        baseline, ours = measured("numpy_program.py", answers, self.lender(), answers), self.run("standard")
        assert self.query("standard", TRIGGERS.format("btests__triggers")) == baseline.record["triggers"]
        totals = self.query("standard", "select count(*), sum(s), sum(ks), sum(chi_square) from btests__metrics")
        assert np.allclose(totals[0], baseline.record["metric_totals"], rtol=1e-9)
        show("NumPy program", baseline)
        show("standard job", ours, baseline, "the NumPy program")
        show_profile(ours.record["steps"])

    def slow(self) -> None:
        results = self.folder / "slow.json"
        seconds = measured("slow_programs.py", results, self.lender(), results, python=self.slow_python).record
        for name, estimate in seconds.items():
            print(f"{name}, from a sample: {estimate:,.0f} s, {estimate / self.run('standard').seconds:.0f}x")

    def variation(self, name: str, *flags: str, times: float = 1, **settings: Any) -> None:
        cost = self.run(name, times, json.dumps(settings), *flags)
        show(name, cost, self.run("standard"))
        show_profile(cost.record["steps"])

    def recommended(self) -> None:
        self.variation("recommended", btests_strategy="recommended")

    def tenfold(self) -> None:
        self.variation("tenfold", "--memory", "6GB", times=10)
        sizes = [selection_megabytes(self.folder / name / "btests.duckdb") for name in ("standard", "tenfold")]
        print("the driver's own memory: {:.0f} MB, and {:.0f} MB at ten times the data".format(*sizes))

    def sliding(self) -> None:
        self.variation("sliding", btests_window_step_days=1)

    def fine(self) -> None:
        self.variation("fine", **UNIT_STEP_SETTINGS)

    def refresh(self) -> None:
        """One year of known outcomes, then two. `dbt run` leaves out the data tests on both sides."""
        for days in (DAYS // 2 + 60, DAYS):
            project, lender = Project(self.folder / f"refresh_{days}"), self.lender()
            project.configure(**SETTINGS, btests_applications="loans")
            last_day = f"(select min(applied_on) + {days - 1} from '{lender}')"
            project.query(f"create or replace table loans as from '{lender}' where applied_on < {last_day}")
            full = command(self.folder, "btests", "tune", *project.flags)
            project.query(f"insert into loans from '{lender}' where applied_on = {last_day}")
            daily = command(self.folder, "dbt", "run", "--select", "tag:btests_refresh", *project.flags)
            seconds = [cost.record["warehouse"] for cost in (daily, full)]
            print(
                f"refresh on {days} days: {seconds[0]:.1f} s in the warehouse, "
                f"{seconds[0] / seconds[1]:.2f}x a full build's {seconds[1]:.1f} s"
            )
            show_profile(daily.record["steps"])

    def levels(self) -> None:
        """Partners alone, then with employees and chains: a full build by the default strategy, and a day's refresh."""
        lender, costs = self.folder / "lender_with_staff.parquet", []
        if not lender.exists():
            generate(lender, self.scale, columns=[*COLUMNS, *LEVELS.values()])
        last_day = f"(select min(applied_on) + {DAYS - 1} from '{lender}')"
        for levels in ({}, LEVELS):
            project = Project(self.folder / f"levels_{len(levels) + 1}")
            settings = SETTINGS | {"btests_strategy": "recommended", "btests_levels": levels}
            project.configure(**settings, btests_applications="loans")
            project.query(f"create or replace table loans as from '{lender}' where applied_on < {last_day}")
            full = command(self.folder, "btests", "tune", *project.flags)
            project.query(f"insert into loans from '{lender}' where applied_on = {last_day}")
            daily = command(self.folder, "dbt", "build", "--select", "tag:btests_refresh", *project.flags)
            costs.append({"full build": full, "refresh": daily})
        one, three = costs
        for name, cost in three.items():
            show(f"one level, {name}", one[name])
            show(f"three levels, {name}", cost, one[name], "one level")
            print(f"    {cost.record['warehouse'] / one[name].record['warehouse']:.2f}x in the warehouse")
            show_profile(cost.record["steps"])

    @cached_property
    def checkouts(self) -> dict[str, Path]:
        release = unpack_release(self.folder / "release")
        return {"release": release or sys.exit(f"This checkout lacks the commit {RELEASE}."), "now": ROOT}

    def default(self) -> None:
        """The standard job under the default strategy, by the last release and by this checkout in turn, thrice."""
        variables, costs = json.dumps(SETTINGS | {"btests_strategy": "recommended"}), {}
        for _ in range(3):
            for name, source in self.checkouts.items():
                with tempfile.TemporaryDirectory(dir=self.folder) as out:
                    costs[name] = cost_of(*btests_of(source, "run", self.lender(), "--out", out, "--vars", variables))
            show("the release's default job", costs["release"])
            show("the default job", costs["now"], costs["release"], "the release's")

    def reading(self) -> None:
        """The standard job's applications as CSV files, read by the last release and by this checkout in turn."""
        plain, titled = self.folder / "plain.csv", self.folder / "titled.csv"
        duckdb.sql(f"copy (from '{self.lender()}') to '{plain}'")
        duckdb.sql(f"copy (from '{self.lender()}') to '{self.folder / 'local.csv'}' (sep ';', dateformat '%d.%m.%Y')")
        titled.write_bytes(b"Applications\n\n" + plain.read_bytes())
        for file in (plain, self.folder / "local.csv", titled):
            turns = [[seconds_to_read(file, source) for source in self.checkouts.values()] for _ in range(7)]
            ratios = sorted(now / then for then, now in turns)
            print(
                f"reading {file.name}: {median(ratios):.2f}x the release's {median(then for then, _ in turns):.1f} s "
                f"({ratios[0]:.2f} to {ratios[-1]:.2f})"
            )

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
                ratios = [ours / theirs for theirs, ours in zip(then, now, strict=True)]
                print(
                    f"refresh, {strategy}, {measure}: {median(ratios):.2f}x the release's {median(then):.1f} s "
                    f"(from {min(ratios):.2f} to {max(ratios):.2f})"
                )
            for name in projects:
                show_profile(costs[name][-1].record["steps"])

    def engines(self) -> None:
        """A twentieth of the data, through `btests tune`."""
        with duckdb.connect() as connection:
            cursor = connection.execute(f"from '{self.lender(0.05)}'")
            rows = [dict(zip([each[0] for each in cursor.description], row, strict=True)) for row in cursor.fetchall()]
        seconds, triggers = {}, {}
        for name in ("duckdb", "postgres", "spark"):
            with started(name, small_data=False) as engine:
                project = Project(self.folder / name, engine)
                project.configure(**SETTINGS, btests_applications=project.load("loans", rows))
                recorder = Recorder(since_start=False)
                with redirect_stdout(None):
                    assert recorded_btests(recorder, ["tune", *project.flags]) == 0
                recorder.note("findings")
                seconds[name] = sum(wall for _, wall in recorder.steps.values())
                triggers[name] = project.query(TRIGGERS.format(project.relation("btests__triggers")))
            assert triggers[name] == triggers["duckdb"]
            print(
                f"{name}, {len(rows):,} applications: {seconds[name]:.0f} s, {seconds[name] / seconds['duckdb']:.1f}x"
            )
            show_profile(recorder.steps)


def show(name: str, cost: Cost, other: Cost | None = None, other_name: str = "the standard job") -> None:
    line = f"{name}: {cost.seconds:.0f} s ({cost.cpu_seconds:.0f} s of CPU), {cost.peak_gb:.1f} GB"
    if other:
        line += (
            f", {cost.seconds / other.seconds:.2f}x {other_name} ({cost.cpu_seconds / other.cpu_seconds:.2f}x in CPU)"
        )
    print(line, flush=True)


def show_profile(times: dict[str, tuple[float, float]]) -> None:
    steps = sorted(((wall, name) for name, (_, wall) in times.items()), reverse=True)
    rest = sum(wall for wall, _ in steps[8:])
    print("   ", ", ".join(f"{name} {wall:.1f}" for wall, name in [*steps[:8], (rest, "the rest")]), flush=True)


def main() -> None:
    parts = [
        "standard",
        "slow",
        "recommended",
        "default",
        "fine",
        "refresh",
        "levels",
        "reading",
        "release",
        "engines",
        "sliding",
        "tenfold",
    ]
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
