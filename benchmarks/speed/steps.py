"""Run `btests ...` or `dbt ...`, and record each step's seconds and the seconds spent in the warehouse.

Usage: steps.py RECORD.json btests|dbt ARGUMENT ...
"""

import json
import sys
import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

from btests.cli import collect_garbage_seldom, main


class Recorder:
    def __init__(self, since_start: bool = True) -> None:
        self.steps: dict[str, tuple[float, float]] = {}
        self.warehouse_seconds = 0.0
        self._ends: list[tuple[float, str]] = []
        self._cpu = 0.0 if since_start else time.process_time()
        self._wall = time.monotonic() - (time.process_time() - self._cpu)

    def note(self, step: str) -> None:
        cpu, wall = time.process_time(), time.monotonic()
        self.steps[step] = (cpu - self._cpu, wall - self._wall)
        self._cpu, self._wall = cpu, wall
        self._ends.append((time.time(), step))

    def step_at(self, moment: float) -> str:
        return next(step for end, step in self._ends if end >= moment)

    def on_event(self, event: Any) -> None:
        if event.info.name == "NodeFinished":
            self.note(event.data.node_info.node_name)
        elif event.info.name == "ConcurrencyLine":
            self.note(f"before build {len(self.steps)}" if self.steps else "start-up, parsing and reading")
        elif event.info.name == "SQLQueryStatus":
            self.warehouse_seconds += event.data.elapsed


def recorded_btests(recorder: Recorder, arguments: list[str]) -> int:
    from btests.commands import job
    from btests.warehouse.project import Project

    on_event, tune = Project._on_event, job.tune

    def note_models(project: Project, event: Any) -> None:
        recorder.on_event(event)
        on_event(project, event)

    def note_tuning(*arguments: Any) -> str:
        run_id = tune(*arguments)
        recorder.note("selection and storing")
        return run_id

    with patch.object(Project, "_on_event", note_models), patch.object(job, "tune", note_tuning):
        return main(arguments)


def recorded_dbt(recorder: Recorder, arguments: list[str]) -> int:
    from dbt.cli.main import dbtRunner

    return 0 if dbtRunner(callbacks=[recorder.on_event]).invoke(arguments).success else 1


if __name__ == "__main__":
    collect_garbage_seldom()
    record, program, *given = sys.argv[1:]
    recorder = Recorder()
    status = {"btests": recorded_btests, "dbt": recorded_dbt}[program](recorder, given)
    recorder.note("report and publishing")
    Path(record).write_text(json.dumps({"steps": recorder.steps, "warehouse": recorder.warehouse_seconds}))
    sys.exit(status)
