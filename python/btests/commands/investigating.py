"""`btests cases` and `btests explain`: what an investigator asks of the results."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from difflib import get_close_matches

from btests.commands import case_formats
from btests.commands.in_project import named_warehouse
from btests.commands.job import require_active_runs_tables
from btests.commands.waterfall import waterfall
from btests.messages.console import printable, table
from btests.messages.errors import InputError
from btests.report.data import require_current_queue
from btests.report.masking import Masked
from btests.warehouse.connection import Row, Warehouse

_USUAL_DAYS = 56
_BAR_WIDTH = 25


@contextmanager
def _results(arguments: Namespace) -> Iterator[Masked]:
    with named_warehouse(arguments) as warehouse:
        yield Masked(warehouse)


def _require_model(warehouse: Warehouse, model: str) -> None:
    if model not in warehouse.project.models():
        raise InputError(f"These inputs give no {model}. Set btests_applications.")
    require_current_queue(warehouse)
    if not warehouse.is_built(model):
        raise InputError(f"{model} is not built yet. Run `dbt build` first.")


def cases(arguments: Namespace) -> None:
    with _results(arguments) as warehouse:
        _require_model(warehouse, "btests__cases")
        facts = warehouse.project.facts
        columns = [facts["case_column_names"].get(name, name) for name in case_formats.COLUMNS]
        passed = facts["settings"]["passthrough_columns"] if facts["settings"]["applications"] else []
        names, rows = warehouse.query(f"select * from {warehouse.relation('btests__cases')} order by case_rank")
    # Pass-through columns come last, and keep the user's spelling.
    places = [[name.lower() for name in names].index(name) for name in columns]
    queue = [
        case_formats.Case(
            dict(zip(case_formats.COLUMNS, (row[place] for place in places), strict=True)),
            dict(zip(passed, row[len(row) - len(passed) :], strict=True)),
        )
        for row in rows
    ]
    new = [case for case in queue if not arguments.since or case.own["first_queued_on"] >= arguments.since]
    listing = case_formats.Listing(_heading(len(new), queue, arguments.since), passed, new)
    print(case_formats.FORMATS[arguments.format](listing))


def _heading(shown: int, queue: list[case_formats.Case], since: date | None) -> str:
    counted = f"New cases since {since}: {shown:,} of {len(queue):,} open." if since else f"Open cases: {shown:,}."
    today = max((case.own["as_of"] for case in queue), default=None)
    return f"{counted} Data up to {today}. A case is a reason to look, not proof." if today else counted


def explain(arguments: Namespace) -> None:
    with _results(arguments) as warehouse:
        entity = warehouse.cards.whole(arguments.entity)
        known: Row = {"last_day": None}
        if "btests__evidence_terms" in warehouse.project.models():
            _require_model(warehouse, "btests__evidence_terms")
            require_active_runs_tables(warehouse)
            (known,) = warehouse.rows(warehouse.project.macro("days_of_entity", entity_id=entity))
        if known["last_day"] is None:
            print(_case_evidence(warehouse, entity))
            return
        days = _days(known, arguments.first_day, arguments.last_day)
        terms = warehouse.rows(warehouse.project.macro("terms_of_entity", entity_id=entity))
        b_tests = _b_tests(warehouse, entity, *days)
    print(waterfall(warehouse.cards.masked(entity), terms), *b_tests, sep="\n\n")


def _case_evidence(warehouse: Masked, entity: str) -> str:
    """Of an entity with no applications, such as a card, which has no terms and no B-tests."""
    _require_model(warehouse, "btests__case_evidence")
    rows = warehouse.query(f"""
        select description from {warehouse.relation("btests__case_evidence")}
        where entity_id = {warehouse.project.macro("text_literal", value=entity)}
        order by evidence_rank
    """)[1]
    entity = warehouse.cards.masked(entity)
    if not rows:
        lists = [name for name in ("btests__watchlist", "btests__cases") if name in warehouse.project.models()]
        query = " union all ".join(f"select entity_id from {warehouse.relation(name)}" for name in lists)
        known = [name for (name,) in warehouse.query(query)[1]]
        alike = [name for name in known if name.endswith(f":{entity}")] or get_close_matches(entity, known, n=1)
        hint = f"Did you mean {alike[0]!r}?" if alike else f"Give an entity_id of {lists[0]}."
        raise InputError(f"{entity!r} has no applications. {hint}")
    heading = f"{entity}: the evidence of its case. A reason to look, not proof."
    return "\n".join(map(printable, [heading, *(f"- {text}" for (text,) in rows)]))


def _b_tests(warehouse: Masked, entity: str, first_day: date, last_day: date) -> list[str]:
    run = warehouse.project.macro("current_row", model_name="int_btests__scope")
    if all(predictor["type"] == "concentration" for predictor in run["settings"]["predictors"]):
        return ["There is no B-test to rank. Add a numeric or a categorical predictor."]
    queries = warehouse.project.macro(
        "explaining_queries", entity_id=entity, days=[str(first_day), str(last_day)], run=run
    )
    b_tests, bins, alike = (warehouse.rows(queries[name]) for name in ("b_tests", "bins", "look_alikes"))
    entity = warehouse.cards.masked(entity)
    if not b_tests:
        raise InputError(f"{entity!r} has no application from {first_day} to {last_day}. Give other days.")
    title = f"{printable(entity)}, {first_day} to {last_day}: {b_tests[0]['applications']:,} applications."
    return [title, _ranking(b_tests), *_histograms(b_tests, bins), _look_alikes(alike)]


def _days(known: Row, first_day: date | None, last_day: date | None) -> tuple[date, date]:
    """With neither day given, those since it has looked odd. Else eight weeks, or all from the first day on."""
    # A flag that became known late can make it look odd only after its last application.
    if not (first_day or last_day) and known["likely_since"] and known["likely_since"] <= known["last_day"]:
        first_day = known["likely_since"]
    last_day = last_day or known["last_day"]
    first_day = first_day or date.fromordinal(max(last_day.toordinal() + 1 - _USUAL_DAYS, 1))
    if first_day > last_day:
        raise InputError(f"--from {first_day} is after the last day, {last_day}. Give an earlier one.")
    return first_day, last_day


def _ranking(b_tests: list[Row]) -> str:
    rows = [
        [
            *(row["predictor_rank"], row["predictor"]),
            *(f"{row[metric]:.2f}" for metric in ("chi_square", "ks", "s")),
            f"{row['overfilled_bin']}: {row['overfilled_share']:.0%} for {row['expected_share']:.0%}"
            if row["s"]
            else None,
        ]
        for row in b_tests
    ]
    heading = "B-tests against its segments, by S. Few applications give a large S by chance alone:"
    return f"{heading}\n{table(['#', 'B-test', 'chi-square', 'KS', 'S', 'most overfilled bin'], rows)}"


def _histograms(b_tests: list[Row], bins: list[Row]) -> Iterator[str]:
    def bar(share: float) -> str:
        return f"{share:4.0%} {'#' * round(share * _BAR_WIDTH)}"

    for b_test in b_tests:
        rows = [
            [row["bin_label"], row["applications"], bar(row["share"]), bar(row["expected_share"])]
            for row in bins
            if row["predictor"] == b_test["predictor"] and (row["share"] or row["expected_share"])
        ]
        yield table([printable(b_test["predictor"]), "applications", "its share", "its segments'"], rows)


def _look_alikes(alike: list[Row]) -> str:
    if not alike:
        return "Nobody looks like it now."
    rows = [[row["like_entity_id"], f"{row['likeness']:.2f}", row["reason"]] for row in alike]
    return f"Who looks like it now (a reason to look, not proof):\n{table(['who', 'likeness', 'why'], rows)}"
