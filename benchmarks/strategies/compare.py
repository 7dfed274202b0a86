"""Alerts on lenders of many kinds, judged in a year after all that tuning saw.

    python benchmarks/strategies/compare.py generated [--triggers] [--published] [--kinds rare flat] [--results FILE]
    python benchmarks/strategies/compare.py real [--release FOLDER] [--seeds 1 2]

Two years are `train`, one is `test`, and the fourth is judged. No constant was chosen on the default seeds.
`no_outcomes` is the run that tuning stores where no default is known, with the bins and spreads of the same `train`.
`scorecard` is the default without the triggers that it keeps. Only `--triggers` selects those, which takes the matrix.
"""

import argparse
import json
import os
import re
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import real_lender
import tables
from judging import Year

from btests.commands import job
from btests.messages.console import say
from btests.scorecard.recommended import recommended_parts
from btests.tuning.published import published_triggers
from btests.warehouse import standalone
from btests.warehouse.connection import Row, Warehouse, connect
from btests.warehouse.project import Project

# Four years, the horizon of the last alert, and the time until its defaults show.
DAYS = 4 * 365 + 60 + 120
DEMO = {"days": DAYS, "applications": 162_000}
GENERATED = {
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
}
REAL = {f"real_{scheme}": real_lender.RealLender(scheme) for scheme in real_lender.SCHEMES}
REAL["real_no_fraud"] = real_lender.RealLender("added", frauds_a_year=0)
KINDS = GENERATED | REAL
SUITES = {"generated": (GENERATED, [231, 232]), "real": (REAL, [141, 142, 143])}
# The models that read the defaults behind a score, a pattern for where, and what hides them.
WITHOUT_DEFAULTS = (["constants"], r"where defaulted is not null", "where false")
INVESTIGATION_COSTS = {"costly": 1000}


def load(database: Path, kind: real_lender.RealLender, seed: int) -> None:
    with duckdb.connect(database) as connection:
        connection.execute("create schema if not exists btests_input")
        for name, columns in zip(["applications", "truth"], real_lender.generate(kind, seed), strict=True):
            connection.register("given", pd.DataFrame(columns))
            days = [f"{column}::date as {column}" for column in columns if column.endswith("_on")]
            types = ", ".join([*days, "partner_id::text as partner_id"])
            connection.execute(f"create or replace table btests_input.{name} as select * replace ({types}) from given")


def drafted(warehouse: Warehouse, variables: Mapping[str, object], more_models: list[str]) -> Row:
    """Builds only what is read, as most of a tuning's time goes to the matrix."""
    project = warehouse.project
    tuning = project.models("btests_demo") | project.models("btests_tuning")
    built = project.lineage("int_btests__scorecard_evidence", *more_models) & tuning.keys()
    project.build("Fitting", [*built], variables)
    fit = job.current_fit(warehouse)
    job.score_draft(warehouse, secrets.token_hex(), fit, built, **variables)
    return fit


def rebuild(
    warehouse: Warehouse, database: Path, models: list[str], change: tuple[list[str], str, str] | None = None
) -> None:
    """Run the compiled SQL of some working models again, with a pattern replaced in those that `change` names."""
    for model in models:
        sql = next(database.parent.glob(f"project/target/compiled/**/int_btests__{model}.sql")).read_text()
        if change and model in change[0]:
            sql, count = re.subn(*change[1:], sql)
            assert count, f"{model} has no {change[1]}"
        warehouse.execute(f"create or replace table {warehouse.relation(f'int_btests__{model}')} as {sql}")


def scorecard_queries(warehouse: Warehouse, trigger: Row) -> tuple[str, str, str]:
    """The scorecard's status, its alerts and its probabilities, by the cut-off that a run would store."""
    scores = f"""
        from {warehouse.relation("int_btests__scorecard_scores")}
        where run_key = (select run_key from {warehouse.relation("int_btests__scope")})
    """
    return (
        f"{trigger['status']} ({trigger['threshold']})",
        f"select partner_id, window_end as alerted_on {scores} and score >= {trigger['threshold']}",
        f"select partner_id, window_end, fraud_probability as probability {scores}",
    )


