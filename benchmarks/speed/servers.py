"""`btests tune` under the default strategy on each engine, with the steps whose plans would not scale."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
from standard_job import DEFAULT_SETTINGS, TRIGGERS
from steps import Recorder, recorded_btests

from engines import started
from projects import Project

# Fewer rows than this are a dimension or a summary, which one task may well read.
_MANY_ROWS = 100_000


@dataclass
class Tuning:
    steps: dict[str, tuple[float, float]]
    answers: list[Any]
    rows_in_one_task: dict[str, int]

    @property
    def seconds(self) -> float:
        return sum(wall for _, wall in self.steps.values())


def tuned_on(name: str, lender: Path) -> Tuning:
    with started(name, small_data=False) as engine, tempfile.TemporaryDirectory(dir=lender.parent) as folder:
        project = Project(folder, engine)
        project.configure(**DEFAULT_SETTINGS, btests_applications=_loaded(project, lender))
        recorder = Recorder(since_start=False)
        with redirect_stdout(sys.stderr):
            assert recorded_btests(recorder, ["tune", *project.flags]) == 0
        recorder.note("findings")
        answers = [
            # PostgreSQL sorts the predictors by its locale.
            sorted(map(str, project.query(TRIGGERS.format(project.relation("btests__triggers"))))),
            project.query(f"select entity_id from {project.relation('btests__cases')} order by case_rank"),
        ]
        lone_tasks = dict(_lone_tasks(engine.session, recorder)) if name == "spark" else {}
        return Tuning(recorder.steps, answers, lone_tasks)


def _loaded(project: Project, lender: Path) -> str:
    cursor = duckdb.connect().execute(f"from '{lender}'")
    names = [column[0] for column in cursor.description]
    return str(project.load("loans", [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]))


def _lone_tasks(session: Any, recorder: Recorder) -> Iterator[tuple[str, int]]:
    """Spark's stages that shuffled many rows into one partition, the largest last, by the step that they were in."""
    context = session.sparkContext
    store = context._jsc.sc().statusStore()
    stages = store.stageList(None, False, False, context._gateway.new_array(context._jvm.double, 0), None)
    every = (stages.apply(number) for number in range(stages.size()))
    lone = [stage for stage in every if stage.numTasks() == 1 and stage.shuffleReadRecords() >= _MANY_ROWS]
    for stage in sorted(lone, key=lambda stage: stage.shuffleReadRecords()):
        yield recorder.step_at(stage.submissionTime().get().getTime() / 1000), stage.shuffleReadRecords()
