"""The whole job for someone with no dbt project: a throwaway one is made, and only its results are kept."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
import yaml

from btests.intake import kinds_for, load_file, required_by
from btests.intake.kinds import INPUTS
from btests.messages.console import Progress, say
from btests.messages.errors import BtestsError, InputError, from_dbt
from btests.warehouse.connection import Warehouse
from btests.warehouse.project import DbtOptions, Project
from btests.warehouse.scratch import remove_leftovers, scratch_folder

DATABASE = "btests.duckdb"
REPORT = "report.html"
_INPUT_SCHEMA = "btests_input"
_SETTINGS = f"{_INPUT_SCHEMA}.settings"
# As in a warehouse, the times of the other inputs are kept in UTC.
_IN_LOCAL_TIME = ("applications", "investigations")

Limits = dict[str, Any]


@contextmanager
def staging_folder(out: Path) -> Iterator[Path]:
    """Results are made beside the previous ones, which stay whole until `publish`. The folder is locked."""
    with ExitStack() as stack:
        try:
            out.mkdir(parents=True, exist_ok=True)
            stack.callback(os.close, _lock(out))
            remove_leftovers(out)
            scratch = stack.enter_context(scratch_folder(out))
        except OSError as error:
            raise InputError(f"Cannot write to the folder {out}: {error.strerror}. Choose another --out.") from None
        yield scratch


def _lock(folder: Path) -> int:
    """A descriptor that holds the folder. The system lets go of it however the process ends."""
    taken = BtestsError(f"Another btests command is working in {folder}. Try again when it has ended.")
    if sys.platform == "win32":
        try:
            return os.open(folder / ".btests.lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except FileExistsError:
            raise taken from None
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise taken from None
    except OSError as error:
        say(f"Warning: {folder} cannot be locked ({error.strerror}). Let no other btests command write there now.")
    return descriptor


def publish(staging: Path, out: Path, names: list[str]) -> None:
    with duckdb.connect(staging / DATABASE) as connection:
        connection.execute("checkpoint")
    # A log left by the old file would be replayed into the new one.
    (out / f"{DATABASE}.wal").unlink(missing_ok=True)
    for name in names:
        (staging / name).replace(out / name)


def demo_project(staging: Path, settings: Mapping[str, Any]) -> Project:
    project = _project(staging, staging / DATABASE, settings, is_demo=True)
    _keep_settings(staging, settings, is_demo=True)
    return project


@contextmanager
def finished_project(out: Path, *, as_copy: bool = False) -> Iterator[Project]:
    """The project that made the results in a folder, made again to read them, or to build in a throwaway copy."""
    database = (out / DATABASE).absolute()
    if not database.exists():
        raise InputError(f"There is no {out / DATABASE}. Name the --out folder of `btests run` or `btests demo`.")
    try:
        with duckdb.connect(database, read_only=True) as connection:
            ((settings, is_demo),) = connection.execute(f"select settings, is_demo from {_SETTINGS}").fetchall()
    except duckdb.CatalogException:
        raise InputError(f"An earlier release made {out / DATABASE}. Do the same `btests run` once more.") from None
    except duckdb.Error as error:
        raise from_dbt(f"Cannot open {out / DATABASE}: {error}", is_users_fault=True) from None
    if as_copy:
        with staging_folder(out) as staging:
            copy = Path(shutil.copy(database, staging))
            yield _project(staging, copy, yaml.safe_load(settings), is_demo=is_demo)
        return
    with tempfile.TemporaryDirectory() as scratch:
        reading = {"config_options": {"access_mode": "read_only"}}
        yield _project(Path(scratch), database, yaml.safe_load(settings), is_demo=is_demo, **reading)


def _keep_settings(staging: Path, settings: Mapping[str, Any], *, is_demo: bool) -> None:
    with duckdb.connect(staging / DATABASE) as connection:
        connection.execute(f"create schema if not exists {_INPUT_SCHEMA}")
        connection.execute(
            f"create table {_SETTINGS} as select ? as settings, ? as is_demo", [yaml.safe_dump(dict(settings)), is_demo]
        )


def memory_limit(size: str | None) -> Limits:
    """DuckDB's configuration for --memory. Without it, DuckDB takes up to 80% of the machine's."""
    if size is None:
        return {}
    try:
        duckdb.connect(config={"memory_limit": size}).close()
    except duckdb.Error:
        raise InputError(f"--memory takes a size with its unit, such as 6GB; got {size!r}.") from None
    return {"memory_limit": size}


def reuse_freed_memory(warehouse: Warehouse) -> None:
    """That is quicker than asking the system anew. DuckDB refuses before 1.5, or a limit far above the machine's."""
    with suppress(BtestsError):
        warehouse.execute("set block_allocator_memory = '50%'")


