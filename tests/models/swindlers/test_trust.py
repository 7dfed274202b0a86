"""The deceiving-intention predictor and its three sources of ratings, all in one build."""

import random
from collections import defaultdict
from datetime import date, datetime, timedelta
from statistics import median

import pytest
from scipy.stats import binomtest

from btests.messages.errors import BtestsError
from btests.warehouse import project as driver
from projects import Project, Recording
from reference.trust import dip

START = datetime(2020, 1, 1)
MEAN_FUNCTIONS = {
    "uncovered": lambda n: 0.2,
    "trapping": lambda n: 0.8 if n < 50 else 0.2,
    "illusive": lambda n: 0.8 if n % 20 < 15 else 0.2,
}
SWINDLERS = 21

TERMS = {
    "received_by": {"type": "date", "tolerance": 10},
    "price": {"type": "number", "better": "lower", "intention": "testifying"},
    "quality": {"type": "grade", "grades": {"A": 1, "B": 0.5, "C": 0.2}},
    "returns": {"type": "predicate"},
    "buyer's weight": {"type": "number", "better": "higher", "tolerance": 4},
    "fee": {"type": "number", "better": "lower", "tolerance": 0.1, "intention": "testifying"},
    "paid_by": {"type": "date", "tolerance": 4, "intention": "testifying"},
    "forged": {"type": "predicate", "intention": "testifying"},
}
VASE = {
    "received_by": ("2003-04-01", "2003-04-05"),
    "price": ("1000", "1000"),
    "quality": ("A", "B"),
    "returns": ("yes", "no"),
}
COMMITMENTS = {
    "vase seller": [VASE],
    "overcharger": [{"price": ("10", "9.5")}, {"price": ("10", "10.01"), "returns": ("yes", "no")}, VASE],
    "careless": [
        {"quality": ("B", "C"), "buyer's weight": ("10", "9")},
        {"quality": ("C", "A"), "received_by": ("2003-04-09", "2003-04-01"), "returns": ("no", "no")},
        {"buyer's weight": ("10", "1")},
    ],
    "promised no": [{"returns": ("no", "yes")}, {"forged": ("no", "no")}, {"forged": ("no", "yes")}],
    "rounder": [
        {"fee": ("1", "1.01")},
        {"paid_by": ("2003-04-01", "2003-04-02")},
        {"fee": ("1", "1.1"), "paid_by": ("2003-04-01", "2003-04-05")},
        {"fee": ("1000000000", "1000000000.1")},
        {"fee": ("1", "1.2"), "returns": ("yes", "no")},
    ],
    "late payer": [{"fee": ("1", "1.1"), "paid_by": ("2003-04-01", "2003-04-06")}],
}

# Loans and defaults in January 2020. With a lag of 30 days, the data ends when one day of March has matured.
BATCHES = [(1, 1), (2, 2), (3, 2), (3, 3), (10, 5), (10, 6), (20, 1), (20, 7), (20, 8), (100, 25), (100, 26)]
BATCHES += [(1000, 50), (1000, 197), (1000, 198)]

OTHER_PARAMETERS = {
    "construction_factor": 0.2,
    "destruction_factor": 0.3,
    "destruction_penalty": 0.4,
    "construction_penalty": 0.7,
    "supervision_growth": 3,
    "supervision_period": 2,
    "foul_threshold": 0.05,
    "initial_trust": 0.9,
}
OTHER_TRUST = """
    with {{ btests.scanning() }}
    {{ btests.scan('beliefs', ref('btests', 'int_btests__ratings'), ['entity_id'], 'rating_number', ['rating'],
        btests.dip_state(btests.checked_dip(PARAMETERS))) }}
    select * from beliefs
"""


def make_sequences():
    rng = random.Random(6)
    sequences = {
        "single": [0.7],
        "at the threshold": [0.18, *[0.9] * 11],
        # Enough fouls to overflow the period and to underflow the construction factor and the trust.
        "thousands": [0.0] * 1200 + [rng.random() for _ in range(1800)],
        "one bad deal": [0.9] * 5 + [0.0],
        "mediocre": [0.45] * 30,
    }
    for length in (127, 128, 129, 256):
        sequences[f"{length} long"] = [rng.uniform(0.17, 1) for _ in range(length)]
    for number in range(30):
        foul_share = rng.choice([0, 0.02, 0.1, 0.5])
        sequences[f"random {number}"] = [
            rng.choice([0.0, 0.1, 0.18]) if rng.random() < foul_share else round(rng.uniform(0.2, 1), 1)
            for _ in range(rng.randint(1, 120))
        ]
    for pattern, mean in MEAN_FUNCTIONS.items():
        for number in range(SWINDLERS):
            sequences[f"{pattern} {number}"] = [min(1, max(0, rng.gauss(mean(n), 0.05))) for n in range(100)]
    return sequences


