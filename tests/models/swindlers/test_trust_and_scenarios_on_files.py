"""The two examples of the manual, on the real files as they are, in one `btests run`."""

import csv
import gzip
import re
from collections import Counter, defaultdict

import duckdb
import pytest
import yaml

from projects import ROOT, btests
from reference.scenarios import walk
from reference.trust import dip


def first_settings(page):
    return yaml.safe_load(re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)[1])


def lines_of(path):
    with gzip.open(path, "rt", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture(scope="module")
def query(real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    settings = first_settings("trust.md") | first_settings("scenarios.md")
    (folder / "settings.yml").write_text(yaml.safe_dump(settings))
    printed = btests(
        *("run", "--config", folder / "settings.yml", "--out", folder),
        *("--input", f"ratings={real_data / 'bitcoin_otc_ratings.csv.gz'}"),
        *("--input", f"events={real_data / 'hospital_billing.csv.gz'}"),
    )
    with duckdb.connect(folder / "btests.duckdb") as connection:
        ((cases, first),) = connection.sql(
            "select count(*), min_by(entity_id, case_rank) from btests__cases"
        ).fetchall()
        assert re.search(rf"Open cases: {cases:,}\..*\n.*\n{first} ", printed)
        yield lambda sql: connection.execute(sql).fetchall()


def test_bitcoin_equals_the_listing(real_data, query):
    lines = lines_of(real_data / "bitcoin_otc_ratings.csv.gz")
    sequences = defaultdict(list)
    for _, rated, score, _ in sorted(lines, key=lambda line: (float(line[3]), int(line[2]))):
        sequences[rated].append((int(score) + 10) / 20)
    expected = {
        (entity, number): confidence
        for entity, ratings in sequences.items()
        for number, confidence in enumerate(dip(ratings), 1)
    }
    rows = query("select entity_id, rating_number, di_confidence from btests__trust")
    assert len(rows) == 35592
    assert {(entity, number): value for entity, number, value in rows} == pytest.approx(expected, abs=1e-12)


def test_hospital_bills_equal_the_reference(real_data, query):
    transitions = first_settings("scenarios.md")["btests_scenarios"]
    moves = {(row["from_state"], row["action"]): row["to_state"] for row in transitions}
    actions = defaultdict(list)
    for case, activity, _, _ in sorted(lines_of(real_data / "hospital_billing.csv.gz")[1:], key=lambda e: e[3]):
        actions[case or "NA"].append(activity)
    expected = {case: ["open", *walk(moves, "open", done)][-1] for case, done in actions.items()}

    assert dict(query("select entity_id, state from btests__scenario_warnings")) == expected
    warned = query("select state, count(*) from btests__scenario_warnings where warning is not null group by 1")
    assert dict(warned) == Counter(state for state in expected.values() if state in ("reopened", "erased"))
    assert len(warned) == 2
