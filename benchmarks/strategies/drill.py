"""`btests run` and `btests drill` on real applicants with no fraud: what is caught of each kind?

    python benchmarks/strategies/drill.py [--seeds 1 2 3] [--month] [--strength 0.5] [--results FOLDER]

Each seed draws an honest lender of real_lender.py, with outcomes, and seeds its drill. With --month the data is the one
real month of dealers.csv.gz instead, which has no outcomes and gives nobody a past.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import real_lender

from btests.drill import intervals
from btests.drill.casting import STRENGTHS
from btests.drill.schemes import SCHEMES
from btests.drill.text import shown
from btests.warehouse.connection import Row


def btests(*arguments: object) -> tuple[str, float]:
    """What it printed, and the seconds that it took."""
    started, command = time.monotonic(), [sys.executable, "-m", "btests", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout, time.monotonic() - started


def drilled(seed: int, is_month: bool) -> Row:
    honest = real_lender.RealLender("added", frauds_a_year=0)
    applications = real_lender.real_month() if is_month else real_lender.generate(honest, seed)[0]
    with tempfile.TemporaryDirectory() as folder:
        applications.to_csv(f"{folder}/loans.csv", index=False)
        _, building = btests("run", f"{folder}/loans.csv", "--out", folder, "--vars", json.dumps(real_lender.SETTINGS))
        printed, drilling = btests("drill", "--out", folder, "--seed", seed, "--format", "json")
    return dict(json.loads(printed), seconds={"run": building, "drill": drilling})


def table(drills: Sequence[Row], strength: float) -> str:
    def at_strength(parts: Sequence[Row]) -> list[Row]:
        return [row for part in parts for row in part["strengths"] if row["false_share"] == strength]

    def line(title: str, rows: Sequence[Row], together: int = 1) -> str:
        cheats, days = sum(row["cheats"] for row in rows), [row.get("days_until_caught") for row in rows]
        shares = [intervals.share(sum(row[name] for row in rows), cheats, together) for name in ("caught", "on_top")]
        medians = [each["value"] for each in days if each]
        cells = [title, cheats, *map(shown, shares), f"{statistics.median(medians):.0f}" if medians else None]
        return f"| {' | '.join(str(cell or '-') for cell in cells)} |"

    lines = ["| Kind | Cheats | Caught | Above 98% of the honest | Days |", "|---|--:|--:|--:|--:|"]
    for scheme in SCHEMES:
        own = [kind for drill in drills for kind in drill["kinds"] if kind["kind"] == scheme.kind]
        lines.append(line(scheme.title, at_strength(own), scheme.partners))
    wholes, alarms = at_strength(drills), [drill["false_alarms"] for drill in drills]
    right, cases = (sum(row[name] for row in wholes) for name in ("true_cases", "cases"))
    rate = intervals.rate(sum(each["cases"] for each in alarms), sum(each["partner_years"] for each in alarms) / 100)
    run, drill = (sum(each["seconds"][name] for each in drills) for name in ("run", "drill"))
    return "\n".join(
        [
            *lines,
            line("All", wholes),
            "",
            f"{right} of {cases} cases are true, with {statistics.mean(row['planted_share'] for row in wholes):.0%} of "
            f"partners cheating. With none, 100 partners have {shown(rate, '.1f')} cases a year.",
            f"A drill took {drill / len(drills):.0f} s, {drill / run:.1f} times its `btests run`.",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--month", action="store_true")
    parser.add_argument("--strength", type=float, choices=STRENGTHS, default=0.5, help="a cheat's false share")
    parser.add_argument("--results", type=Path, help="keeps each drill's JSON, so that a run can be resumed")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder = options.results or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        paths = {seed: folder / f"{'month' if options.month else 'years'}-{seed}.json" for seed in options.seeds}
        for seed, path in paths.items():
            if not path.exists():
                path.write_text(json.dumps(drilled(seed, options.month)))
        print(table([json.loads(path.read_text()) for path in paths.values()], options.strength))


if __name__ == "__main__":
    main()