def rule_alerts(warehouse: Warehouse, rules: list[Row]) -> str:
    fires = " or ".join(
        f"(measures.predictor = '{rule['predictor']}' and variant = {rule['variant']}"
        f" and measures.period_days = {rule['period_days']} and support >= {rule['min_support']}"
        f" and metric_value >= {rule['threshold']})"
        for rule in rules
        if rule["is_active"]
    )
    return f"""
        select windows.partner_id, windows.window_end as alerted_on
        from {warehouse.relation("int_btests__measures")} as measures
        inner join {warehouse.relation("int_btests__partner_windows")} as windows using (window_key)
        where {fires or "false"}
    """


def release_alerts(warehouse: Warehouse, release: Path, settings: Mapping[str, object]) -> str:
    """From `btests run` of another checkout. Its scorecard reads nothing of the grid but the bin count."""
    grid = {"period_days": [30], "min_applications": [50], "bin_count": [6], "threshold": [0.5]}
    variables = json.dumps({**settings, "btests_grid": grid | {"loss_period_days": [60]}}, default=str)
    with tempfile.TemporaryDirectory() as folder:
        warehouse.execute(f"copy btests_input.applications to '{folder}/loans.parquet'")
        command = [sys.executable, "-m", "btests", "run", f"{folder}/loans.parquet", "--out", folder]
        environment = os.environ | {"PYTHONPATH": str(release / "python")}
        subprocess.run([*command, "--vars", variables], env=environment, check=True, capture_output=True)
        with duckdb.connect(Path(folder, standalone.DATABASE)) as connection:
            connection.execute(f"copy (select partner_id, alerted_on from btests__alerts) to '{folder}/alerts.parquet'")
        warehouse.execute(f"create or replace table release_alerts as from '{folder}/alerts.parquet'")
    return "from release_alerts"


@contextmanager
def weighed_lender(
    project: Project, database: Path, kind: str, seed: int, more_models: list[str]
) -> Iterator[tuple[Year, Row, dict[str, object]]]:
    """A lender whose evidence is built: its judged year, its fit and its vars."""
    lender = KINDS[kind]
    is_demo = isinstance(lender, dict)
    origin = date(2013, 1, 1) if is_demo else real_lender.FIRST_DAY.item()

    def days(first: int, last: int) -> tuple[date, date]:
        return origin + timedelta(first), origin + timedelta(last)

    cost = INVESTIGATION_COSTS.get(kind, 0)
    variables: dict[str, object] = {
        "btests_train": list(days(0, 729)),
        "btests_test": list(days(730, 1094)),
        "btests_investigation_cost": cost,
    }
    if isinstance(lender, dict):
        variables["btests_demo"] = DEMO | lender | {"seed": seed}
    else:
        load(database, lender, seed)
    prefix = "btests_demo__" if is_demo else "btests_input."
    with connect(project) as warehouse:
        fit = drafted(warehouse, variables, ["btests_demo__truth"] * is_demo + more_models)
        yield (
            Year(warehouse, f"{prefix}applications", f"{prefix}truth", origin, *days(1095, 1459), cost),
            fit,
            variables,
        )


def measure(project: Project, database: Path, kind: str, seed: int, options: argparse.Namespace) -> Row:
    has_rules = options.triggers or options.published
    with weighed_lender(project, database, kind, seed, ["int_btests__rule_totals"] * has_rules) as (
        year,
        fit,
        variables,
    ):
        warehouse, origin = year.warehouse, year.origin
        rules = published_triggers(warehouse, fit) if has_rules else []
        result = {"kind": kind, "seed": seed, "partners": year.partners(), "informant": year.judge(year.informant())}
        parts = recommended_parts(warehouse, fit["settings"], rules, None)
        status, alerts, probabilities = scorecard_queries(warehouse, parts["triggers"][0])
        result["scorecard"] = {"status": status} | year.judge(alerts) | year.queue(alerts, probabilities)
        result["calibration"] = year.calibration(probabilities)
        if options.triggers:
            judged = [new for old, new in zip(rules, parts["triggers"][1:], strict=True) if old["is_active"]]
            alerts += f" union all {rule_alerts(warehouse, judged)}"
            statuses = {rule["rule_id"]: rule["status"] for rule in judged}
            result["default"] = {"rules": statuses} | year.judge(alerts) | year.queue(alerts, probabilities)

        # These two give no probability, so their cases rank by what the partner lends.
        others = {"published": rule_alerts(warehouse, rules)} if options.published else {}
        if options.release and kind in REAL:
            others["release"] = release_alerts(warehouse, options.release, real_lender.SETTINGS | variables)
        alike = f"""
            select partner_id, date '{origin}' + (7 * n + 6)::int as window_end, 1 as probability
            from (select distinct partner_id from {year.applications}), range({DAYS // 7}) as numbers (n)
        """
        result |= {name: year.judge(alerts) | year.queue(alerts, alike) for name, alerts in others.items()}
        return result | without_outcomes(year, database, fit, variables)


