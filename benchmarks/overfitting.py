"""What the unit-step grid costs in overfitting, on generated lenders with a year each of train, test and live.

python benchmarks/overfitting.py [--scale 0.25] [--seeds 3]
"""

import argparse
import json
import tempfile
from collections import Counter
from pathlib import Path

import duckdb
from speed.measuring import command
from speed.standard_job import SETTINGS, UNIT_STEP_SETTINGS, generate

# Three years, and the 120 days until a default shows.
DAYS = 1216
DATES = {"btests_train": ["2013-01-01", "2013-12-31"], "btests_test": ["2014-01-01", "2014-12-31"]}
GRIDS = {"default": {"btests_grid": {}}, "unit": {}}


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


def compare(folder: Path, scale: float, seeds: int) -> dict[str, Counter[str]]:
    grids: dict[str, Counter[str]] = {name: Counter() for name in GRIDS}
    for seed in range(1, seeds + 1):
        lender = folder / f"lender_{seed}.parquet"
        generate(lender, scale, DAYS, seed)
        for name, sums in grids.items():
            out, settings = folder / f"{name}_{seed}", SETTINGS | UNIT_STEP_SETTINGS | DATES | GRIDS[name]
            command(folder, "btests", "run", lender, "--out", out, "--vars", json.dumps(settings))
            sums.update(own := results(out))
            print(f"seed {seed}, {name} grid: net saving in live {own['live_saving']:,.0f}", flush=True)
    return grids


def show(grids: dict[str, Counter[str]]) -> None:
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
    parser.add_argument("--scale", type=float, default=0.25, help="the share of 2 million applications to use")
    parser.add_argument("--seeds", type=int, default=3, help="how many lenders to add up")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        show(compare(Path(folder), options.scale, options.seeds))


if __name__ == "__main__":
    main()
