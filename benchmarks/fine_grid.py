"""What the unit-step grid costs, on the demo lender: in time and memory, and in overfitting.

python benchmarks/fine_grid.py speed [--applications N --partners N | --file LENDER.parquet]
python benchmarks/fine_grid.py overfitting [--applications N --partners N] [--seeds N]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

DRIVER = str(Path(__file__).resolve().parents[1] / "python")
sys.path.insert(0, DRIVER)

UNIT_STEPS = {
    "period_days": {"from": 7, "to": 60},
    "min_applications": {"from": 10, "to": 50},
    "bin_count": {"from": 3, "to": 10},
    "threshold": {"from": 0.05, "to": 0.9, "step": 0.01},
    "loss_period_days": {"from": 60, "to": 90},
}
B_TESTS = [
    *("employer_branch", "income_digit_5", "work_experience", "job_position", "addresses_match"),
    *("passport_series_year", "passport_issue_year", "passport_year_gap", "age", "credit_score"),
    *("passport_region", "passport_series_region", "gender", "income_digit_4"),
]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_gb: float


def unit_step_job(lender: Path, out: Path, **settings: Any) -> Cost:
    """The whole of `btests run` on a Parquet file of the demo lender, with one predictor's unit-step grid."""
    return job(lender, out, ["age"], btests_grid=UNIT_STEPS, **settings)


def job(lender: Path, out: Path, presets: list[str], **settings: Any) -> Cost:
    """In a process of its own, so that the memory is the job's. It leaves `out`/btests.duckdb."""
    settings |= {
        "btests_predictors": {name: {"preset": name} for name in presets},
        "btests_segment_by": ["region", "product"],
        "btests_strategy": "published",
    }
    command = ["-m", "btests", "run", str(lender), "--out", str(out), "--vars", json.dumps(settings)]
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *command], env=os.environ | {"PYTHONPATH": DRIVER}, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("`btests run` failed.")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9)


def demo_lender(folder: Path, **demo: int) -> Path:
    from btests.standalone import demo_project
    from btests.warehouse import connect

    folder.mkdir()
    project = demo_project(folder, {"btests_demo": demo})
    parts = [name for name in project.models() if name.startswith("int_btests_demo__")]
    project.build("Generating the lender", [*parts, "btests_demo__applications"])
    with connect(project) as warehouse:
        applications = warehouse.relation("btests_demo__applications")
        warehouse.execute(f"copy {applications} to '{folder / 'lender.parquet'}'")
    return folder / "lender.parquet"


def results(out: Path) -> Counter[str]:
    """A finished job's figures, as sums that can be added over lenders."""
    with duckdb.connect(out / "btests.duckdb", read_only=True) as connection:
        cursor = connection.execute("""
            select
                count(*) as selected,
                count_if(is_stable) as stable,
                count_if(is_active) as active,
                count_if(is_active and test_hits = 0) as untested,
                count_if(hits = 1) as single,
                sum(hits) as train_hits,
                sum(hits * avg_potential_loss) as train_loss,
                sum(test_hits) as test_hits,
                sum(test_hits * test_avg_loss) as test_loss
            from btests__triggers
        """)
        names = [column[0] for column in cursor.description]
        sums = Counter({name: value or 0 for name, value in zip(names, cursor.fetchall()[0], strict=True)})
        query = "select sample_name, partners_alerted, net_saving from btests__backtest"
        for sample, partners, saving in connection.execute(query).fetchall():
            sums.update({f"{sample}_partners": partners, f"{sample}_saving": saving})
    return sums


def speed(folder: Path, lender: Path) -> None:
    standard = job(lender, folder / "standard", B_TESTS)
    unit = unit_step_job(lender, folder / "unit")
    print("| Job | Seconds | CPU seconds | Peak GB | Triggers |\n|---|--:|--:|--:|--:|")
    for name, cost in (("standard", standard), ("unit", unit)):
        figures = f"{cost.seconds:.0f} | {cost.cpu_seconds:.0f} | {cost.peak_gb:.1f}"
        print(f"| {name} | {figures} | {results(folder / name)['selected']:,} |")
    ratios = (f"{own / other:.1f}x" for own, other in zip(unit, standard, strict=True))
    print(f"| ratio | {' | '.join(ratios)} | |")


def overfitting(folder: Path, seeds: int, **demo: int) -> None:
    """A year each of `train`, `test` and `live` with known outcomes."""
    dates = {"btests_train": ["2013-01-01", "2013-12-31"], "btests_test": ["2014-01-01", "2014-12-31"]}
    grids: dict[str, Counter[str]] = {"default": Counter(), "unit": Counter()}
    for seed in range(1, seeds + 1):
        lender = demo_lender(folder / f"lender_{seed}", seed=seed, **demo)
        for name, sums in grids.items():
            out = lender.parent / name
            job(lender, out, ["age"], btests_grid=UNIT_STEPS if name == "unit" else {}, **dates)
            sums.update(own := results(out))
            print(f"seed {seed}, {name} grid: net saving in live {own['live_saving']:,.0f}", flush=True)

    rows = {
        "Triggers selected": ("selected", None),
        "of them with one hit": ("single", None),
        "Stable": ("stable", None),
        "Active": ("active", None),
        "of them untested out of time": ("untested", None),
        "Loss a hit as selected, in train": ("train_loss", "train_hits"),
        "Loss a hit replayed on test": ("test_loss", "test_hits"),
    }
    for sample in ("train", "test", "live"):
        rows[f"Partners alerted in {sample}"] = (f"{sample}_partners", None)
        rows[f"Net saving in {sample}"] = (f"{sample}_saving", None)
        rows[f"Saving a partner alerted in {sample}"] = (f"{sample}_saving", f"{sample}_partners")
    print("| | Default grid | Unit steps |\n|---|--:|--:|")
    for title, (name, per) in rows.items():
        values = (sums[name] / (sums[per] or 1) if per else sums[name] for sums in grids.values())
        print(f"| {title} | {' | '.join(f'{value:,.0f}' for value in values)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=["speed", "overfitting"])
    parser.add_argument("--applications", type=int, default=2_000_000)
    parser.add_argument("--partners", type=int, default=6_000)
    parser.add_argument("--seeds", type=int, default=3, help="how many lenders `overfitting` adds up")
    parser.add_argument("--file", type=Path, help="a demo lender for `speed`, in place of a new one")
    options = parser.parse_args()
    size = {"applications": options.applications, "partners": options.partners}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if options.measure == "speed":
            speed(folder, options.file or demo_lender(folder / "lender", days=850, **size))
        else:
            overfitting(folder, options.seeds, **size)


if __name__ == "__main__":
    main()
