"""Find a ref(), a source() or a table in the user's dbt project, and draft its settings."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from dbt.contracts.graph.manifest import Manifest

from btests.init.drafts import Draft, draft_for_table
from btests.init.profile import Table
from btests.init.roles import Ask
from btests.messages.console import Progress
from btests.messages.errors import BtestsError, InputError
from btests.warehouse.connection import connect
from btests.warehouse.project import DbtOptions, Project

_CALL = re.compile(r"\s*(?:\{\{)?\s*(ref|source)\s*\((.*)\)\s*(?:\}\})?\s*")


def draft_in_project(options: DbtOptions, source: str, given: Mapping[str, Any], ask: Ask, usage: str) -> Draft:
    call = _CALL.fullmatch(source)
    try:
        project = Project(options)
    except InputError as error:
        if call:
            raise
        raise InputError(f"There is no file {source}, and a table needs a dbt project. {error}") from None
    setting, relation = resolved(project.manifest, source)
    mark = project.adapter.quote("")[0]
    with connect(project) as warehouse, Progress(f"Profiling {setting}"):
        try:
            warehouse.query(f"select * from {relation} where 1 = 0")
        except BtestsError as error:
            fix = "Build it first" if call else "Name a file, a ref(), a source() or a table with its schema"
            raise InputError(f"Cannot read {setting}. {fix}. {str(error).splitlines()[0]}") from None
        spellings = project.macro("column_type", kind="text"), lambda text: project.macro("text_literal", value=text)
        table = Table(relation, warehouse.query, lambda name: mark + name.replace(mark, 2 * mark) + mark, *spellings)
        return draft_for_table(table, setting, given, ask, usage)


def resolved(manifest: Manifest, source: str) -> tuple[str, str]:
    """The source as the settings write it, and its relation. A shell may have eaten the quotation marks."""
    if not (parts := _CALL.fullmatch(source)):
        return source, source
    function, arguments = parts.groups()
    known: dict[str, Any] = {
        f"source('{table.source_name}', '{table.name}')": table for table in manifest.sources.values()
    }
    for node in manifest.nodes.values():
        is_latest = getattr(node, "version", None) == getattr(node, "latest_version", None)
        if node.resource_type in ("model", "seed", "snapshot") and is_latest:
            known[f"ref('{node.package_name}', '{node.name}')"] = node
            if f"ref('{node.name}')" not in known or node.package_name == manifest.metadata.project_name:
                known[f"ref('{node.name}')"] = node
    names = [name.strip().strip("'\"") for name in arguments.split(",")]
    call = "{}('{}')".format(function, "', '".join(names))
    if call not in known:
        nearest = "".join(f" Did you mean {name}?" for name in get_close_matches(call, known, n=1))
        raise InputError(f"This project has no {call}.{nearest}")
    if not known[call].relation_name:
        raise InputError(f"{call} is an ephemeral model. Make it a view or a table, and build it.")
    return call, known[call].relation_name
