"""The commands that do the whole job with no dbt project of the user's."""

import json
from argparse import Namespace
from difflib import get_close_matches
from pathlib import Path

from btests.commands import findings, job, summary
from btests.commands.settings_file import parse_yaml, read_settings
from btests.intake.files import paths_in
from btests.intake.kinds import INPUTS
from btests.messages.errors import BtestsError, InputError
from btests.report import write_report
from btests.tuning import fitness
from btests.warehouse import earlier_results, standalone
from btests.warehouse.connection import Warehouse, connect
from btests.warehouse.project import Project
from btests.warehouse.store import Store, activation

# A fraud lasts a twelfth of the history, so about 1% of partners cheat on the last day, as the default prior has it.
_DEMO_LENDER = {"btests_demo": {"fraud_share": 0.12}, "btests_levels": {"employee": "employee_id", "chain": "chain_id"}}


def demo(arguments: Namespace) -> None:
    settings = _DEMO_LENDER | parse_yaml(arguments.vars, "--vars")
    with standalone.staging_folder(arguments.out) as staging:
        _finish(standalone.demo_project(staging, settings), staging, arguments.out)


def run(arguments: Namespace) -> None:
    files = _input_files(arguments.file, arguments.input)
    limits = standalone.memory_limit(arguments.memory)
    settings = read_settings(arguments.config) if arguments.config else {}
    settings |= parse_yaml(arguments.vars, "--vars")
    with standalone.staging_folder(arguments.out) as staging:
        project = standalone.file_project(staging, settings, files, limits)
        _finish(project, staging, arguments.out, is_same_lender=arguments.same_lender)


def _input_files(applications: list[Path], named: list[str]) -> dict[str, list[Path]]:
    sources = {"applications": applications} if applications else {}
    for given in named:
        name, _, path = given.partition("=")
        if name not in INPUTS or not path:
            nearest = get_close_matches(name, INPUTS, n=1, cutoff=0)[0]
            raise InputError(f"--input takes NAME=FILE, such as {nearest}=data.csv. The names are {', '.join(INPUTS)}.")
        if name in sources:
            raise InputError(f"The {name} are given twice. Give one file, or a folder or pattern of files.")
        sources[name] = [Path(path).expanduser()]
    if not sources:
        raise InputError("Name a file of applications, or another input with --input NAME=FILE.")
    return {name: paths_in(paths) for name, paths in sources.items()}


def _finish(project: Project, staging: Path, out: Path, *, is_same_lender: bool = False) -> None:
    if not any(name.startswith("btests__") for name in project.models()):
        raise InputError("These inputs give nothing to build on their own. Add a file of applications.")
    with connect(project) as warehouse:
        standalone.reuse_freed_memory(warehouse)
        earlier_results.carry_over_store(warehouse, out / standalone.DATABASE, is_same_lender=is_same_lender)
        sections = _tune_and_score(warehouse)
        write_report(warehouse, staging / standalone.REPORT, drill_folder=out)
        is_stopped = findings.is_stopped(warehouse)
    standalone.publish(staging, out, [standalone.DATABASE, standalone.REPORT])
    print(*sections, f"Wrote {out / standalone.DATABASE}. Open {out / standalone.REPORT} in a browser.", sep="\n\n")
    if is_stopped:
        raise BtestsError("Health is `stopped`: the results are written, but the warnings above say what they miss.")


def _tune_and_score(warehouse: Warehouse) -> list[str]:
    project = warehouse.project
    if "int_btests__fit" not in project.models():
        project.build("Building", list(project.models()))
        return findings.other_findings(warehouse)
    built = job.build_matrix(warehouse)
    fit = job.current_fit(warehouse)
    store = Store(warehouse)
    previous_id = store.active_run_id()
    rival_id = previous_id if previous_id and _has_todays_settings(warehouse, previous_id) else None
    if skipped := job.why_not_tunable(fit):
        run_id, active_id = None, rival_id
        sections = [skipped, f"Run {rival_id} stays active."] if rival_id else [skipped]
    else:
        run_id = job.tune(warehouse, fit, built)
        verdict = fitness.judge(warehouse, run_id, rival_id)
        active_id = verdict.kept_id or run_id
        sections = [summary.run_summary(store, run_id, is_data_at_fault=bool(verdict.fault))]
        sections += verdict.warnings(f"add --vars 'btests_activate_run: {run_id}'")
    if chosen := project.facts["settings"]["activate_run"]:
        active_id = store.find(chosen)["run_id"]
        sections = [sections[0], f"Run {active_id} is active, as btests_activate_run says."]
    if previous_id and not active_id:
        earlier_results.deactivate(warehouse)
    rest = [*project.models().keys() - {*built, *job.drafted_models(warehouse, active_id)}]
    project.build("Scoring", rest, activation(active_id, fit["fit_id"] if active_id == run_id else ""))
    return [*findings.queue(warehouse), *sections, *findings.alert_findings(warehouse)]


def _has_todays_settings(warehouse: Warehouse, run_id: str) -> bool:
    stored = json.loads(Store(warehouse).find(run_id)["settings"])
    return bool(warehouse.project.macro("has_todays_settings", stored=stored))
