"""Both strategies on generated lenders of many kinds, judged in a year after all that tuning saw.

    python benchmarks/strategies/compare.py [--seeds 201 202] [--kinds rare flat] [--results FILE]

Two years are `train`, one is `test`, and the fourth is judged. The seeds from 201 had no part in the design.
"""

import argparse
import json
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from datetime import date, timedelta
from functools import cache, lru_cache
from pathlib import Path

import dealer_lender
import duckdb
from judging import Year

from btests.commands import job
from btests.messages.console import say
from btests.warehouse import standalone
from btests.warehouse.connection import Warehouse, connect
from btests.warehouse.project import Project

# Four years, the horizon of the last alert, and the time until its defaults show.
DAYS = 4 * 365 + 60 + 120
DEMO = {"days": DAYS, "applications": 162_000}
DEALERS = dealer_lender.Dealers(days=DAYS, applications=61_000)
KINDS = {
    "demo": {},
    "common": {"fraud_share": 0.06},
    "rare": {"fraud_share": 0.02},
    "small": {"partners": 2000},
    "one_field": {"one_field_share": 1, "informed_share": 0},
    "flat": {"flat_volume_share": 1},
    "informed": {"informed_share": 1},
    "drift": {"drift": 1},
    "costly": {},
    "no_fraud": {"fraud_share": 0},
    "dealers": DEALERS,
    "dealers_common": replace(DEALERS, fraud_share=0.2),
    "dealers_no_fraud": replace(DEALERS, fraud_share=0),
}
INVESTIGATION_COSTS = {"costly": 1000}
DEALER_SETTINGS = {
    "btests_segment_by": ["channel"],
    "btests_predictors": {
        field: {"type": "numeric" if field in ("age", "income") else "categorical", "column": field}
        for field in dealer_lender.CLASSES
    },
}
STRATEGIES = ("published", "recommended")


def load_dealers(database: Path, kind: dealer_lender.Dealers, seed: int) -> None:
    applications, truth = dealer_lender.generate(kind, seed)
    with duckdb.connect(database) as connection:
        connection.execute("create schema if not exists btests_input")
        for name, columns in {"applications": applications, "truth": truth}.items():
            days = [column for column in columns if column.endswith("_on")]
            connection.register("given", columns | {day: columns[day].astype("datetime64[s]") for day in days})
            types = ", ".join([*(f"{day}::date as {day}" for day in days), "partner_id::text as partner_id"])
            connection.execute(f"create or replace table btests_input.{name} as select * replace ({types}) from given")


@cache
def ancestors(project: Project, model: str) -> frozenset[str]:
    parents = [name.split(".")[-1] for name in project.models()[model].depends_on.nodes]
    return frozenset([model]).union(*(ancestors(project, parent) for parent in parents))


def alert_queries(warehouse: Warehouse, variables: dict[str, object], more_models: list[str]) -> dict[str, str]:
    """One tuning serves both: a recommended run lists the published rules, and says which would be active."""
    project = warehouse.project
    read = ["int_btests__scorecard_evidence", "int_btests__rule_totals", "int_btests__bins"]
    read += [name for name in project.models("btests_tuning") if name.startswith("store_")]
    tuning = {ancestor for name in read for ancestor in ancestors(project, name)}
    project.build("Tuning", [*tuning, *more_models], variables)
    fit = job.current_fit(warehouse)
    run_id = job.tune(warehouse, fit)
    scoring = ancestors(project, "int_btests__alerts") - tuning
    project.build("Scoring", list(scoring), variables | {"btests_activate_run": run_id})

    return {
        "recommended": f"select * from {warehouse.relation('int_btests__alerts')} where run_id = '{run_id}'",
        "published": f"""
            select windows.partner_id, windows.window_end as alerted_on
            from {warehouse.relation("int_btests__measures")} as measures
            inner join {warehouse.relation("int_btests__partner_windows")} as windows using (window_key)
            inner join {warehouse.relation("int_btests__triggers")} as rules
                on {project.macro("rule_fires", rules="rules", measures="measures")}
            where rules.run_id = '{run_id}' and rules.status like '%recommended strategy%'
        """,
    }


