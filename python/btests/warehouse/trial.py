"""A stored run, scored by the package's own models under other names, so that nothing live changes."""

import secrets
import signal
import threading
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from copy import deepcopy
from typing import Any

from btests.messages.errors import InputError
from btests.warehouse.connection import Warehouse
from btests.warehouse.project import Project
from btests.warehouse.store import Store

SCOPE = "int_btests__scope"
_INPUT = "stg_btests__input"
_PREFIX = "btests_trial_"


class Trial:
    """While it lasts, the project's names for the store and for all that scores mean the trial's own tables."""

    def __init__(self, warehouse: Warehouse, run_id: str, variables: Mapping[str, Any]) -> None:
        self.warehouse, self._project = warehouse, warehouse.project
        self._variables = {**variables, "btests_activate_run": run_id}
        self._prefix = f"{_PREFIX}{secrets.token_hex(2)}_"
        self._home = self._project.models()[SCOPE]
        self.models = self._project.downstream(SCOPE) | {_INPUT}

    def build(self, title: str, names: Collection[str], **variables: object) -> None:
        """Those of the named models that are the trial's. The others are read as the last build left them."""
        self._project.build(title, [*self.models.intersection(names)], self._variables | variables)

    def table(self, name: str, query: str) -> str:
        """Make or replace a table of the trial's own, and return SQL's name for it."""
        relation = self._relation(name).incorporate(type="table")
        self.warehouse.execute(f"drop table if exists {relation}")
        self.warehouse.execute(self._project.macro("trial_table", relation=relation, query=query))
        return str(relation)

    def moved(self, name: str) -> Any:
        """A copy of a model that is built in the trial, and that nobody is granted."""
        node = deepcopy(self._project.nodes()[name])
        relation = self._relation(name.replace("btests__", ""))
        node.database, node.schema, node.alias = self._home.database, self._home.schema, relation.identifier
        node.relation_name, node.config.grants = str(relation), {}
        return node

    def _relation(self, name: str) -> Any:
        adapter = self._project.adapter
        return adapter.Relation.create_from(adapter.config, self._home).replace_path(identifier=self._prefix + name)


@contextmanager
def trial_of(warehouse: Warehouse, run_id: str, **variables: object) -> Iterator[Trial]:
    """Its tables stand beside the working tables, which takes no further right. They are dropped at the end."""
    project, trial = warehouse.project, Trial(warehouse, run_id, variables)
    parts = {f"store_btests__{part}": part for part in Store(warehouse).parts}
    if len(project.macro("built_models", model_names=[*parts, SCOPE])) <= len(parts):
        raise InputError("This release has not built its tables yet. Run `dbt build` first.")
    of_run = f"where run_id = {project.macro('text_literal', value=run_id)}"
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            stack.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, signal.default_int_handler))
        # Of a command that was killed outright.
        _drop_trials(project)
        stack.callback(_drop_trials, project)
        # Scoring stores what an earlier release's run lacks, so even the store is a copy.
        for name in parts:
            trial.table(name.replace("btests__", ""), f"select * from {warehouse.relation(name)} {of_run}")
        stack.enter_context(project.with_nodes([trial.moved(name) for name in {*trial.models, *parts}]))
        yield trial


def _drop_trials(project: Project) -> None:
    with project.connected() as adapter:
        schema = adapter.Relation.create_from(adapter.config, project.models()[SCOPE]).without_identifier()
        listed = adapter.list_relations_without_caching(schema)
        # Some adapters begin a transaction to drop, and some leave that to their caller.
        adapter.execute("select 1", auto_begin=True)
        for relation in sorted(listed, key=lambda relation: not relation.is_view):
            # Spark lists a session's temporary views too, with no schema.
            if relation.schema and relation.identifier.lower().startswith(_PREFIX):
                adapter.drop_relation(relation)
        adapter.commit_if_has_connection()
