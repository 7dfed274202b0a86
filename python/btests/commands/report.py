"""`btests report`, in a dbt project."""

from argparse import Namespace

from btests.commands.in_project import users_warehouse
from btests.commands.job import require_active_runs_tables
from btests.messages.errors import InputError
from btests.report import write_report


def report(arguments: Namespace) -> None:
    out = arguments.out
    if out.is_dir():
        raise InputError(f"--out names the folder {out}. Name a file, such as {out / 'report.html'}.")
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out names {out}, which a browser would not open. End the name with .html.")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {out.parent}: {error.strerror}. Choose another --out.") from None
    with users_warehouse(arguments) as warehouse:
        require_active_runs_tables(warehouse)
        write_report(warehouse, out, drill_folder=warehouse.project.target_folder)
    print(f"Wrote {out}.")
