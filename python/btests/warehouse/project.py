"""A dbt project that holds the package: parsed once, then built as often as the job needs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any
from uuid import uuid4

import yaml
from dbt.adapters.factory import FACTORY
from dbt.cli.main import dbtRunner
from dbt.contracts.graph.manifest import Manifest

from btests.messages.console import Progress, say
from btests.messages.errors import BtestsError, InputError, from_dbt
from btests.warehouse.templates import read_each_template_once

_OUR_MESSAGE = re.compile(r"btests: (.*)", re.DOTALL)


@dataclass(frozen=True)
class DbtOptions:
    """dbt's own flags. What is left out, dbt takes from its environment variables and defaults."""

    project_dir: str | None = None
    profiles_dir: str | None = None
    profile: str | None = None
    target: str | None = None
    variables: Mapping[str, Any] = field(default_factory=dict)
    more_flags: Sequence[str] = ()

    def flags(self, more_variables: Mapping[str, Any]) -> list[str]:
        variables = {**self.variables, **more_variables}
        named = {
            "--project-dir": self.project_dir,
            "--profiles-dir": self.profiles_dir,
            "--profile": self.profile,
            "--target": self.target,
            "--vars": yaml.safe_dump(variables) if variables else None,
        }
        given = [part for flag, value in named.items() if value is not None for part in (flag, value)]
        # The artifacts of the user's own last dbt command stay as they are.
        return [*given, "--log-level", "none", "--no-write-json", *self.more_flags]


class Project:
    def __init__(self, options: DbtOptions) -> None:
        read_each_template_once()
        self._options = options
        self._said: set[str] = set()
        self._turn: dict[str, str] = {}
        self._progress: Progress | None = None
        self._manifest: Manifest | None = None
        self._manifest = self._invoke(["parse"], {})
        if "macro.btests.settings" not in self.manifest.macros:
            raise InputError(
                "This dbt project does not have the btests package. "
                "List it in packages.yml and run `dbt deps`, or use `btests run` on a file."
            )

    @property
    def manifest(self) -> Manifest:
        assert self._manifest is not None
        return self._manifest

    @property
    def adapter(self) -> Any:
        """dbt makes a new adapter for every invocation, so this must not be kept."""
        return FACTORY.lookup_adapter(str(self.manifest.metadata.adapter_type))

    @cached_property
    def facts(self) -> dict[str, Any]:
        """The checked settings, and the package's constants."""
        return dict(self.macro("package_facts"))

    @property
    def target_folder(self) -> Path:
        return Path(self.adapter.config.project_target_path)

    def nodes(self) -> dict[str, Any]:
        """The package's enabled models and seeds, by name."""
        return {
            node.name: node
            for node in self.manifest.nodes.values()
            if node.package_name == "btests" and node.resource_type in ("model", "seed")
        }

    def models(self, tag: str | None = None) -> dict[str, Any]:
        """Those of them that are built."""
        return {
            name: node
            for name, node in self.nodes().items()
            if node.config.materialized != "ephemeral" and (tag is None or tag in node.tags)
        }

    def lineage(self, *names: str) -> set[str]:
        """These models, and all of the package's that they read."""
        nodes, found = self.manifest.nodes, set()
        waiting = [self.models()[name].unique_id for name in names]
        while waiting:
            if (node := nodes.get(waiting.pop())) and node.package_name == "btests" and node.name not in found:
                found.add(node.name)
                waiting += getattr(node.depends_on, "nodes", [])
        return found & self.models().keys()

    def downstream(self, name: str) -> set[str]:
        """This model, and all of the package's that read it, ephemeral ones too."""
        models = [node for node in self.nodes().values() if node.resource_type == "model"]
        found = {self.nodes()[name].unique_id}
        while more := {node.unique_id for node in models if found.intersection(node.depends_on.nodes)} - found:
            found |= more
        return {node.name for node in models if node.unique_id in found}

    @contextmanager
    def with_nodes(self, nodes: Sequence[Any]) -> Iterator[None]:
        """These stand in the manifest for a while, in place of those of their ids."""
        originals = {node.unique_id: self.manifest.nodes[node.unique_id] for node in nodes}
        try:
            self._replace_nodes({node.unique_id: node for node in nodes})
            yield
        finally:
            self._replace_nodes(originals)

    def _replace_nodes(self, nodes: Mapping[str, Any]) -> None:
        self.manifest.nodes.update(nodes)
        self.manifest.build_flat_graph()  # type: ignore[no-untyped-call]

    def build(self, title: str, names: Sequence[str], variables: Mapping[str, Any] | None = None) -> None:
        """Build some of the package's models and seeds. Their data tests are left to `dbt build`."""
        if not names:
            return
        nodes = self.models()
        selection = ["fqn:" + ".".join(nodes[name].fqn) for name in names]
        kinds = ["--resource-type", "model", "--resource-type", "seed", "--indirect-selection", "empty"]
        # The builds that follow go on with this turn, and stop if another refresh or tuning has taken it.
        if "int_btests__turn" in names:
            self._turn = {"_btests_turn": str(uuid4())}
        with Progress(title, len(names)) as self._progress:
            self._invoke(["build", "--fail-fast", *kinds, "--select", *selection], {**self._turn, **(variables or {})})

    def macro(self, name: str, **arguments: Any) -> Any:
        """Call one of the package's macros. The driver calls only those in macros/driver."""
        with self.connected() as adapter:
            return adapter.execute_macro(name, project="btests", kwargs=arguments)

    @contextmanager
    def connected(self) -> Iterator[Any]:
        """The adapter, ready for SQL."""
        adapter = self.adapter
        try:
            with adapter.connection_named("btests"):
                yield adapter
        except Exception as error:
            raise from_dbt(str(error)) from error

    def _invoke(self, command: list[str], variables: Mapping[str, Any]) -> Any:
        runner = dbtRunner(manifest=self._manifest, callbacks=[self._on_event])
        outcome = runner.invoke([*command, *self._options.flags(variables)])
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        if outcome.exception:
            raise from_dbt(str(outcome.exception), is_users_fault=command == ["parse"])
        for result in getattr(outcome.result, "results", []):
            if result.status == "error":
                is_users_fault = result.node.name.startswith("stg_btests__")
                raise from_dbt(str(result.message), is_users_fault=is_users_fault)
        if not outcome.success:
            raise BtestsError(f"`dbt {command[0]}` failed. Its log is in the project's logs folder.")
        return outcome.result

    def _on_event(self, event: Any) -> None:
        name = event.info.name
        if name == "NodeFinished" and self._progress:
            self._progress.advance()
        elif name in ("JinjaLogInfo", "JinjaLogWarning") and (ours := _OUR_MESSAGE.search(event.data.msg)):
            self._say_once(f"{'Warning' if name == 'JinjaLogWarning' else 'Note'}: {ours[1]}")

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            say(message)
