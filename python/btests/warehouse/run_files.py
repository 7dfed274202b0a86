"""A stored run as text files, for review in git and for another environment.

`run.json` describes the run. Each other part is `<part>.jsonl`: one JSON object a line, in a fixed order.
"""

import json
import os
from datetime import date
from pathlib import Path
from typing import Any

from btests.messages.errors import InputError
from btests.warehouse.connection import Row
from btests.warehouse.scratch import scratch_folder
from btests.warehouse.store import Store

_PYTHON_TYPES: dict[str, type | tuple[type, ...]] = {
    "integer": int,
    "bigint": int,
    "double": (int, float),
    "boolean": bool,
}
# The formats that have a part, where not all do. An earlier run's constants are measured where it is next scored.
_FORMATS = {"spreads": {2}, "likenesses": {2}, "constants": {3}, "patterns": {3}}


def export_run(store: Store, run_id: str, folder: Path) -> None:
    (run,) = store.read(run_id, "runs")
    version = run["format_version"]
    own = [part for part in store.parts if part != "runs" and version in _FORMATS.get(part, {version})]
    parts = {part: store.read(run_id, part) for part in own}
    counts = {part: len(rows) for part, rows in parts.items()}
    description = {"run_id": run_id, **run, "settings": json.loads(run["settings"]), "rows": counts}
    files = {f"{part}.jsonl": "".join(f"{_as_json(row)}\n" for row in _sorted(rows)) for part, rows in parts.items()}
    files["run.json"] = _as_json(description, indent=2) + "\n"

    folder.mkdir(parents=True, exist_ok=True)
    with scratch_folder(folder) as scratch:
        for name, text in files.items():
            Path(scratch, name).write_text(text, encoding="utf-8", newline="\n")
        for name in files:
            Path(scratch, name).replace(folder / name)


def read_run(store: Store, folder: Path, readable_format: int) -> tuple[str, dict[str, list[Row]]]:
    """An exported run's id, and the rows of its parts."""
    run = _parsed(folder / "run.json", _text(folder / "run.json"))
    for key, kind in {"run_id": str, "format_version": int, "settings": dict, "rows": dict}.items():
        if not isinstance(run.get(key), kind):
            raise InputError(f"{folder / 'run.json'} has no `{key}`. Write it again with `btests export-run`.")
    if run["format_version"] > readable_format:
        raise InputError(
            f"{folder} holds a run in format {run['format_version']}, and this package reads up to format "
            f"{readable_format}. Upgrade the package."
        )
    run_id, counts = run.pop("run_id"), run.pop("rows")
    run["settings"] = json.dumps(run["settings"], ensure_ascii=False, sort_keys=True)
    _check_row(run, store.parts["runs"], folder / "run.json")
    return run_id, {part: _read_part(store, folder, part, count) for part, count in counts.items()} | {"runs": [run]}


def import_run(store: Store, run_id: str, parts: dict[str, list[Row]], folder: Path) -> None:
    """Add the run to the store, unless it is there already."""
    store.create()
    # `runs` comes last, so an import that was killed is finished by the next.
    for part, rows in parts.items():
        stored = [json.loads(_as_json(row)) for row in store.read(run_id, part)]
        wanted = [{column: row.get(column) for column in store.parts[part]} for row in rows]
        stored_keys, wanted_keys = {_key(row) for row in stored}, {_key(row) for row in wanted}
        if stored_keys - wanted_keys or (wanted_keys - stored_keys and _exists(store, run_id)):
            raise InputError(
                f"Run {run_id} is stored already, with other {part}. A run never changes: "
                f"give this one another run_id in {folder / 'run.json'}."
            )
        store.add(run_id, part, [row for row in wanted if _key(row) not in stored_keys])


def _exists(store: Store, run_id: str) -> bool:
    return any(run["run_id"] == run_id for run in store.runs())


def _read_part(store: Store, folder: Path, part: str, count: int) -> list[Row]:
    if part not in store.parts:
        raise InputError(f"{folder} has a part, {part}, that this package does not know. Upgrade the package.")
    path = folder / f"{part}.jsonl"
    rows = []
    for number, line in enumerate(_text(path).split("\n"), 1):
        if line.strip():
            rows.append(_parsed(f"{path}, line {number},", line))
            _check_row(rows[-1], store.parts[part], f"{path}, line {number},")
    if len(rows) != count:
        raise InputError(f"{path} has {len(rows)} rows, and run.json says {count}. Export the run again.")
    return rows


def _check_row(row: Row, kinds: dict[str, str], place: object) -> None:
    for column, value in row.items():
        if column not in kinds:
            raise InputError(f"{place} has `{column}`, which this package does not know. Upgrade the package.")
        if value is not None and not _is_of_kind(value, kinds[column]):
            raise InputError(f"{place} has {value!r} for `{column}`, which must be of type {kinds[column]}.")


def _is_of_kind(value: Any, kind: str) -> bool:
    if kind not in ("date", "timestamp"):
        return isinstance(value, _PYTHON_TYPES.get(kind, str))
    try:
        return bool(date.fromisoformat(value[:10])) and not set(value) - set("0123456789-:. ")
    except (TypeError, ValueError):
        return False


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
        raise InputError(f"Cannot read {path}: {cause}. Name a folder that `btests export-run` wrote.") from None


def _parsed(place: object, text: str) -> Row:
    try:
        return dict(json.loads(text))
    except (TypeError, ValueError) as error:
        raise InputError(f"{place} is not a JSON object: {error}. Export the run again.") from None


def _as_json(value: object, indent: int | None = None) -> str:
    return json.dumps(value, ensure_ascii=False, indent=indent, default=str)


def _key(row: Row) -> tuple[Any, ...]:
    return tuple((value is not None, value) for value in row.values())


def _sorted(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=_key)
