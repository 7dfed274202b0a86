"""The driver's part of the scorecard, on small made-up windows."""

from dataclasses import replace
from math import log

import numpy as np
import pytest
from scipy.optimize import minimize

from btests.scorecard.cutoff import Cutoff, Policy, choose_cutoff
from btests.scorecard.features import choose_features
from btests.scorecard.figures import saving_figures
from btests.scorecard.model import Model, Scale, card_of, fit
from btests.scorecard.placebo import donors
from btests.scorecard.tuning import tune_scorecard
from btests.scorecard.windows import Outcomes, Windows

BOUNDS = np.arange(12.0)
FREE = Policy(investigation_cost=0, min_target=0, horizon_days=60, monthly_investigations=None)


def outcomes_of(is_fraud, losses):
    is_fraud, losses, ones = np.array(is_fraud, float), np.array(losses, float), np.ones(len(losses))
    return Outcomes(ones, is_fraud, is_fraud, is_fraud, losses, losses, ones)


def random_lender(seed, is_detectable, partners=60, weeks=30):
    """Six partners lose money for five weeks. Their evidence rises then, or has nothing to do with it."""
    rng = np.random.default_rng(seed)
    partner, week = np.divmod(np.arange(partners * weeks), weeks)
    start = rng.integers(weeks - 5, size=partners)[partner]
    is_fraud = (partner < 6) & (week >= start) & (week < start + 5)
    rise = 4 * is_fraud * is_detectable
    bins = {name: np.minimum(rng.poisson(1 + rise), 11) for name in ("mix_change", "volume_jump")}
    windows = Windows(partner, 7 * week, rng.poisson(10, partners)[partner] + 3, bins)
    return windows, outcomes_of(is_fraud, rng.normal(-20, 100, len(week)) + 1000 * is_fraud)


def test_the_fit_is_the_penalised_maximum_likelihood():
    windows, outcomes = random_lender(1, is_detectable=True)
    outcomes = replace(outcomes, weight=1.0 + windows.partner % 3)
    evidence = np.column_stack([*windows.bins.values()])

    def cost(terms):
        intercept, shared, *own = terms
        log_odds = intercept + evidence @ (shared + np.array(own))
        misfit = outcomes.weight @ (np.logaddexp(0, log_odds) - outcomes.label * log_odds)
        return misfit + 500 * ((shared / 300) ** 2 + np.square(own).sum())

    intercept, shared, *own = minimize(cost, np.zeros(4), tol=1e-10).x
    model = fit(windows, outcomes, list(windows.bins), BOUNDS)
    assert [model.intercept, *model.slopes.values()] == pytest.approx([intercept, *(shared + own)], abs=1e-3)


def test_points_follow_the_scale():
    model = Model(intercept=log(1 / 200), slopes={"volume_jump": log(2) / 4})
    card = card_of(model, np.array([0, 1, 4, 8.0]), Scale(base_score=500, base_odds=1 / 50, points_to_double=40))
    assert (card.base_points, card.points) == (420, {"volume_jump": [0, 10, 40, 80]})


def test_features_are_chosen_by_information_without_repeats():
    rng = np.random.default_rng(1)
    evidence = {name: rng.random(200) for name in ("mix_change", "mix_gap", "flag_rise", "volume_jump")}
    information = {"mix_change": 1, "mix_gap": 1.2, "flag_rise": 0.01, "volume_jump": 0.5}
    assert choose_features(information, evidence) == {
        "mix_change": "chosen",
        "mix_gap": "left out: repeats mix_change",
        "volume_jump": "chosen",
        "flag_rise": "left out: Information Value under 0.02",
    }
    statuses = choose_features(information | {"mix_gap": 2}, evidence | {"volume_jump": 3 * evidence["mix_gap"]})
    assert statuses["mix_change"] == statuses["volume_jump"] == "left out: repeats mix_gap"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        # Four partners ran up a loss, and three may always be alerted in vain.
        ({}, Cutoff(35, 2770)),
        # Down to 65 saves 2790 - 4 * 300. One more partner keeps three quarters of that, and two do not.
        ({"investigation_cost": 300}, Cutoff(50, 1280)),
        ({"investigation_cost": 2000}, None),
        ({"min_target": 700}, Cutoff(85, 2000)),
        # All are in one month, and the first in it is the strongest.
        ({"monthly_investigations": 1}, Cutoff(10, 1000)),
    ],
)
def test_the_cutoff(changes, expected):
    scores = np.array([100, 90, 80, 70, 60, 40, 30, 20])
    windows = Windows(np.arange(8), np.arange(8), np.full(8, 5), {})
    outcomes = outcomes_of([1, 1, 0, 1, 0, 0, 0, 1], [1000, 1000, -10, 800, -10, -10, -10, 5000])
    assert choose_cutoff(windows, outcomes, scores, 0, replace(FREE, **changes)) == expected


def test_ten_partners_with_a_loss_allow_five_alerts_in_vain():
    windows = Windows(np.arange(20), np.arange(20), np.full(20, 5), {})
    outcomes = outcomes_of([1] * 10 + [0] * 10, [1000] * 10 + [-10] * 10)
    assert choose_cutoff(windows, outcomes, np.arange(200, 0, -10), 0, FREE) == Cutoff(55, 9950)


def test_a_shuffle_gives_each_window_another_partners_outcome_of_that_day():
    rng = np.random.default_rng(1)
    partner, week = np.nonzero(rng.random((40, 20)) < 0.7)
    taken = donors(Windows(partner, week, partner + 3, {}), rng)
    assert sorted(taken) == list(range(len(partner)))
    assert (week[taken] == week).all()
    assert (partner[taken] != partner).all()
    assert np.mean(partner[taken] // 10 == partner // 10) > 0.8


def test_only_a_real_link_passes_the_placebo():
    def is_active(seed, is_detectable):
        windows, outcomes = random_lender(seed, is_detectable)
        information = dict.fromkeys(windows.bins, 1.0)
        return tune_scorecard(windows, outcomes, information, BOUNDS, Scale(600, 1, 20), FREE).status == "active"

    assert is_active(1, is_detectable=True)
    assert sum(is_active(seed, is_detectable=False) for seed in range(12)) <= 2


def test_the_interval_of_equal_savings_is_poissons():
    figures = saving_figures([10.0] * 100)
    assert figures["net_saving"] == 1000
    assert (figures["net_saving_low"], figures["net_saving_high"]) == pytest.approx((810, 1200), abs=15)