def without_outcomes(year: Year, database: Path, fit: Row, variables: Mapping[str, object]) -> Row:
    """The lender is weighed again, as if no default were known."""
    warehouse = year.warehouse
    signals = [name for name in fit["settings"]["derived_signals"] if name != "early_defaults"]
    drafted(warehouse, {**variables, "btests_derived_signals": signals}, [])
    rebuild(warehouse, database, ["constants", "scorecard_scores"], WITHOUT_DEFAULTS)
    parts = recommended_parts(warehouse, fit["settings"], [], "they are withheld")
    status, alerts, probabilities = scorecard_queries(warehouse, parts["triggers"][0])
    first = replace(year, first_day=year.origin, last_day=year.origin + timedelta(364))
    return {
        "no_outcomes": {"status": status} | year.judge(alerts) | year.queue(alerts, probabilities),
        "first_year": {"partners": first.partners(), "alerted": first.judge(alerts)["alerted"]},
    }


def projects(wanted: list[tuple[str, int]]) -> Iterator[tuple[Project, Path, str, int]]:
    """A project and its database for each kind and seed."""
    with ExitStack() as stack:
        # dbt has one adapter for a process, so only the latest project can be used.
        @lru_cache(maxsize=1)
        def project_for(is_real: bool) -> tuple[Project, Path]:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            settings: dict[str, Any] = {"btests_manual_triggers": []}
            if is_real:
                settings = real_lender.SETTINGS | {"btests_applications": "btests_input.applications"}
            return standalone.demo_project(folder, settings), folder / standalone.DATABASE

        for kind, seed in wanted:
            yield *project_for(kind in REAL), kind, seed


def resumed(
    wanted: list[tuple[str, int]], path: Path | None, measured: Callable[[Project, Path, str, int], Row]
) -> list[Row]:
    """The figures of each kind and seed. Those that the file at `path` lacks are measured, and added to it."""
    kept = path.read_text().splitlines() if path and path.exists() else []
    results = {(run["kind"], run["seed"]): run for run in map(json.loads, kept)}
    for lender in projects([key for key in wanted if key not in results]):
        run = results[lender[2:]] = measured(*lender)
        say(json.dumps(run))
        if path:
            with path.open("a") as file:
                print(json.dumps(run), file=file)
    return [results[key] for key in wanted]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--seeds", type=int, nargs="+")
    parser.add_argument("--kinds", nargs="+", choices=KINDS)
    parser.add_argument("--triggers", action="store_true", help="judge the default whole, with the triggers it keeps")
    parser.add_argument("--published", action="store_true", help="judge the published strategy too")
    parser.add_argument("--release", type=Path, help="a checkout of an earlier release, to judge beside this one")
    parser.add_argument("--results", type=Path, help="keeps each lender's figures, so that a run can be resumed")
    options = parser.parse_args()

    kinds, seeds = SUITES[options.suite]
    wanted = [(kind, seed) for kind in options.kinds or kinds for seed in options.seeds or seeds]
    runs = resumed(wanted, options.results, partial(measure, options=options))
    print(tables.comparison(runs), tables.calibration(runs), tables.first_year(runs), sep="\n\n")
    if options.triggers:
        print(f"\n{tables.kept_triggers(runs)}")


if __name__ == "__main__":
    main()
