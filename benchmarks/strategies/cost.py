"""The CPU time of tuning and first scoring under each strategy, on one demo lender with the 14 B-tests.

python benchmarks/strategies/cost.py [--applications 600000] [--partners 2000]
"""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

from btests import standalone
from btests.store import Store
from btests.tuning import job
from btests.warehouse import connect


def seconds_of(strategy: str, lender: Path, predictors: dict[str, object]) -> float:
    folder = lender / strategy
    folder.mkdir()
    shutil.copy(lender / standalone.DATABASE, folder)
    settings = {
        "btests_applications": "main.btests_demo__applications",
        "btests_segment_by": ["region", "product"],
        "btests_predictors": predictors,
        "btests_strategy": strategy,
    }
    with connect(standalone.demo_project(folder, settings)) as warehouse:
        started = time.process_time()
        built = job.build_matrix(warehouse)
        run_id = job.tune(warehouse, job.current_fit(warehouse))
        Store(warehouse).activate(run_id, already_built=built)
        return time.process_time() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--applications", type=int, default=600_000)
    parser.add_argument("--partners", type=int, default=2000)
    with tempfile.TemporaryDirectory() as folder:
        project = standalone.demo_project(Path(folder), {"btests_demo": vars(parser.parse_args())})
        working = [name for name in project.models() if name.startswith("int_btests_demo__")]
        project.build("Generating", [*working, "btests_demo__investigations", "btests_demo__applications"])
        presets = project.macro("presets")
        predictors = {name: {"preset": name} for name in presets if presets[name]["type"] != "concentration"}
        published, recommended = (
            seconds_of(strategy, Path(folder), predictors) for strategy in ("published", "recommended")
        )
    print(
        f"published {published:.0f} s, recommended {recommended:.0f} s: {recommended / published:.2f} times"
    )


if __name__ == "__main__":
    main()
