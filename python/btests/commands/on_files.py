"""The commands that do the whole job with no dbt project of the user's."""

from argparse import Namespace
from difflib import get_close_matches
from pathlib import Path

from btests import findings, standalone, summary
from btests.errors import InputError
from btests.intake.kinds import INPUTS
from btests.project import Project
from btests.report import write_report
from btests.settings_file import parse_yaml, read_settings
from btests.store import Store, activation
from btests.tuning import job
from btests.warehouse import Warehouse, connect

_REPORT = "report.html"


def demo(arguments: Namespace) -> None:
    settings = parse_yaml(arguments.vars, "--vars")
    with standalone.staging_folder(arguments.out) as staging:
        _finish(standalone.demo_project(staging, settings), staging, arguments.out, {})


def run(arguments: Namespace) -> None:
    files = _input_files(arguments.file, arguments.input)
    limits = standalone.memory_limit(arguments.memory)
    settings = read_settings(arguments.config) if arguments.config else {}
    settings |= parse_yaml(arguments.vars, "--vars")
    with standalone.staging_folder(arguments.out) as staging:
        _finish(standalone.file_project(staging, settings, files, limits), staging, arguments.out, limits)


def _input_files(applications: Path | None, named: list[str]) -> dict[str, Path]:
    files = {"applications": applications} if applications else {}
    for given in named:
        name, _, path = given.partition("=")
        if name not in INPUTS or not path:
            nearest = get_close_matches(name, INPUTS, n=1, cutoff=0)[0]
            raise InputError(f"--input takes NAME=FILE, such as {nearest}=data.csv. The names are {', '.join(INPUTS)}.")
        if name in files:
            raise InputError(f"The {name} are given twice. Join the files, or give one.")
        files[name] = Path(path).expanduser()
    if not files:
        raise InputError("Name a file of applications, or another input with --input NAME=FILE.")
    for file in files.values():
        if not file.exists():
            raise InputError(f"There is no file {file}.")
    return files


def _finish(project: Project, staging: Path, out: Path, limits: standalone.Limits) -> None:
    if not any(name.startswith("btests__") for name in project.models()):
        raise InputError("These inputs give nothing to build on their own. Add a file of applications.")
    standalone.carry_over_store(out / standalone.DATABASE, staging, limits)
    with connect(project) as warehouse:
        sections = _tune_and_score(warehouse)
        write_report(warehouse, staging / _REPORT)
    standalone.publish(staging, out, [standalone.DATABASE, _REPORT])
    print(*sections, f"Wrote {out / standalone.DATABASE}. Open {out / _REPORT} in a browser.", sep="\n\n")


def _tune_and_score(warehouse: Warehouse) -> list[str]:
    project = warehouse.project
    if "int_btests__fit" not in project.models():
        project.build("Building", list(project.models()))
        return findings.other_findings(warehouse)
    built = job.build_matrix(warehouse)
    fit = job.current_fit(warehouse)
    skipped = job.why_not_tunable(fit)
    run_id = None if skipped else job.tune(warehouse, fit)
    rest = [name for name in project.models() if name not in built]
    project.build("Scoring", rest, activation(run_id, fit["fit_id"]))
    tuning = summary.run_summary(Store(warehouse), run_id) if run_id else str(skipped)
    return [tuning, *findings.alert_findings(warehouse)]
