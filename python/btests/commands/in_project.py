"""The commands that work in a dbt project, through the user's own profile."""

import json
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from btests.commands import findings, job, summary
from btests.commands.settings_file import parse_yaml
from btests.messages.errors import InputError
from btests.tuning import fitness
from btests.warehouse import parquet, run_files, standalone
from btests.warehouse.connection import Warehouse, connect
from btests.warehouse.project import DbtOptions, Project
from btests.warehouse.store import Store


@contextmanager
def users_warehouse(arguments: Namespace) -> Iterator[Warehouse]:
    variables = parse_yaml(arguments.vars, "--vars")
    options = DbtOptions(arguments.project_dir, arguments.profiles_dir, arguments.profile, arguments.target, variables)
    with connect(Project(options)) as warehouse:
        yield warehouse


@contextmanager
def named_warehouse(arguments: Namespace, *, for_trials: bool = False) -> Iterator[Warehouse]:
    """The user's, or with --out the results in that folder."""
    if not arguments.out:
        with users_warehouse(arguments) as warehouse:
            yield warehouse
        return
    if any(vars(arguments)[flag] for flag in ("project_dir", "profiles_dir", "profile", "target", "vars")):
        raise InputError("--out reads finished results, and takes neither --vars nor dbt's flags. Leave those out.")
    with standalone.finished_project(arguments.out, as_copy=for_trials) as project, connect(project) as warehouse:
        yield warehouse


def tune(arguments: Namespace) -> None:
    with users_warehouse(arguments) as warehouse:
        store = Store(warehouse)
        warehouse.lock()
        built = job.build_matrix(warehouse)
        fit = job.current_fit(warehouse)
        if reason := job.why_not_tunable(fit):
            print(reason)
            return
        run_id = job.tune(warehouse, fit, built)
        verdict = fitness.judge(warehouse, run_id, store.active_run_id())
        ending = verdict.warnings(f"btests activate {run_id}")
        queue: list[str] = []
        if not verdict.kept_id and arguments.no_activate:
            ending += [f"The run is stored, and not active. To use it: btests activate {run_id}"]
        if verdict.kept_id or arguments.no_activate:
            job.put_draft_away(warehouse, built)
        else:
            store.activate(run_id, {*built, *job.drafted_models(warehouse, run_id)}, fit["fit_id"])
            queue = findings.queue(warehouse)
            ending += findings.alert_findings(warehouse)
        print(*queue, summary.run_summary(store, run_id, is_data_at_fault=bool(verdict.fault)), *ending, sep="\n\n")


def activate(arguments: Namespace) -> None:
    with users_warehouse(arguments) as warehouse:
        store = Store(warehouse)
        warehouse.lock()
        run_id = store.find(arguments.run)["run_id"]
        store.activate(run_id)
        print(f"Run {run_id} is active.")


def export_run(arguments: Namespace) -> None:
    with users_warehouse(arguments) as warehouse:
        store = Store(warehouse)
        run_id = store.find(arguments.run)["run_id"]
        run_files.export_run(store, run_id, arguments.out)
        print(f"Wrote run {run_id} to {arguments.out}.")


def import_run(arguments: Namespace) -> None:
    with users_warehouse(arguments) as warehouse:
        store = Store(warehouse)
        warehouse.lock()
        run_id, parts = run_files.read_run(store, arguments.folder, warehouse.project.facts["format_version"])
        (run,) = parts["runs"]
        expressions = warehouse.project.macro("expressions_of_run", settings=json.loads(run["settings"]))
        print(summary.expression_list(expressions), flush=True)
        run_files.import_run(store, run_id, parts, arguments.folder)
        if arguments.activate:
            store.activate(run_id)
            print(f"Run {run_id} is active.")
        else:
            print(f"Run {run_id} is stored. To use it: btests activate {run_id}")


def export(arguments: Namespace) -> None:
    with users_warehouse(arguments) as warehouse:
        for path in parquet.export_tables(warehouse, arguments.out, arguments.table):
            print(path)
