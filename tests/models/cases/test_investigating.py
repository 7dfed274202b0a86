"""From a case to the person, the applications and the accomplices, on the lender of small_chains.py."""

import json
from collections import defaultdict

import pytest
from sklearn.metrics import roc_auc_score

import small_chains as lender
from projects import Project
from reference import investigating as reference
from reference.evidence import Evidence
from reference.flags import IdentityRules
from small_chains import CLEARED, CLERK, CONFIRMED, COPYCAT, LONE, OWNER, ROVED, TODAY, UNDATED, ago

pytestmark = pytest.mark.long

# Three shops in twenty cheat in `train`. Each has had a fraud verdict, or the bar would hide today's frauds.
TRAIN = lender.TRAIN
GIVEN = {
    "verdicts": lender.investigations(),
    "bin_counts": lender.SETTINGS["btests_grid"]["bin_count"],
    "lag_days": 0,
    "identities": ["phone", "applicant_id"],
}
ROWS = [
    row | {"entities": [row["partner_id"], *(row[key] and f"{name}:{row[key]}" for name, key in lender.LEVELS.items())]}
    for row in lender.applications()
]
RULES = IdentityRules(ROWS, personal_data=())
TABLES = ["cases", "case_applications", "application_flags", "entity_links", "fraud_signatures", "look_alikes"]


@pytest.fixture(scope="module")
def project(engine, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("investigating"), engine)
    project.configure(
        **lender.SETTINGS,
        btests_strategy="published",
        # Many shops have cheated here. At the default prior the rover has 26%, and no case.
        btests_expected_fraud_share=0.02,
        btests_applications=project.load("applications", lender.applications()),
        btests_investigations=project.load("investigations", lender.investigations()),
    )
    project.dbt("run", "--select", *(f"+btests__{name}" for name in [*TABLES, "profile_rules", "evidence_terms"]))
    return project


@pytest.fixture(scope="module")
def fit():
    hit = {row["application_id"] for row in ROWS if RULES.bureau_hit(row)}
    flags = {
        "hits": [lambda row: row["application_id"] in hit and row["applied_on"]],
        "sim": [lambda row, most=most: row["sim_days"] <= most and row["applied_on"] for most in (10, 60)],
    }
    return Evidence(ROWS, TRAIN, lender.FIELDS, flags, lender.LEVELS, **GIVEN)


@pytest.fixture(scope="module")
def watchlist(project):
    return {row["entity_id"]: row for row in project.rows("btests__watchlist")}


@pytest.fixture(scope="module")
def cases(project):
    return {row["entity_id"]: row for row in project.rows("btests__cases")}


def grouped(rows, column="entity_id"):
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups


def test_further_levels_have_the_references_evidence(fit, watchlist):
    assert {name: row["evidence"] for name, row in watchlist.items()} == pytest.approx(fit.watchlist(), abs=1e-4)
    assert {name: row["likely_since"] for name, row in watchlist.items()} == {
        name: fit.likely_since(name) for name in watchlist
    }
    further = {name: row for name, row in watchlist.items() if row["partner_id"] is None}
    assert {(name.split(":")[0], row["entity_level"]) for name, row in further.items()} == {
        (level, level) for level in lender.LEVELS
    }


def test_further_levels_leave_the_partners_evidence_alone(fit, watchlist):
    alone = Evidence(
        ROWS, TRAIN, lender.FIELDS, {name: fit.flags[name] for name in ("hits", "sim")}, **GIVEN
    ).watchlist()
    assert {shop: watchlist[shop]["evidence"] for shop in lender.SHOPS} == pytest.approx(alone, abs=1e-4)


def test_an_employees_habit_adds_up_over_the_shops_that_he_serves(watchlist):
    assert (
        watchlist["employee:rover"]["fraud_probability"] > 0.4 > watchlist["employee:honest rover"]["fraud_probability"]
    )
    assert "applications with job farmer" in watchlist["employee:rover"]["reason"]
    assert all(watchlist[shop]["fraud_probability"] < 0.1 for shop in ROVED)


def test_an_employee_is_held_against_his_own_past_wherever_he_works(watchlist):
    """So one who works a shop's campaign looks odd, and so does one who moves to a shop with other customers."""
    assert "applications with job driver" in watchlist["employee:honest rover"]["reason"]
    assert watchlist["employee:honest rover"]["evidence"] < watchlist["employee:rover"]["evidence"]
    assert "applications with job farmer" in watchlist["employee:mover"]["reason"]
    assert watchlist["shop 8"]["likely_since"] is None


