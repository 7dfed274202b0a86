"""Time a program in a process of its own, so that its start-up and its memory count."""

import json
import os
import shlex
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from btests.tuning.grid import grids_of
from btests.tuning.matrix import WarehouseMatrix
from btests.tuning.selection import forward_selection
from btests.tuning.targets import Target
from btests.warehouse.connection import connect
from btests.warehouse.standalone import finished_project

HERE = Path(__file__).parent


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    peak_gb: float
    record: dict[str, Any] = field(default_factory=dict)


def cost_of(program: Sequence[object], checkout: Path | None = None) -> Cost:
    """`checkout` is the one whose `btests` it imports, if not this one."""
    words, start = [str(word) for word in program], time.perf_counter()
    environment = os.environ | ({"PYTHONPATH": str(checkout / "python")} if checkout else {})
    process = subprocess.Popen(words, stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{shlex.join(words)} failed.")
    peak_gb = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    return Cost(seconds, usage.ru_utime + usage.ru_stime, peak_gb)


def measured(script: str, record: Path, *arguments: object, python: str = sys.executable) -> Cost:
    """`record` is the JSON file that the script writes."""
    return replace(cost_of([python, HERE / script, *arguments]), record=json.loads(record.read_text()))


def command(folder: Path, *arguments: object) -> Cost:
    """`arguments` start with btests or dbt."""
    return measured("steps.py", folder / "steps.json", folder / "steps.json", *arguments)


def seconds_to_read(file: Path, checkout: Path) -> float:
    program = [sys.executable, str(HERE / "read_file.py"), str(file)]
    return float(subprocess.check_output(program, env=os.environ | {"PYTHONPATH": str(checkout / "python")}))


def selection_megabytes(database: Path) -> float:
    """The peak of the driver's own memory while it selects, without DuckDB's, which shares its process."""
    with finished_project(database.parent) as project, connect(project) as warehouse:
        ((settings,),) = warehouse.query("select settings from btests__runs where is_active")[1]
        grids = grids_of(json.loads(settings)["predictors"])
        tracemalloc.start()
        matrix = WarehouseMatrix(warehouse, grids[-1].rules.stop)
        forward_selection(grids, matrix.totals(), Target("potential_loss", 0), matrix.remove_partners)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return peak / 1e6