SEQUENCES = make_sequences()


def sequences_on(engine):
    return {entity: ratings[: 498 if engine.name == "bigquery" else None] for entity, ratings in SEQUENCES.items()}


def rating_rows(engine):
    rows = [
        {"Who": entity, "rated_at": START + timedelta(seconds=n), "rating": float(rating), "rating_id": None}
        for entity, ratings in sequences_on(engine).items()
        for n, rating in enumerate(ratings)
    ]
    ties = [("by id", "10", 0.3), ("by id", "9", 0.9), ("by id", "a", 0.1), ("by id", None, 0.2)]
    ties += [("by value", None, 0.9), (" by value ", None, 0.1), ("kept 0", None, 0.4)]
    rows += [{"Who": who, "rated_at": START, "rating": value, "rating_id": id_} for who, id_, value in ties]
    random.Random(1).shuffle(rows)
    return rows


def commitment_rows(commitments):
    return [
        {
            "entity_id": entity,
            "commitment_id": f"order {number}",
            "settled_at": date(2003, 4, 5 + number),
            "term": term,
            "promised": promised,
            "actual": actual,
        }
        for entity, deals in commitments.items()
        for number, terms in enumerate(deals)
        for term, (promised, actual) in terms.items()
    ]


def application_rows():
    loans = [
        (f"batch {size} {defaults}", date(2020, 1, 1 + n % 31), 100, n < defaults)
        for size, defaults in BATCHES
        for n in range(size)
    ]
    loans += [("kept 0", date(2020, 2, 29), 100, False), ("kept 0", date(2020, 2, 1), 100, None)]
    loans += [("kept 0", date(2020, 2, 2), None, True)]
    loans += [("kept 0", date(2020, 3, day), 100, True) for day in range(1, 32)]
    return [dict(zip(("partner_id", "applied_on", "amount", "defaulted"), loan, strict=True)) for loan in loans]


@pytest.fixture(scope="module")
def project(engine, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("trust"), engine)
    project.write("models/other_trust.sql", OTHER_TRUST.replace("PARAMETERS", repr(OTHER_PARAMETERS)))
    project.configure(
        btests_ratings=project.load("ratings", rating_rows(engine)),
        btests_ratings_columns={"entity_id": "who"},
        btests_commitments=project.load("commitments", commitment_rows(COMMITMENTS)),
        btests_commitment_terms=TERMS,
        btests_applications=project.load("applications", application_rows()),
        btests_predictors={"amount": {"type": "numeric", "column": "amount"}},
        btests_agreed_default_rate=0.05,
        btests_outcome_lag_days=30,
    )
    # The queue itself would need all of the lender's models.
    project.write("models/trust_evidence.sql", "select * from {{ ref('btests', 'int_btests__trust_evidence') }}")
    selection = ["+int_btests__trust_evidence,tag:btests_refresh", "other_trust", "trust_evidence"]
    project.dbt("--warn-error", "build", "--indirect-selection", "cautious", "--select", *selection)
    project.built = Recording(project, "btests__trust", "btests__commitment_terms", "other_trust", "trust_evidence")
    return project


def by_entity(rows):
    grouped = defaultdict(list)
    for row in sorted(rows, key=lambda row: row["rating_number"]):
        grouped[row["entity_id"]].append(row)
    return dict(grouped)


@pytest.fixture(scope="module")
def trust(project):
    return by_entity(project.built.rows("btests__trust"))


def column(rows, name):
    return [row[name] for row in rows]


def test_equals_the_listing(engine, trust):
    for entity, ratings in sequences_on(engine).items():
        assert column(trust[entity], "rating_number") == list(range(1, len(ratings) + 1))
        assert column(trust[entity], "di_confidence") == pytest.approx(list(dip(ratings)), abs=1e-12), entity
        assert column(trust[entity], "is_latest") == [False] * (len(ratings) - 1) + [True]


def test_equals_the_listing_with_other_parameters(project):
    profiles = by_entity(project.built.rows("other_trust"))
    for entity, ratings in sequences_on(project.engine).items():
        expected = dip(ratings, Wc=0.2, Wd=0.3, r1=0.4, r2=0.7, r3=3, p=2, fThreshold=0.05, initial_trust=0.9)
        assert [1 - row["trust"] for row in profiles[entity]] == pytest.approx(list(expected), abs=1e-12)


