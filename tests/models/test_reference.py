"""The reference judges the SQL, so it is itself held to published answers and to cases worked on paper."""

import csv
import gzip
from datetime import date, timedelta
from fractions import Fraction
from math import pi

import pytest
import yaml

import lenders
from reference import analyse, flags, rounded
from reference.b_test import metrics
from reference.bins import CategoryBins, NumericBins, digit
from reference.portfolio import Portfolio
from reference.rules import Grid, Rule
from reference.settings import with_defaults


def day(number):
    return date(2024, 1, 1) + timedelta(days=number - 1)


def loan(partner_id, day_number, colour="blue", amount=100, defaulted=False, **more):
    row = {"partner_id": partner_id, "applied_on": day(day_number), "colour": colour}
    return row | {"amount": amount, "defaulted": defaulted} | more


def pick(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


# A quarter of train is red. In days 1 to 5, S is 3/4 for A and 1/4 for B and C. At a break-even rate of
# 0.2, a defaulted 100 loses 100 and a repaid one earns 25: in days 6 to 10, A loses 100, B -25 and C -100.
SHOPS = [
    *[loan("A", 1, "red"), loan("A", 5, "red"), loan("A", 6, defaulted=True)],
    *[loan("B", 1, "red"), loan("B", 1), loan("B", 10)],
    *[loan("C", 1)] * 2,
    *[loan("C", 6)] * 4,
    *[loan("A", 11, "red"), loan("A", 11, "red"), loan("A", 16, amount=200, defaulted=True)],
    *[loan("A", 21, "red"), loan("A", 25, "red")],
]
RULE = {"period_days": 5, "min_applications": 2, "bin_count": 2, "loss_period_days": 10}
SETTINGS = {
    "btests_predictors": {"colour": {"type": "categorical", "column": "Colour"}},
    "btests_grid": {axis: [value] for axis, value in RULE.items()} | {"threshold": [0.25, 0.5, 0.75]},
    "btests_train": [day(1), day(10)],
    "btests_test": [day(11), day(20)],
    "btests_outcome_lag_days": 0,
    "btests_break_even_rate": 0.2,
    "btests_saving_horizon_days": 5,
    "btests_investigation_cost": 10,
}


def test_lending_club_gives_the_published_triggers(real_data):
    with gzip.open(real_data / "lending_club.csv.gz", "rt") as file:
        rows = [row | {"bad": row["loan_status"].endswith("Charged Off")} for row in csv.DictReader(file)]
    with (real_data / "lending_club_triggers.csv").open() as file:
        expected = [row for row in csv.DictReader(file) if row.pop("predictor") == "income"]
    settings = yaml.safe_load((real_data / "lending_club.yml").read_text())
    settings["btests_applications_columns"]["defaulted"] = "bad"
    settings["btests_predictors"] = {"income": settings["btests_predictors"]["income"]}

    result = analyse(rows, settings)

    samples = [row["sample_name"] for row in result.metrics]
    assert (samples.count("train"), samples.count("test")) == (24870 // 5, 18255 // 5)
    assert len(result.matrix) == 1200
    for trigger, answer in zip(result.triggers, expected, strict=True):
        assert str(trigger["is_stable"]) == answer.pop("is_stable")
        assert {name: rounded(trigger[name], 2) for name in answer} == {
            name: Fraction(text) for name, text in answer.items()
        }
        assert not trigger["is_active"]


def test_halves_round_away_from_zero():
    assert [rounded(Fraction(n, 1000), 2) * 100 for n in (125, -125, 124, -4)] == [13, -13, 12, 0]


@pytest.mark.parametrize(
    ("values", "bin_count", "cuts"),
    [
        (range(1, 11), 3, [4, 7]),
        ([1, 2, 3, 3, 3, 3], 2, [2]),
        ([1, 1, 1, 1, 2], 4, [1]),
        ([5, 5], 3, []),
        ([], 3, []),
    ],
)
def test_numeric_cuts(values, bin_count, cuts):
    assert NumericBins(values, bin_count).cuts == cuts


def test_values_fall_in_their_bins():
    assert list(map(NumericBins(range(1, 11), 3).bin_of, [-1, 4, 5, 99, None])) == [1, 1, 2, 3, 4]
    assert list(map(CategoryBins("zzяb", 3).bin_of, ["z", "b", "я", "unseen", None])) == [1, 2, 3, 3, 4]
    assert [digit(value, 4) for value in (-1200.9, 999.99, 50000, None)] == ["1", None, "0", None]


def test_the_three_metrics():
    shares, expected = ([Fraction(n, 4) for n in quarters] for quarters in ([2, 0, 2, 0], [1, 2, 1, 0]))
    assert metrics(shares, expected) == {"s": 0.5, "ks": 0.25, "chi_square": Fraction("0.333333333")}


def test_an_application_uses_its_narrowest_large_segment():
    rows = [
        *[loan("A", 1, "red", region=" N", product="POS"), loan("B", 1, "red", region="n", product="pos")],
        *[loan("A", 1, region="n", product=None), loan("A", 1, region="s", product="pos")],
    ]
    segments = {"btests_segment_by": ["region", "product"], "btests_min_segment_applications": 2}
    result = analyse(rows, SETTINGS | segments)
    red = [row for row in result.segment_distributions if row["bin"] == 2]
    assert dict(pick(red, "segment", "share")) == {"(All)": 0.5, "n": Fraction(2, 3), "n / pos": 1}
    # The mean of 1, 2/3 and 1/2 is 13/18.
    assert pick(result.histograms, "expected_share") == [(Fraction(5, 18),), (Fraction(13, 18),), (0,)]


def test_samples_come_from_the_known_days():
    result = analyse([loan("A", 1), loan("A", 25)], {"btests_outcome_lag_days": 5})
    assert pick(result.samples, "first_day", "last_day") == [
        (day(1), day(13)),
        (day(14), day(20)),
        (day(21), day(25)),
    ]


def test_without_outcomes_everything_is_train_and_nothing_is_tuned():
    result = analyse([{k: v for k, v in row.items() if k != "defaulted"} for row in SHOPS], SETTINGS)
    assert pick(result.samples, "sample_name", "last_day") == [("train", day(25))]
    assert (len(result.metrics), result.matrix, result.triggers) == (6, [], [])


@pytest.mark.parametrize(("step", "windows"), [(None, 96), (1, 1349)])
def test_a_year_holds_the_papers_number_of_windows(step, windows):
    settings = with_defaults({"btests_window_step_days": step, "btests_train": [day(1), day(364)]})
    portfolio = Portfolio([loan("A", 1), loan("A", 700)], settings, ())
    assert sum(len(portfolio.window_starts(portfolio.samples["train"], p)) for p in (7, 14, 30, 60)) == windows


def test_sliding_live_windows_reach_back_into_test():
    portfolio = Portfolio(SHOPS, with_defaults(SETTINGS | {"btests_window_step_days": 3}), ())
    assert portfolio.window_starts(portfolio.samples["live"], 5) == [day(18), day(21)]
    assert portfolio.window_starts(portfolio.samples["live"], 14) == [day(12)]


def test_from_matrix_to_backtest():
    result = analyse(SHOPS, SETTINGS)
    assert pick(result.matrix, "hits", "potential_loss") == [(3, -25), (1, 100), (1, 100)]
    assert pick(result.triggers, "threshold", "neighbourhood_hits", "test_avg_loss", "is_active") == [
        (0.75, 1, 200, True)
    ]
    assert pick(result.alerts, "partner_id", "alerted_on") == [("A", day(5)), ("A", day(15)), ("A", day(25))]
    assert pick(result.backtest, "partners_alerted", "actual_loss", "potential_loss", "net_saving") == [
        (1, -50, 100, 90),
        (1, -50, 200, 190),
        (0, 0, 0, 0),
    ]


def test_a_trigger_whose_only_test_outcome_is_unknown_is_not_stable():
    result = analyse(SHOPS, SETTINGS | {"btests_outcome_lag_days": 10})
    assert pick(result.triggers, "test_hits", "test_avg_loss", "is_stable") == [(1, 0, False)]
    assert result.alerts == []


def test_a_manual_trigger_is_judged_alone_on_all_partners():
    manual = RULE | {"predictor": "colour", "threshold": 0.1}
    trigger = analyse(SHOPS, SETTINGS | {"btests_manual_triggers": [manual]}).triggers[-1]
    expected = {"origin": "manual", "hits": 3, "avg_potential_loss": Fraction(-25, 3), "test_hits": 1}
    expected |= {"partners_counted": 3, "applications_hit": 6, "loss_making_partners": 1}
    expected |= {"profitable_share": Fraction(2, 3), "test_partner_hit_rate": 1}
    assert {name: trigger[name] for name in expected} == expected


def test_default_rate_counts_known_contracts_inside_the_windows():
    changes = {0: {"defaulted": True}, 1: {"amount": None}, 3: {"defaulted": None}}
    rows = [row | changes.get(index, {}) for index, row in enumerate(SHOPS)]
    result = analyse(rows, SETTINGS | {"btests_target": "default_rate", "btests_min_target": 0.2})
    assert pick(result.matrix, "target_value") == [(0.25,), (1,), (1,)]
    assert pick(result.triggers, "test_target_value", "is_stable") == [(0, False)]


def test_blocked_share_counts_blocks_after_the_window_and_inside_the_loss_period():
    blocks = [{"partner_id": name, "blocked_on": day(n)} for name, n in (("A", 10), ("B", 5), ("C", 11))]
    result = analyse(SHOPS, SETTINGS | {"btests_target": "blocked_share", "btests_min_target": 0.2}, blocks)
    assert pick(result.matrix, "target_value") == [(Fraction("0.333333"),), (1,), (1,)]


def test_a_flag_counts_only_once_it_is_known():
    predictor = {
        "type": "concentration",
        "flag": lambda row, shade, wait: row["colour"] == shade,
        "known_on": lambda row, shade, wait: row["applied_on"] + timedelta(days=wait),
        "grid": {"min_hits": [2], "threshold": [1], "wait": [1, 0], "shade": ["red"]},
    }
    result = analyse(SHOPS, SETTINGS | {"btests_predictors": {"red": predictor}})
    assert pick(result.matrix, "flag_parameters", "hits") == [
        ("shade=red, wait=0", 1),
        ("shade=red, wait=1", 0),
    ]


def test_an_axis_of_text_has_no_neighbours():
    point = {"period_days": 7, "threshold": 0.5, "loss_period_days": 60, "address": "work", "min_km": 10}
    axes = {axis: [value] for axis, value in point.items()}
    grid = Grid("far", axes | {"address": ["actual", "work"], "min_km": [20, 1, 10, 5]})
    neighbours = [rule.columns()["flag_parameters"] for rule in grid.neighbours(Rule.at("far", point))]
    assert neighbours == ["address=work, min_km=5", "address=work, min_km=20"]


def test_preset_flags_include_their_edges():
    assert [flags.young_sim({"sim_age_days": age}, 30) for age in (30, 31, None)] == [True, False, False]
    assert flags.haversine_km(0, 10, 90, 77) == pytest.approx(6371.0088 * pi / 2)
    assert flags.haversine_km(60, 0, 60, 180) == pytest.approx(6371.0088 * pi / 3)
    card = {"card_limit": 3.0, "spent_by_day_2": 0.6, "card_activated_on": day(3)}
    assert [flags.quick_utilisation(card, share, 2) for share in (0.2, 0.21)] == [True, False]
    assert flags.quick_utilisation_known_on(card, 0.2, 2) == day(5)


@pytest.mark.parametrize(
    ("rule", "earlier", "firing_days"),
    [
        ("shared_phone", {"applicant_id": "other"}, range(1, 32)),
        ("changing_data", {"surname": "other"}, range(1, 32)),
        ("changing_data", {"surname": None}, []),
        ("application_burst", {}, range(1, 8)),
        ("pos_after_cash_refusal", {"product": "cash", "amount": None}, range(2, 32)),
        ("pos_after_cash_refusal", {"product": "cash"}, []),
    ],
)
def test_identity_rules_look_back_and_never_ahead(rule, earlier, firing_days):
    person = {"applicant_id": "x", "phone": "1", "surname": "s", "home_address": "h", "product": "pos"}
    history = [loan("B", 1) | person | earlier] * 2
    rows = {number: loan("A", number) | person for number in range(-3, 40)}
    fired = [n for n, row in rows.items() if getattr(flags.IdentityRules([*history, row]), rule)(row)]
    assert fired == list(firing_days)


def test_a_random_lender_is_repeatable_and_exercises_the_whole_method():
    rows = lenders.random_lender(1)
    assert rows == lenders.random_lender(1)
    settings = lenders.settings()
    settings["btests_predictors"] |= lenders.concentration_predictors(rows)
    result = analyse(rows, settings, lenders.random_investigations(1, rows))
    assert all(0 <= row["ks"] <= row["s"] <= 1 for row in result.metrics)
    assert {trigger["is_active"] for trigger in result.triggers} == {True, False}
    assert {alert["sample_name"] for alert in result.alerts} == {"train", "test", "live"}
