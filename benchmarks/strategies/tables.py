"""The comparison's results as the manual's tables. Each figure pools a kind's seeds."""

import statistics
from collections.abc import Iterable, Sequence
from typing import Any

from judging import BANDS

Run = dict[str, Any]
CONTENDERS = ("published", "release", "no_outcomes", "scorecard", "default")


def comparison(results: Sequence[Run]) -> str:
    names = [name for name in CONTENDERS if all(name in run for run in results)]
    kinds = {run["kind"]: [each for each in results if each["kind"] == run["kind"]] for run in results}
    kinds["all"] = list(results)
    rows = [
        [
            f"`{kind}`",
            str(sum(run["informant"]["alerted"] for run in runs)),
            *map(" / ".join, zip(*(_pooled(runs, name) for name in names), strict=True)),
        ]
        for kind, runs in kinds.items()
    ]
    headers = ["Kind", "Fraudsters", "Saving", "Noise", "Partners alerted", "Precision", "Recall", "Days", "On top"]
    return f"Each cell gives {' / '.join(names)}.\n\n{_markdown(headers, rows)}"


def calibration(results: Sequence[Run]) -> str:
    rows = []
    for low, high in zip(BANDS, [*BANDS[1:], 1], strict=True):
        bands = [band for run in results for band in run["calibration"] if band["band"] == low]
        weeks, predicted, cheating = (sum(band[name] for band in bands) for name in ("weeks", "predicted", "cheating"))
        if weeks:
            rows.append(
                [f"{low:.0%} to {high:.0%}", f"{weeks:,}", f"{predicted / weeks:.1%}", f"{cheating / weeks:.1%}"]
            )
    return _markdown(["Probability", "Partner-weeks", "Mean", "Cheating"], rows)


def first_year(results: Sequence[Run]) -> str:
    """False alerts are likeliest while partners have no past."""
    rows = []
    for kind in dict.fromkeys(run["kind"] for run in results if run["kind"].endswith("no_fraud")):
        years = [run["first_year"] for run in results if run["kind"] == kind]
        alerted, partners = (sum(year[name] for year in years) for name in ("alerted", "partners"))
        rows.append([f"`{kind}`", f"{alerted / partners:.1%}"])
    return _markdown(["Kind", "Partners alerted in the first year"], rows)


def kept_triggers(results: Sequence[Run]) -> str:
    """Of the rules that the published method would deploy, those that alert beside the scorecard."""
    rows = []
    for run in results:
        statuses = run["default"]["rules"].values()
        kept = sum(status.startswith("active") for status in statuses)
        added = [run["default"][name] - run["scorecard"][name] for name in ("net_saving", "alerted", "right_alerts")]
        rows.append([f"`{run['kind']}`", str(run["seed"]), *(f"{round(n):,}" for n in (len(statuses), kept, *added))])
    return _markdown(["Kind", "Seed", "Rules", "Kept", "More saving", "More alerted", "More right"], rows)


def _pooled(runs: Sequence[Run], name: str) -> list[str]:
    def total(who: str, figure: str) -> float:
        return float(sum(run[who][figure] for run in runs))

    def share(figure: str, whole: float) -> str:
        return f"{total(name, figure) / whole:.0%}" if whole else "-"

    days = [day for run in runs for day in run[name]["days"]]
    return [
        share("net_saving", total("informant", "net_saving")),
        _noise(runs, name),
        f"{total(name, 'alerted') / sum(run['partners'] for run in runs):.1%}",
        share("right_alerts", total(name, "alerted")),
        share("caught", total("informant", "alerted")),
        f"{statistics.median(days):.0f}" if days else "-",
        share("on_top", total(name, "cheating")),
    ]


def _noise(runs: Sequence[Run], name: str) -> str:
    """Two standard errors of the pooled saving, in points, from how it differs between the lenders."""
    ours, best = ([run[who]["net_saving"] for run in runs] for who in (name, "informant"))
    if len(runs) < 2 or not sum(best):
        return "-"
    residuals = [saved - most * sum(ours) / sum(best) for saved, most in zip(ours, best, strict=True)]
    return f"{200 * statistics.stdev(residuals) * len(runs) ** 0.5 / sum(best):.0f}"


def _markdown(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(line)} |" for line in [headers, ["---"] * len(headers), *rows])