def test_supervision_is_served_and_then_restores_the_factors(trust):
    rows = trust["at the threshold"]
    assert column(rows, "supervision_left") == [10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 0]
    assert column(rows, "construction_factor") == pytest.approx([0.005] * 10 + [0.05] * 2)
    assert column(rows, "destruction_factor") == pytest.approx([0.91] * 10 + [0.1] * 2)
    assert column(rows, "is_foul") == [True] + [False] * 11
    assert (rows[-1]["fouls"], rows[-1]["evidence"]) == (1, "Was rated 0.18 out of 1")
    assert rows[-1]["evidence_at"] == START


def test_reproduces_the_papers_experiments(trust):
    def after(pattern, ratings):
        return median(trust[f"{pattern} {n}"][ratings - 1]["di_confidence"] for n in range(SWINDLERS))

    assert after("uncovered", 100) == pytest.approx(0.9, abs=0.03)
    assert after("trapping", 50) == pytest.approx(0.2239, abs=0.01)
    assert after("trapping", 56) >= 0.7592
    assert after("illusive", 100) == pytest.approx(0.9, abs=0.03)
    # Fifteen good deals win back less each time.
    assert after("illusive", 20) - after("illusive", 35) > after("illusive", 80) - after("illusive", 95) >= 0


@pytest.mark.parametrize("pattern", MEAN_FUNCTIONS)
def test_names_the_papers_swindlers(trust, pattern):
    assert {trust[f"{pattern} {n}"][-1]["pattern"] for n in range(SWINDLERS)} == {pattern}


def test_a_pattern_needs_evidence_and_never_looks_ahead(trust):
    assert trust["one bad deal"][-1]["di_confidence"] > 0.9
    for rows in (trust["one bad deal"], trust["mediocre"], trust["single"], trust["trapping 0"][:51]):
        assert set(column(rows, "pattern")) == {None}
    assert {trust[f"illusive {n}"][19]["pattern"] for n in range(SWINDLERS)} <= {"trapping", None}


def test_ties_go_by_id_then_by_rating(trust):
    assert column(trust["by id"], "rating_id") == ["9", "10", "a", None]
    assert column(trust["by value"], "rating") == [0.1, 0.9]


def test_the_papers_vase(project, trust):
    terms = [row for row in project.built.rows("btests__commitment_terms") if row["entity_id"] == "vase seller"]
    assert {row["term"]: (row["rating"], row["is_broken"], row["intention"]) for row in terms} == {
        "received_by": (0.6, True, "dependent"),
        "price": (1, False, "testifying"),
        "quality": (0.5, True, "dependent"),
        "returns": (0, True, "dependent"),
    }
    (sale,) = trust["vase seller"]
    assert (sale["rating"], sale["is_proven"]) == (0, False)
    assert sale["di_confidence"] == pytest.approx(1 - 0.5 * (1 - 0.91))
    assert sale["evidence"] == "Commitment order 0 promised returns yes, and the outcome was no"


def test_a_broken_testifying_term_is_proof_from_then_on(trust):
    rows = trust["overcharger"]
    assert column(rows, "is_proven") == [False, True, True]
    assert column(rows, "di_confidence") == pytest.approx([0.475, 1, 1])
    assert rows[-1]["evidence"] == "Commitment order 1 promised price 10, and the outcome was 10.01"


def test_a_predicate_promised_as_no_is_broken_by_a_yes(trust):
    assert column(trust["promised no"], "rating") == [0, 1, 0]
    assert column(trust["promised no"], "is_proven") == [False, False, True]


def test_a_testifying_term_proves_nothing_within_its_tolerance(trust):
    assert column(trust["rounder"], "rating") == pytest.approx([0.9, 0.75, 0, 0, 0])
    assert column(trust["rounder"], "is_proven") == [False, False, False, False, True]
    (sale,) = trust["late payer"]
    assert sale["is_proven"]
    assert sale["evidence"] == "Commitment order 0 promised paid_by 2003-04-01, and the outcome was 2003-04-06"


def test_each_input_has_its_own_today(project):
    evidence = {row["entity_id"]: row for row in project.built.rows("trust_evidence")}
    todays = {"rounder": date(2003, 4, 9), "uncovered 0": date(2020, 1, 1), "batch 3 3": date(2020, 3, 31)}
    assert {entity: evidence[entity]["as_of"] for entity in todays} == todays
    assert all(evidence[entity]["opens_case"] for entity in todays)
    # Proven on its input's last day, so the odds of 99 to 1 have not faded, and cancel the prior's.
    assert evidence["rounder"]["confidence"] == pytest.approx(0.5)
    assert evidence["kept 0"]["as_of"] == date(2020, 3, 31)