def test_one_fraud_is_one_case(project, fit, cases, watchlist):
    assert {name: row["entity_level"] for name, row in cases.items()} == {
        **dict.fromkeys([LONE, COPYCAT, "shop 4"], "partner"),
        "employee:rover": "employee",
    }
    assert watchlist[f"employee:{CLERK}"]["fraud_probability"] > 0.4
    rows = reference.of_entity(ROWS, LONE, watchlist[LONE]["likely_since"], TODAY)
    suspicions = reference.suspicions(fit, LONE, rows)
    suspects = [row["clerk"] for row in rows if suspicions[row["application_id"]] >= 0.5]
    assert cases[LONE]["summary"].startswith(
        f"employee:{CLERK} accounts for it, with {suspects.count(CLERK)} of the {len(suspects)} suspect applications"
    )
    for name in (LONE, COPYCAT, "employee:rover"):
        assert cases[name]["fraud_confidence"] == watchlist[name]["fraud_probability"]
    assert "accounts for it" not in cases[COPYCAT]["summary"]
    assert cases["employee:rover"]["summary"].startswith("It is spread over 5 partners, of which roved ")
    lent = sum(row["amount"] for row in reference.of_entity(ROWS, "employee:rover", ago(59), TODAY))
    assert (cases["employee:rover"]["estimated_cost"], cases["employee:rover"]["partner_id"]) == (lent, None)
    named = {row["source_id"] for row in project.rows("btests__case_evidence") if row["entity_id"] == "employee:rover"}
    assert named - {"employee:rover"} <= {*ROVED, "chain:G1", "chain:G2"}


def test_suspicion_equals_the_reference_and_finds_the_invented(project, fit, watchlist):
    listed = grouped(project.rows("btests__case_applications"))
    assert listed.keys() == {LONE, COPYCAT, "employee:rover"}
    for entity, own in listed.items():
        rows = reference.of_entity(ROWS, entity, watchlist[entity]["likely_since"], TODAY)
        ours = {row["application_id"]: row["suspicion"] for row in own}
        assert ours == pytest.approx(reference.suspicions(fit, entity, rows), abs=0.002)
        ranks = [ours[row["application_id"]] for row in rows]
        assert roc_auc_score([row["is_invented"] for row in rows], ranks) > 0.85
    first = max(listed[LONE], key=lambda row: row["suspicion"])
    cooks = sum(row["job"] == "cook" for row in reference.of_entity(ROWS, LONE, watchlist[LONE]["likely_since"], TODAY))
    assert f"One of {cooks} applications with job cook; " in " ".join(row["reason"] for row in listed[LONE])
    assert first["handled_by"] == f"{LONE}, chain:G0, employee:{CLERK}"


def test_each_rule_that_fired_is_listed(project):
    rules = {
        ("hits", "outside flag"): lambda row: row["bureau_flag"],
        ("hits", "shared phone"): RULES.shared_phone,
        ("hits", "burst"): RULES.application_burst,
        ("sim", "most=10"): lambda row: row["sim_days"] <= 10,
        ("sim", "most=60"): lambda row: row["sim_days"] <= 60,
    }
    expected = [(row["application_id"], *rule, row["applied_on"]) for row in ROWS for rule in rules if rules[rule](row)]
    columns = ["application_id", "predictor", "rule", "known_on"]
    listed = [tuple(map(row.get, columns)) for row in project.rows("btests__application_flags")]
    assert sorted(listed) == sorted(expected)
    assert {row[1:3] for row in expected} == rules.keys()


def test_links_equal_the_reference_and_hold_no_phone(project):
    rows = project.rows("btests__entity_links")
    links = {
        (row["entity_id"], row["other_entity_id"], row["link"]): (row["applications"], row["shared_values"])
        for row in rows
    }
    assert links == reference.links(ROWS, TODAY)
    assert (links[LONE, COPYCAT, "phone"], links[COPYCAT, LONE, "phone"]) == ((4, 1), (3, 1))
    assert links["shop 0", "shop 1", "applicant"] == (2, 1)
    # The placeholder is in every chain, and the regular's phone is the regular's alone.
    assert {key[0] for key in links if key[2] == "phone" and not key[0].startswith("employee:")} == {LONE, COPYCAT}
    assert "555" not in repr(rows)


def fraud_rows(entity):
    if entity == CONFIRMED:
        return ago(189), reference.of_entity(ROWS, CONFIRMED, ago(189), ago(150))
    return ago(474), [row for row in reference.of_entity(ROWS, UNDATED, ago(474), ago(110)) if row["defaulted"]]


