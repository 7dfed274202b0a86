"""`btests runs`: the stored runs, one of them, or two side by side with whom each would accuse."""

from argparse import Namespace
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from btests.commands import summary
from btests.commands.in_project import named_warehouse
from btests.messages.console import printable, table
from btests.messages.errors import InputError
from btests.report.masking import Masked
from btests.warehouse.connection import Row, Warehouse
from btests.warehouse.store import Store
from btests.warehouse.trial import trial_of

_SHOWN = 10


@dataclass(frozen=True)
class _Accused:
    """The day of each alerted partner's last alert, and the queue."""

    alerted: Mapping[str, object]
    queue: list[Row]


def runs(arguments: Namespace) -> None:
    if len(arguments.runs) > 2:
        raise InputError("Name one run to see its triggers, or two to compare them.")
    with named_warehouse(arguments, for_trials=len(arguments.runs) == 2) as warehouse:
        store = Store(warehouse)
        named = [store.find(name) for name in arguments.runs]
        if len(named) < 2:
            print(summary.run_summary(store, named[0]["run_id"]) if named else summary.run_list(store))
            return
        print(summary.run_comparison(store, *named), end="\n\n", flush=True)
        ids = [run["run_id"] for run in named]
        try:
            accused = {run_id: _accused(warehouse, run_id) for run_id in dict.fromkeys(ids)}
        except InputError as error:
            print(f"Their alerts are not compared, as one cannot score today's applications: {error}")
            return
        print(*_alerts(ids, accused), *_queues(ids, accused), sep="\n\n")


def _accused(warehouse: Warehouse, run_id: str) -> _Accused:
    reader = Masked(warehouse)
    with trial_of(warehouse, run_id) as trial:
        trial.build(f"Scoring with run {run_id}, on trial", warehouse.project.lineage("btests__cases"))
        alerts, cases = warehouse.relation("btests__alerts"), warehouse.relation("btests__cases")
        return _Accused(
            dict(reader.query(f"select partner_id, max(alerted_on) from {alerts} group by partner_id")[1]),
            reader.rows(
                f"select entity_id, case_rank, fraud_confidence, expected_risk from {cases} order by case_rank"
            ),
        )


def _alerts(ids: list[str], accused: Mapping[str, _Accused]) -> Iterator[str]:
    one, other = (accused[run_id].alerted for run_id in ids)
    groups = {
        "both": one.keys() & other.keys(),
        f"only {ids[0]}": one.keys() - other.keys(),
        f"only {ids[1]}": other.keys() - one.keys(),
    }
    counts = ", ".join(f"{len(partners):,} by {name}" for name, partners in groups.items())
    yield printable(f"Partners that they would have alerted on today's applications: {counts}.")
    rows: list[list[object]] = []
    for name, partners in groups.items():
        latest = sorted(
            sorted(partners), key=lambda each: max(str(run.get(each, "")) for run in (one, other)), reverse=True
        )
        rows += [[name, partner, one.get(partner), other.get(partner)] for partner in latest[:_SHOWN]]
        rows += [[name, f"... and {len(latest) - _SHOWN:,} earlier", "", ""]] * (len(latest) > _SHOWN)
    if rows:
        yield table(["alerted by", "partner", *(f"last by {run_id}" for run_id in ids)], rows)


def _queues(ids: list[str], accused: Mapping[str, _Accused]) -> Iterator[str]:
    for own_id, other_id in (ids, ids[::-1]):
        queue, ranks = accused[own_id].queue, {case["entity_id"]: case["case_rank"] for case in accused[other_id].queue}
        rows = [
            [
                *(case["case_rank"], case["entity_id"]),
                None if case["fraud_confidence"] is None else f"{case['fraud_confidence']:.0%}",
                *(case["expected_risk"], ranks.get(case["entity_id"])),
            ]
            for case in queue[:_SHOWN]
        ]
        heading = printable(f"Open cases under {own_id}: {len(queue):,}.")
        headers = ["#", "who", "cheating now", "at risk", "# under the other"]
        yield f"{heading}\n{table(headers, rows)}" if rows else heading
