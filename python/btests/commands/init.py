"""`btests init`, for a file or for a table in a dbt project."""

import re
import shlex
import textwrap
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from btests.commands.settings_file import parse_yaml
from btests.init import Draft, draft_for_file
from btests.messages.console import Progress, say
from btests.messages.errors import InputError

_LIKE_A_FILE = re.compile(r"[/\\]|\.(csv|tsv|txt|parquet|xls[xmb]?|ods|gz|zip)$", re.IGNORECASE)


def init(arguments: Namespace) -> None:
    source, out = arguments.source, arguments.out
    to_screen = out == Path("-")
    if not to_screen:
        _check_destination(out, Path(source), force=arguments.force)
    variables = parse_yaml(arguments.vars, "--vars")
    given = {key: value for key, value in variables.items() if str(key).startswith("btests_")}
    name = shlex.quote("btests.yml" if to_screen else str(out))

    if Path(source).exists() or _LIKE_A_FILE.search(source):
        for key in variables.keys() - given.keys():
            raise InputError(f"--vars has the key `{key}`. Every setting starts with btests_.")
        usage = f"Run them with:\n  btests run {shlex.quote(source)} --config {name} --out results"
        with Progress(f"Reading {Path(source).name}"):
            draft = draft_for_file(Path(source), given, usage)
    else:
        usage = "Put them under `vars:` in dbt_project.yml, then run:\n  dbt build\n  btests tune"
        draft = _draft_in_project(arguments, variables, given, usage)

    for note in draft.notes:
        say(f"  {note}")
    if to_screen:
        print(draft.text, end="")
        return
    out.parent.mkdir(parents=True, exist_ok=True)
    with out.open("w" if arguments.force else "x", encoding="utf-8") as file:
        file.write(draft.text)
    print(draft.summary)
    if draft.warnings:
        print("\nCheck before you rely on the results:")
        for warning in draft.warnings:
            print(textwrap.fill(warning, 110, initial_indent="- ", subsequent_indent="  "))
    print(f"\nWrote the settings to {out}. {usage}")


def _check_destination(out: Path, source: Path, *, force: bool) -> None:
    if out.is_dir():
        raise InputError(f"--out is the settings file to write, and {out} is a folder.")
    if out.exists() and source.exists() and out.samefile(source):
        raise InputError(f"--out is the settings file to write, and {out} is your data.")
    if out.exists() and not force:
        raise InputError(f"{out} exists already. Name another file with --out, or replace it with --force.")


def _draft_in_project(
    arguments: Namespace, variables: Mapping[str, Any], given: Mapping[str, Any], usage: str
) -> Draft:
    # dbt takes seconds to import, and a file needs none of it.
    from btests.init.in_project import draft_in_project
    from btests.warehouse.project import DbtOptions

    # A project that names its applications does not parse until it has predictors too.
    variables = {**variables, "btests_applications": None}
    flags = arguments.project_dir, arguments.profiles_dir, arguments.profile, arguments.target
    return draft_in_project(DbtOptions(*flags, variables), arguments.source, given, usage)
