"""The command line. Exit status: 0 done, 1 failed, 2 wrong usage or input."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from datetime import date
from importlib import import_module
from pathlib import Path

from btests import __version__
from btests.messages.console import say
from btests.messages.errors import BtestsError


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    collect_garbage_seldom()
    # A scheduler's or a pipe's encoding may lack the letters of a partner's name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # dbt takes seconds to import, which --help and a usage error should not wait for.
    module, function = arguments.handler.split(".")
    # All that a command makes, dbt's logs too, is for its user alone.
    users_mask = os.umask(0o077)
    try:
        getattr(import_module(f"btests.commands.{module}"), function)(arguments)
    except BtestsError as error:
        say(f"Error: {error}")
        return error.exit_status
    except OSError as error:
        say(f"Error: {error}")
        return 1
    except KeyboardInterrupt:
        say("Stopped. Earlier results are as they were.")
        return 1
    finally:
        os.umask(users_mask)
    return 0


def collect_garbage_seldom() -> None:
    """dbt makes millions of long-lived objects as it starts, which Python would search again and again."""
    gc.set_threshold(200_000, 20, 100)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date. Write it as 2024-12-31.") from None


def _whole(least: int) -> Callable[[str], int]:
    def checked(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} up.")
        return int(text)

    return checked


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="btests", description="Find fraudulent sales partners in a lender's loan applications."
    )
    parser.add_argument("--version", action="version", version=f"btests {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, handler: str, purpose: str, *, in_project: bool = True) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        added.set_defaults(handler=handler)
        added.add_argument("--vars", default="", metavar="YAML", help="settings that override all others")
        if in_project:
            dbt_flags = added.add_argument_group("as for dbt, whose environment variables also hold")
            for flags in (["--project-dir"], ["--profiles-dir"], ["--profile"], ["-t", "--target"]):
                dbt_flags.add_argument(*flags)
        return added

    demo = command("demo", "on_files.demo", "do the whole job on a generated lender", in_project=False)
    demo.add_argument("--out", type=Path, default=Path("out"), metavar="DIR", help="default: out")

    init = command("init", "init.init", "look at your applications, and write settings to start from")
    init.add_argument(
        "source", nargs="+", metavar="SOURCE", help="files, a folder or a pattern; or a dbt ref(), source() or table"
    )
    init.add_argument(
        "--out", type=Path, default=Path("btests.yml"), metavar="FILE", help="default: btests.yml; - prints"
    )
    init.add_argument("--force", action="store_true", help="replace the file if it exists")

    run = command("run", "on_files.run", "do the whole job on files, with no dbt project", in_project=False)
    run.add_argument(
        "file", nargs="*", type=Path, metavar="FILE", help="the applications: files, a folder or a pattern"
    )
    run.add_argument("--config", type=Path, metavar="SETTINGS.yml", help="`btests init` writes one")
    run.add_argument("--out", type=Path, required=True, metavar="DIR", help="for btests.duckdb and report.html")
    run.add_argument(
        "--input",
        action="extend",
        nargs="+",
        default=[],
        metavar="NAME=FILE",
        help="such as amounts=paid.csv",
    )
    run.add_argument("--memory", metavar="SIZE", help="DuckDB's limit, such as 6GB; default: 80%% of the machine's")
    run.add_argument("--same-lender", action="store_true", help="keep DIR's runs and alerts, though the rows differ")

    tune = command("tune", "in_project.tune", "select and check triggers, store the run, and score with it")
    tune.add_argument("--no-activate", action="store_true", help="store the run, and keep the active one")

    runs = command("runs", "runs.runs", "list the stored runs, show one, or compare two")
    runs.add_argument("runs", nargs="*", metavar="RUN", help="an id, or its start or end")

    drill = command("drill", "drill.drill", "plant frauds in a copy of your data, and say what would be caught")
    drill.add_argument("run", nargs="?", metavar="RUN", help="default: the active one")
    drill.add_argument("--format", choices=["text", "json"], default="text", help="default: text")
    drill.add_argument("--seed", type=_whole(0), default=1, metavar="N", help="default: 1")
    drill.add_argument(
        "--copies",
        type=_whole(1),
        default=6,
        metavar="N",
        help="more take longer, and narrow the intervals; default: 6",
    )

    activate = command("activate", "in_project.activate", "score with a stored run: switch or roll back")
    activate.add_argument("run", metavar="RUN")

    report = command("report", "report.report", "write the investigators' report, one HTML file")
    report.add_argument("--out", type=Path, default=Path("report.html"), metavar="FILE", help="default: report.html")

    cases = command("cases", "investigating.cases", "print the queue, or what is new in it")
    cases.add_argument("--since", type=_day, metavar="DAY", help="only those first queued on this day of data or later")
    cases.add_argument("--format", choices=["text", "markdown", "json", "csv"], default="text", help="default: text")

    explain = command(
        "explain", "investigating.explain", "show one entity's evidence, its B-tests, and who looks like it"
    )
    explain.add_argument("entity", metavar="ENTITY", help="a partner's id, or one such as employee:E17")
    explain.add_argument("--from", dest="first_day", type=_day, metavar="DAY", help="default: since it has looked odd")
    explain.add_argument("--to", dest="last_day", type=_day, metavar="DAY", help="default: its last application")
    for reading in (runs, drill, cases, explain):
        reading.add_argument("--out", type=Path, metavar="DIR", help="read the results of `btests run` or `demo`")

    export_run = command("export-run", "in_project.export_run", "write a stored run as text files")
    export_run.add_argument("run", metavar="RUN")
    export_run.add_argument("--out", type=Path, required=True, metavar="DIR")

    import_run = command("import-run", "in_project.import_run", "store an exported run; its settings become SQL")
    import_run.add_argument("folder", type=Path, metavar="DIR")
    import_run.add_argument("--activate", action="store_true", help="and score with it")

    export = command("export", "in_project.export", "write DuckDB's BI tables as Parquet files")
    export.add_argument("--out", type=Path, required=True, metavar="DIR")
    export.add_argument("--table", action="append", default=[], metavar="NAME", help="only this; repeatable")
    return parser