def test_signatures_equal_the_reference_and_leave_out_the_cleared(project, fit):
    signatures = grouped(project.rows("btests__fraud_signatures"))
    assert signatures.keys() == {CONFIRMED, UNDATED}
    for entity, own in signatures.items():
        first_day, rows = fraud_rows(entity)
        expected = reference.signature(fit, rows)
        for row in own:
            assert {name: row[name] for name in ("s", "ks", "chi_square")} == pytest.approx(expected[row["predictor"]])
            assert (row["fraud_from"], row["applications"]) == (first_day, len(rows))
        ranked = [row["predictor"] for row in sorted(own, key=lambda row: row["predictor_rank"])]
        assert ranked == sorted(expected, key=lambda name: -expected[name]["s"])
    assert {row["predictor"]: row["overfilled_bin"] for row in signatures[CONFIRMED]}["goods"] == "tv"


def test_a_partner_who_was_later_cleared_is_not_mined(project):
    """With it, two of three would have had too many loans for a tv."""
    assert CLEARED in {row["partner_id"] for row in lender.investigations() if row["verdict"] == "hard_fraud"}
    mined = {(row["predictor"], row["confirmed_frauds"]) for row in project.rows("btests__profile_rules")}
    # The two others both had young applicants, and nurses: one as its clientele, and the other by invention.
    assert mined == {("age", 2), ("job", 2)}


def test_the_second_user_of_a_template_is_its_first_look_alike(project, fit, watchlist):
    habits = {fraud: reference.habits(fit, fraud, *fraud_rows(fraud)) for fraud in (CONFIRMED, UNDATED)}
    expected = {
        (fraud, other): reference.likeness(fit, crowds, other)
        for fraud, crowds in habits.items()
        for other in watchlist.keys() - {fraud}
    }
    alike = {(row["entity_id"], row["like_entity_id"]): row for row in project.rows("btests__look_alikes")}
    assert {key: row["likeness"] for key, row in alike.items()} == pytest.approx(
        {key: likeness for key, likeness in expected.items() if likeness >= 0.4}, abs=0.001
    )
    first = alike[CONFIRMED, COPYCAT]
    assert (first["likeness_rank"], first["like_entity_level"]) == (1, "partner")
    goods = [row["goods"] for row in reference.of_entity(ROWS, COPYCAT, ago(27), TODAY)]
    assert f"{goods.count('tv')} of {len(goods)} applications with goods tv; " in first["reason"]


def test_a_case_shows_who_has_it_beside_a_pass_through_column_of_that_name(project, cases):
    assert {name: (row["btests_status"], row["owner"]) for name, row in cases.items()} == {
        LONE: ("new", None),
        "employee:rover": ("new", None),
        COPYCAT: ("in_progress", OWNER),
        "shop 4": ("in_progress", None),
    }
    assert list(cases[LONE].values())[-1] == f"status of {LONE}"
    assert (cases["shop 4"]["summary"], cases["shop 4"]["as_of"]) == (f"Under investigation since {ago(5)}.", TODAY)
    assert "investigation" not in cases[COPYCAT]["evidence_kinds"]

    printed = project.btests("cases", "--format", "json", "--since", TODAY)
    assert [(case["entity_id"], case["status"], case["details"]["Status"]) for case in json.loads(printed)] == [
        (name, row["btests_status"], list(row.values())[-1])
        for name, row in sorted(cases.items(), key=lambda pair: pair[1]["case_rank"])
    ]


def test_explain_gives_the_papers_table_for_any_entity_and_days(project, fit):
    entity = f"employee:{CONFIRMED} a"
    rows = reference.of_entity(ROWS, entity, ago(189), ago(150))
    printed = project.btests("explain", entity, "--from", ago(189), "--to", ago(150))
    today, title, ranking, *histograms, alike = printed.split("\n\n")
    assert today.startswith(f"{entity}, {TODAY}: ")
    expected = sorted(reference.signature(fit, rows).items(), key=lambda pair: -pair[1]["s"])
    assert title == f"{entity}, {ago(189)} to {ago(150)}: {len(rows)} applications."
    assert [line.split()[1:5] for line in ranking.splitlines()[2:]] == [
        [name, *(f"{float(own[metric]):.2f}" for metric in ("chi_square", "ks", "s"))] for name, own in expected
    ]
    assert [text.split()[0] for text in histograms] == [name for name, _ in expected]
    assert ["tv", str(sum(row["goods"] == "tv" for row in rows))] in [
        line.split()[:2] for line in "\n".join(histograms).splitlines()
    ]
    assert any(line.startswith(f"{COPYCAT} ") for line in alike.splitlines())
