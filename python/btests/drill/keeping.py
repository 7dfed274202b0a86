"""The active run's last drill, kept as a file for the report, as a drill leaves nothing in the warehouse."""

import json
from pathlib import Path

from btests import __version__
from btests.warehouse.connection import Row, Warehouse
from btests.warehouse.scratch import scratch_folder

_FILE = "btests_drill.json"


def keep_drill(result: Row, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with scratch_folder(folder) as scratch:
        (scratch / _FILE).write_text(json.dumps(result | {"version": __version__}), encoding="utf-8")
        (scratch / _FILE).replace(folder / _FILE)


def kept_drill(warehouse: Warehouse, folder: Path) -> Row | None:
    """None if there is none, or if it is of another run or release."""
    try:
        kept = dict(json.loads((folder / _FILE).read_text(encoding="utf-8")))
    except (OSError, TypeError, ValueError):
        return None
    if kept.get("version") != __version__ or "store_btests__runs" not in warehouse.project.models():
        return None
    return kept if kept.get("run_id") == warehouse.project.macro("active_run_id") else None