def file_project(
    staging: Path, settings: Mapping[str, Any], files: Mapping[str, Sequence[Path]], limits: Limits
) -> Project:
    """A project whose inputs are the files. The settings are checked before any file is read."""
    for name in INPUTS:
        if name not in files and isinstance(settings.get(f"btests_{name}"), str):
            raise InputError(
                f"btests_{name} names a relation, and `btests run` reads only files. "
                f"Give one with --input {name}=FILE, or remove the setting."
            )
    all_settings = {**settings, **{f"btests_{name}": f"{_INPUT_SCHEMA}.{name}" for name in files}}
    project = _project(staging, staging / DATABASE, all_settings, is_demo=False, settings=limits)
    _keep_settings(staging, all_settings, is_demo=False)

    fields = {name: project.macro("file_fields", input_name=name) for name in files}
    with duckdb.connect(staging / DATABASE) as connection:
        for name, paths in files.items():
            with Progress(f"Reading {paths[0].name if len(paths) == 1 else name}"):
                notes = load_file(
                    connection,
                    paths,
                    f"{_INPUT_SCHEMA}.{name}",
                    kinds=kinds_for(fields[name]),
                    file_format=settings.get("btests_file_format") or {},
                    input_name=name,
                    required=required_by(fields[name]),
                    time_zone=project.facts["settings"]["time_zone"] if name in _IN_LOCAL_TIME else "UTC",
                    scratch=staging,
                )
            for note in notes:
                say(f"  {note}")
    return project


def _project(scratch: Path, database: Path, variables: Mapping[str, Any], *, is_demo: bool, **options: Any) -> Project:
    """`options` are those of dbt's profile. The demo runs only in the package itself."""
    folder = scratch / "project"
    _copy_package(folder if is_demo else folder / "dbt_packages" / "btests", with_demo=is_demo)
    if not is_demo:
        own_project = {
            "name": "standalone",
            "profile": "btests",
            "vars": {"_btests_on_files": True},
            "flags": {"send_anonymous_usage_stats": False},
            # dbt would look for an override in this empty project at every call, which is slow.
            "dispatch": [{"macro_namespace": name, "search_order": [name]} for name in ("btests", "dbt")],
        }
        (folder / "dbt_project.yml").write_text(yaml.safe_dump(own_project))
        # dbt 1.12 reads only the packages that a project lists.
        (folder / "packages.yml").write_text(yaml.safe_dump({"packages": [{"local": "dbt_packages/btests"}]}))
    # dbt renders a profile as Jinja, and a folder's name may hold braces.
    path = f"{{% raw %}}{database}{{% endraw %}}"
    output = {"type": "duckdb", "path": path, "threads": 1, "keep_open": False, **options}
    (folder / "profiles.yml").write_text(yaml.safe_dump({"btests": {"target": "file", "outputs": {"file": output}}}))
    # These are meant for the user's own projects.
    for name in [name for name in os.environ if name.startswith("DBT_") and not name.startswith("DBT_ENV_")]:
        del os.environ[name]
    flags = ["--log-level-file", "none", "--log-path", str(folder), "--no-partial-parse"]
    return Project(DbtOptions(str(folder), str(folder), "btests", "file", variables, flags))


def _copy_package(folder: Path, *, with_demo: bool) -> None:
    """From the wheel, or from the checkout that this file is in."""
    bundled = Path(__file__).parents[1] / "dbt_package"
    source = bundled if bundled.is_dir() else Path(__file__).parents[3]
    # The YAML holds only descriptions and data tests, which take seconds to parse and are not used here.
    unused = shutil.ignore_patterns("*.yml", *([] if with_demo else ["demo"]))
    for name in ("macros", "models"):
        shutil.copytree(source / name, folder / name, ignore=unused)
    if with_demo:
        shutil.copytree(source / "seeds", folder / "seeds")
    shutil.copy(source / "dbt_project.yml", folder)
