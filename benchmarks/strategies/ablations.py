"""What each mechanism of the evidence is worth: the benchmark's lenders, weighed again with one taken out.

    python benchmarks/strategies/ablations.py [--kinds real_added demo] [--seeds 131] [--results FILE]

A mechanism is taken out of the compiled SQL, and the chain is run again from there. The cut-off is the default.
"""

import argparse
import statistics
from collections.abc import Sequence
from pathlib import Path

import compare
from judging import Year

from btests.warehouse.connection import Row
from btests.warehouse.project import Project

CHAIN = ["weeks", "suspensions", "spreads", "blocks", "pasts", "terms", "ring_terms", "weekly_evidence", "constants"]
WHOLE = "nothing"
# The models that hold each mechanism, a pattern for it, and what takes its place.
ABLATIONS = {
    "the bar from the lender's own history": (["constants"], r"coalesce\(max\(peak\), 0\)", "0 * count(*)"),
    "keeping losses out of the bar": compare.WITHOUT_DEFAULTS,
    "keeping odd blocks out of the past": (["blocks"], r"\) = 0 as is_usual", ") >= 0 as is_usual"),
    "the wider spread of a short span": (["terms"], r"\* 8 / spans.span_weeks", ""),
    "the segment as the least share": (["blocks", "terms"], r", segment_share_\d\) as share_", ", 1e-9) as share_"),
    "the heavier tail of a surge": (["blocks", "terms"], r"- power\(greatest\(sqrt\(", "- 0 * power(greatest(sqrt("),
    "the weights of alike fields": (["spreads"], r"coalesce\(weights.weight, 1\)", "1"),
    "the week's gap of all partners": (["weeks"], r"\+ coalesce\(gaps.applications \*", "+ coalesce(0 *"),
    "bunching": (["blocks", "terms"], r"applications / separate_applications", "1"),
}


def judged(year: Year) -> Row:
    warehouse = year.warehouse
    return year.judge(f"""
        select entity_id as partner_id, date '{year.origin}' + 7 * week_number + 6 as alerted_on
        from {warehouse.relation("int_btests__weekly_evidence")}
        where window_applications >= 3 and raw_evidence >= (
            select constant_value from {warehouse.relation("int_btests__constants")} where name = 'bar'
        )
    """)


def measure(year: Year, database: Path) -> Row:
    result = {"partners": year.partners(), "informant": year.judge(year.informant()), WHOLE: judged(year)}
    # The latest change first, so that each run also mends what the one before left.
    for name, ablation in sorted(ABLATIONS.items(), key=lambda item: -CHAIN.index(item[1][0][0])):
        compare.rebuild(year.warehouse, database, CHAIN[CHAIN.index(ablation[0][0]) :], ablation)
        result[name] = judged(year)
    return result


def change(name: str, gains: Sequence[float], whole: float) -> str:
    """A change in points, with two standard errors from how it differs between the lenders."""
    noise = 2 * statistics.stdev(gains) * len(gains) ** 0.5 if len(gains) > 1 else 0
    return (
        f"{100 * sum(gains) / whole:+.1f} ± {100 * noise / whole:.1f}" if name != WHOLE else f"{sum(gains) / whole:.1%}"
    )


def table(results: Sequence[Row]) -> str:
    figures = [
        (lambda run: run["net_saving"], sum(run["informant"]["net_saving"] for run in results)),
        (lambda run: run["caught"], sum(run["informant"]["alerted"] for run in results)),
        (lambda run: run["alerted"] - run["right_alerts"], sum(run["partners"] for run in results)),
    ]
    lines = ["| Without | Saving | Recall | Alerted in vain |", "|---|--:|--:|--:|"]
    for name in [WHOLE, *ABLATIONS]:
        cells = [
            change(name, [of(run[name]) - of(run[WHOLE]) * (name != WHOLE) for run in results], whole)
            for of, whole in figures
        ]
        lines.append(f"| {' | '.join([name, *cells])} |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kinds", nargs="+", choices=compare.KINDS, default=list(compare.REAL))
    parser.add_argument("--seeds", type=int, nargs="+", default=[141, 142])
    parser.add_argument("--results", type=Path, help="keeps each lender's figures, so that a run can be resumed")
    options = parser.parse_args()

    def measured(project: Project, database: Path, kind: str, seed: int) -> Row:
        with compare.weighed_lender(project, database, kind, seed, []) as (year, _, _):
            return {"kind": kind, "seed": seed} | measure(year, database)

    print(
        table(
            compare.resumed(
                [(kind, seed) for kind in options.kinds for seed in options.seeds], options.results, measured
            )
        )
    )


if __name__ == "__main__":
    main()
