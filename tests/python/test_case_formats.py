"""Users' text stays text in each format of `btests cases`."""

import csv
import io
import json
from datetime import date

import pytest

from btests.commands.case_formats import COLUMNS, FORMATS, Case, Listing

HOSTILE = ["=1+1", "@all [x](http://x) <b>", "a `b` ``c", "two\nlines\x1b[2J", '"Анна", \\', "007", "-1", "{who}"]


def listing(text):
    own = dict.fromkeys(COLUMNS) | {"case_rank": 1, "entity_id": text, "summary": text, "owner": text}
    own |= {"status": "in_progress", "fraud_confidence": 0.8, "first_queued_on": date(2024, 1, 2)}
    return Listing("Open cases: 1.", ["status"], [Case(own, {"status": text})])


def test_text_gives_a_case_two_lines():
    assert FORMATS["text"](listing("P1")).splitlines() == [
        *("Open cases: 1.", ""),
        *("1. P1 (P1; cheating now: 80%; queued on 2024-01-02; in progress with P1)", "   P1"),
    ]
    assert FORMATS["text"](listing("a\nb\x1b[2J")).splitlines()[-1] == "   a b [2J"


@pytest.mark.parametrize("text", HOSTILE)
def test_json_keeps_every_letter(text):
    (case,) = json.loads(FORMATS["json"](listing(text)))
    assert (case["entity_id"], case["status"], case["details"]) == (text, "in_progress", {"status": text})


@pytest.mark.parametrize("text", HOSTILE)
def test_csv_marks_what_a_spreadsheet_would_misread(text):
    names, row = csv.reader(io.StringIO(FORMATS["csv"](listing(text))))
    is_misread = text in ("=1+1", "007", "-1") or text.startswith("@")
    assert {row[1], row[names.index("owner")], row[-1]} == {"'" * is_misread + text}


@pytest.mark.parametrize(
    ("text", "span"),
    [("@all <b>", "`@all <b>`"), ("`a`", "`` `a` ``"), ("a ``b", "``` a ``b ```"), ("a\n# b", "`a # b`")],
)
def test_markdown_holds_it_in_a_code_span_that_it_cannot_close(text, span):
    """By CommonMark, a span ends only at a run of as many backticks as opened it."""
    *_, title, reason = FORMATS["markdown"](listing(text)).splitlines()
    assert title.startswith(f"**Case 1:** {span} `") and reason == f"> {span}"


def test_an_empty_queue_is_still_a_table_or_a_list():
    empty = Listing("Open cases: 0.", ["shop"], [])
    assert next(csv.reader([FORMATS["csv"](empty)])) == [*COLUMNS, "shop"]
    assert json.loads(FORMATS["json"](empty)) == []