def test_a_commitment_is_rated_by_its_worst_term(trust):
    assert column(trust["careless"], "rating") == pytest.approx([0.2 / 0.5, 1, 0])
    assert trust["careless"][1]["reason"] == "Commitment order 1 was kept"


def test_loans_are_held_to_wilsons_lower_bound(trust):
    for size, defaults in BATCHES:
        (row,) = trust[f"batch {size} {defaults}"]
        lowest = binomtest(defaults - 1, size).proportion_ci(method="wilson").low
        assert row["rating"] == pytest.approx(max(0, min(1, (0.2 - lowest) / 0.15)), abs=1e-9)
        assert row["rated_at"] == datetime(2020, 3, 1)
    fouls = [batch for batch in BATCHES if trust["batch {} {}".format(*batch)][0]["is_foul"]]
    assert fouls == [(3, 3), (10, 6), (20, 8), (100, 26), (1000, 198)]
    assert trust["batch 1 1"][0]["rating"] == 1


def test_only_matured_loans_count_and_sources_share_a_sequence(trust):
    given, february = trust["kept 0"]
    assert (given["rating_source"], february["rating_source"]) == ("ratings", "loans")
    assert february["rated_at"] == datetime(2020, 3, 30)
    assert february["reason"] == "0 of 1 loan from 2020-02 defaulted, against an agreed 5%"
    assert february["di_confidence"] == pytest.approx(list(dip([0.4, 1]))[-1])


@pytest.fixture(scope="module")
def on_duckdb(project):
    if project.engine.name != "duckdb":
        pytest.skip("messages do not depend on the engine")
    return project


def test_unfit_rows_are_refused(on_duckdb):
    project = on_duckdb
    rating = {"Who": "a", "rated_at": START, "rating_id": None}
    project.load("ratings", [rating | {"rating": value} for value in (1.5, -0.1, None)])
    deal = {"colour": ("red", "red"), "quality": ("A", "Z"), "price": ("ten", "10")}
    project.load("commitments", commitment_rows({"a": [deal]}))
    readers = ("int_btests__ratings", "btests__commitment_terms")
    output = "".join(project.dbt("run", "--select", model, fails=True) for model in readers)
    for message in (
        "(btests_ratings_columns.rating) is above 1 in 1 row, for example '1.5'",
        "(btests_ratings_columns.rating) is negative in 1 row",
        "(btests_ratings_columns.rating) is null or empty in 1 row",
        "for example 'colour'",
        "for the term 'quality' is not one of A, B, C in 1 row, for example 'Z'",
        "for the term 'price' is not a number in 1 row, for example 'ten'",
    ):
        assert message in output


def test_unfit_settings_and_overlong_sequences_are_refused(on_duckdb):
    package = driver.Project(driver.DbtOptions(str(on_duckdb.directory), str(on_duckdb.directory)))
    for given, message in [
        ({"construction_factor": 0.1}, "must be below destruction_factor"),
        ({"foul_treshold": 0.1}, "Did you mean foul_threshold"),
        ({"destruction_penalty": 1}, "below 1"),
    ]:
        with pytest.raises(BtestsError, match=message):
            package.macro("checked_dip", given=given)
    for given, message in [
        ({"type": "number"}, "which way is better"),
        ({"type": "grades"}, "the nearest is grade"),
        ({"type": "grade", "grades": {"A": 5}}, "at most 1"),
        ({"type": "predicate", "tolerance": 1}, "unknown key, tolerance"),
    ]:
        with pytest.raises(BtestsError, match=message):
            package.macro("checked_term", setting="price", given=given)
    ratings = package.adapter.Relation.create("warehouse", *on_duckdb.relation("btests__trust").split("."))
    limit = {"relation": ratings, "keys": ["entity_id"], "position": "rating_number"}
    package.macro("refuse_long_sequences", **limit, longest=3000)
    with pytest.raises(BtestsError, match="entity_id 'thousands' has more than 2,999 rows"):
        package.macro("refuse_long_sequences", **limit, longest=2999)
    with pytest.raises(BtestsError, match="btests_ratings is set, but btests_events is not"):
        package.macro("are_both_set", first="ratings", second="events", manual="the manual")
