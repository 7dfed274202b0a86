"""One HTML file that holds its data, its code and its charting library."""

import gzip
import hashlib
import json
from base64 import b64encode
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from string import Template
from typing import Any

from btests.drill.keeping import kept_drill
from btests.report.data import report_data
from btests.warehouse.connection import Warehouse
from btests.warehouse.scratch import scratch_folder

_WEB = Path(__file__).parent / "web"
_VENDOR = Path(__file__).parent / "vendor"


def write_report(warehouse: Warehouse, path: Path, *, drill_folder: Path) -> None:
    """An earlier report stays whole until the new one is. It shows the folder's drill, if that is the active run's."""
    page = render(report_data(warehouse) | {"drill": kept_drill(warehouse, drill_folder)})
    with scratch_folder(path.parent) as scratch:
        (scratch / path.name).write_text(page, encoding="utf-8")
        (scratch / path.name).replace(path)


def render(data: dict[str, Any]) -> str:
    # As base64, no text of the user's can be read as markup.
    packed = gzip.compress(json.dumps(data, default=_plain, separators=(",", ":")).encode(), compresslevel=4)
    # An import map lets the modules import each other with no server and no bundler.
    modules = {f"report/{path.relative_to(_WEB).as_posix()}": _as_address(path) for path in sorted(_WEB.rglob("*.js"))}
    scripts = {
        "charting": _text(_VENDOR / "chart.umd.min.js"),
        "import_map": json.dumps({"imports": modules}),
        "start": 'import "report/main.js";',
    }
    hashes = [f"'sha256-{_base64(hashlib.sha256(script.encode()).digest())}'" for script in scripts.values()]
    return Template(_text(_WEB / "page.html")).substitute(
        scripts,
        script_hashes=" ".join(hashes),
        style=_text(_WEB / "style.css"),
        licences=_text(_VENDOR / "LICENSE.md"),
        data=_base64(packed),
    )


def _as_address(module: Path) -> str:
    return f"data:text/javascript;base64,{_base64(module.read_bytes())}"


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _base64(content: bytes) -> str:
    return b64encode(content).decode()


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        return float(value)
    raise TypeError(f"The report cannot show a {type(value).__name__}.")
