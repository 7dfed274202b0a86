"""The two examples of the manual, on the real files as they are."""

import csv
import gzip
import re
from collections import Counter, defaultdict
from contextlib import contextmanager

import duckdb
import pytest

from manual import PAGES, run_example, settings_in
from reference.scenarios import walk
from reference.trust import dip


def lines_of(path):
    with gzip.open(path, "rt", newline="") as file:
        return list(csv.reader(file))


@contextmanager
def results_of(page, real_data, folder):
    printed, results = run_example(page, real_data, folder)
    with duckdb.connect(results / "btests.duckdb") as connection:
        ((cases, first),) = connection.sql(
            "select count(*), min_by(entity_id, case_rank) from btests__cases"
        ).fetchall()
        assert re.search(rf"Open cases: {cases:,}\..*\n.*\n{first} ", printed)
        yield lambda sql: connection.execute(sql).fetchall()


@pytest.fixture(scope="module")
def bitcoin(real_data, tmp_path_factory):
    with results_of("trust.md", real_data, tmp_path_factory.mktemp("bitcoin")) as query:
        yield query


@pytest.fixture(scope="module")
def hospital(real_data, tmp_path_factory):
    with results_of("scenarios.md", real_data, tmp_path_factory.mktemp("hospital")) as query:
        yield query


def test_bitcoin_equals_the_listing(real_data, bitcoin):
    lines = lines_of(real_data / "bitcoin_otc_ratings.csv.gz")
    sequences = defaultdict(list)
    for _, rated, score, _ in sorted(lines, key=lambda line: (float(line[3]), int(line[2]))):
        sequences[rated].append((int(score) + 10) / 20)
    expected = {
        (entity, number): confidence
        for entity, ratings in sequences.items()
        for number, confidence in enumerate(dip(ratings), 1)
    }
    rows = bitcoin("select entity_id, rating_number, di_confidence from btests__trust")
    assert len(rows) == 35592
    assert {(entity, number): value for entity, number, value in rows} == pytest.approx(expected, abs=1e-12)


def test_hospital_bills_equal_the_reference(real_data, hospital):
    transitions = settings_in("scenarios.md")[0]["btests_scenarios"]
    moves = {(row["from_state"], row["action"]): row["to_state"] for row in transitions}
    actions = defaultdict(list)
    for case, activity, _, _ in sorted(lines_of(real_data / "hospital_billing.csv.gz")[1:], key=lambda e: e[3]):
        actions[case or "NA"].append(activity)
    expected = {case: walk(moves, "open", {"erased"}, done)[1] for case, done in actions.items()}

    assert dict(hospital("select entity_id, state from btests__scenario_warnings")) == expected
    warned = hospital("select state, count(*) from btests__scenario_warnings where warning is not null group by 1")
    assert dict(warned) == Counter(state for state in expected.values() if state in ("reopened", "erased"))
    assert len(warned) == 2


def test_hospital_bills_give_the_figures_and_the_warning_in_the_docs(hospital):
    counts = hospital("select count(*), count_if(state = 'erased') from btests__scenario_warnings")
    assert counts == [(10_000, 29)]
    quoted = " ".join(re.findall(r"^> (.+)", PAGES["scenarios.md"], re.MULTILINE))
    assert hospital("select warning from btests__scenario_warnings where state = 'reopened'") == [(quoted,)]
