"""From a file or a warehouse table to a draft of its settings."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from btests.init.profile import Table, profile
from btests.init.proposal import Proposal, propose
from btests.init.rendering import render, summary
from btests.init.roles import propose_roles
from btests.intake import kinds_for, load_file
from btests.intake.options import SETTING
from btests.intake.text import counted, shown
from btests.messages.errors import InputError


@dataclass(frozen=True)
class Draft:
    text: str  # the settings file
    summary: str  # the main choices, for the screen
    notes: list[str]  # how the file was read
    warnings: list[str]  # what the user must check; the text repeats them


def draft_for_file(path: Path, given: Mapping[str, Any], usage: str = "") -> Draft:
    """`given` holds the settings that the user has already decided; the draft keeps them."""
    with (
        tempfile.TemporaryDirectory(prefix="btests-") as scratch,
        duckdb.connect(config={"temp_directory": scratch}) as connection,
    ):

        def load(column_map: Mapping[str, object]) -> list[str]:
            fields = [{"name": role, "column": column} for role, column in column_map.items()]
            kinds = kinds_for("applications", fields)
            try:
                return load_file(connection, path, "applications", kinds=kinds, file_format=given.get(SETTING, {}))
            except InputError as error:
                hint = " `btests init` takes settings with --vars." if SETTING in str(error) else ""
                raise InputError(f"{error}{hint}") from None

        def query(sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
            try:
                result = connection.execute(sql)
                return [column[0] for column in result.description], result.fetchall()
            except (duckdb.ProgrammingError, duckdb.DataError) as error:
                if not any(isinstance(value, Mapping) for value in _given_roles(given).values()):
                    raise
                cause = str(error).splitlines()[0]
                raise InputError(f"An expression in btests_applications_columns fails: {cause}") from None

        table = Table("applications", query)
        notes = load(_given_roles(given))
        found = profile(table)
        roles = propose_roles(found, _given_roles(given))
        dates = roles["applied_on"].column
        if dates and dates.type != "date":
            notes = load({**_given_roles(given), "applied_on": dates.name})
            found = profile(table)
            roles = propose_roles(found, _given_roles(given))
        proposal = propose(table, found, roles, given)
    return _draft(proposal, given, path.name, usage, notes)


def draft_for_table(table: Table, name: str, given: Mapping[str, Any], usage: str = "") -> Draft:
    """`name` is the table as btests_applications takes it: a ref(), a source() or a table's name."""
    found = profile(table)
    roles = propose_roles(found, _given_roles(given))
    proposal = propose(table, found, roles, given)
    dates = roles["applied_on"].column
    if dates and dates.type != "date":
        proposal.warnings.append(
            f"{shown(dates.name)} does not hold dates. Convert it in applied_on, with {{sql: ...}}."
        )
    return _draft(proposal, {**given, "btests_applications": name}, name, usage, [])


def _draft(proposal: Proposal, given: Mapping[str, Any], name: str, usage: str, notes: list[str]) -> Draft:
    heading = f"Settings proposed for {name} ({counted(proposal.rows, 'application')}). {usage}"
    return Draft(render(proposal, given, heading), summary(proposal, given), notes, proposal.warnings)


def _given_roles(given: Mapping[str, Any]) -> Mapping[str, object]:
    column_map = given.get("btests_applications_columns") or {}
    if not isinstance(column_map, Mapping):
        raise InputError("btests_applications_columns must be a dictionary, such as {partner_id: dealer}.")
    return column_map