def measure(project: Project, database: Path, kind: str, seed: int) -> dict[str, object]:
    is_demo = isinstance(KINDS[kind], dict)
    origin = date(2013, 1, 1) if is_demo else dealer_lender.FIRST_DAY.item()

    def days(first: int, last: int) -> list[date]:
        return [origin + timedelta(first), origin + timedelta(last)]

    cost = INVESTIGATION_COSTS.get(kind, 0)
    variables = {
        "btests_train": days(0, 729),
        "btests_test": days(730, 1094),
        "btests_investigation_cost": cost,
    }
    if is_demo:
        variables["btests_demo"] = DEMO | KINDS[kind] | {"seed": seed}
    else:
        load_dealers(database, KINDS[kind], seed)
    prefix = "btests_demo__" if is_demo else "btests_input."
    with connect(project) as warehouse:
        alerts = alert_queries(warehouse, variables, ["btests_demo__truth"] if is_demo else [])
        year = Year(warehouse, f"{prefix}applications", f"{prefix}truth", *days(1095, 1459), cost)
        judged = {name: year.judge(query) for name, query in {**alerts, "informant": year.informant()}.items()}
    return {"kind": kind, "seed": seed, **judged}


def measurements(wanted: list[tuple[str, int]]) -> Iterator[dict[str, object]]:
    with ExitStack() as stack:
        # dbt has one adapter for a process, so only the latest project can be used.
        @lru_cache(maxsize=1)
        def project_for(is_demo: bool) -> tuple[Project, Path]:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            settings = {"btests_manual_triggers": []}
            if not is_demo:
                settings = DEALER_SETTINGS | {"btests_applications": "btests_input.applications"}
            return standalone.demo_project(folder, settings), folder / standalone.DATABASE

        for kind, seed in wanted:
            yield measure(*project_for(isinstance(KINDS[kind], dict)), kind, seed)


def markdown(results: list[dict]) -> str:
    """Each figure pools a kind's seeds, and is given for the published strategy, then the recommended."""
    headers = ["Kind", "Fraudsters", "Saving", "Partners alerted", "Precision", "Recall", "Days"]
    lines = [headers, ["---"] * len(headers)]
    for kind in KINDS:
        runs = [run for run in results if run["kind"] == kind]
        if runs:
            fraudsters = sum(run["informant"]["alerted"] for run in runs)
            figures = zip(*(pooled(runs, strategy) for strategy in STRATEGIES), strict=True)
            lines.append([f"`{kind}`", str(fraudsters), *map(" / ".join, figures)])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def pooled(runs: list[dict], strategy: str) -> list[str]:
    def total(who: str, name: str) -> float:
        return sum(run[who][name] for run in runs)

    def share(name: str, whole: float) -> str:
        return f"{total(strategy, name) / whole:.0%}" if whole else "-"

    days = [day for run in runs for day in run[strategy]["days"]]
    return [
        share("net_saving", total("informant", "net_saving")),
        f"{total(strategy, 'alerted') / len(runs):.1f}",
        share("right_alerts", total(strategy, "alerted")),
        share("caught", total("informant", "alerted")),
        f"{statistics.median(days):.0f}" if days else "-",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs="+", default=[201, 202, 203, 204, 205])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--results", type=Path, help="keeps each lender's figures, so that a run can be resumed")
    arguments = parser.parse_args()

    wanted = [(kind, seed) for seed in arguments.seeds for kind in arguments.kinds]
    kept = arguments.results.read_text().splitlines() if arguments.results and arguments.results.exists() else []
    results = {(run["kind"], run["seed"]): run for run in map(json.loads, kept)}
    for run in measurements([key for key in wanted if key not in results]):
        results[run["kind"], run["seed"]] = run
        say(json.dumps(run))
        if arguments.results:
            with arguments.results.open("a") as file:
                print(json.dumps(run), file=file)
    print(markdown([results[key] for key in wanted]))


if __name__ == "__main__":
    main()
