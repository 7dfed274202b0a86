"""The driver's part of the scorecard, on small made-up windows."""

from dataclasses import replace
from math import log

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import betabinom, nbinom

from btests.scorecard.cutoff import Cutoff, Limits, Policy, choose_cutoff
from btests.scorecard.features import information_value, informative_features
from btests.scorecard.figures import saving_figures
from btests.scorecard.model import Scale, refined_weights
from btests.scorecard.placebo import donors
from btests.scorecard.tuning import tune_scorecard
from btests.scorecard.windows import Outcomes, Windows
from reference import evidence

BOUNDS = np.arange(12.0)
# Bin 6 and above alert by default, and bin 5 is the lowest that outcomes may choose.
SCALE = Scale(600, 1, 20, least_log_odds=log(1 / 99) - 2, bounds=BOUNDS.tolist())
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


def test_weights_are_the_proportions_of_the_penalised_maximum_likelihood():
    windows, outcomes = random_lender(1, is_detectable=True)
    outcomes = replace(outcomes, weight=1.0 + windows.partner % 3)
    evidence = np.column_stack([*windows.bins.values()])

    def cost(terms):
        intercept, shared, *own = terms
        log_odds = intercept + evidence @ (shared + np.array(own))
        misfit = outcomes.weight @ (np.logaddexp(0, log_odds) - outcomes.label * log_odds)
        return misfit + 100 * ((shared / 300) ** 2 + np.square(own).sum())

    _, shared, *own = minimize(cost, np.zeros(4), tol=1e-10).x
    weights = np.array([*refined_weights(windows, outcomes, list(windows.bins), BOUNDS).values()])
    assert weights[0] / weights[1] == pytest.approx((shared + own[0]) / (shared + own[1]), abs=0.02)
    in_frauds = (outcomes.weight * outcomes.label) @ evidence
    assert weights @ in_frauds == pytest.approx(in_frauds.sum(), rel=0.01)


def test_points_follow_the_scale():
    """Odds of 1 to 200 are two halvings below the base. The bins' middles are 2 and 4 doublings."""
    scale = Scale(500, 1 / 50, 40, least_log_odds=log(1 / 200), bounds=[0, log(2), 3 * log(2), 5 * log(2)])
    card = scale.card({"volume_jump": 1, "mix_gap": 0.5})
    assert (card.base_points, card.points) == (420, {"volume_jump": [0, 80, 160, 200], "mix_gap": [0, 40, 80, 100]})
    assert scale.score_at(2 / 52) == 540


def test_only_informative_features_are_refined():
    """Three quarters of the honest are in one bin, and of the frauds in the other: 2 * 0.5 * ln 3."""
    outcomes = outcomes_of([0, 0, 0, 0, 1, 1, 1, 1], [0] * 8)
    bins = {"telling": np.array([0, 0, 0, 1, 0, 1, 1, 1]), "idle": np.array([0, 1] * 4)}
    assert information_value(bins["telling"], outcomes) == pytest.approx(log(3))
    assert informative_features(Windows(np.arange(8), np.arange(8), np.full(8, 5), bins), outcomes) == ["telling"]


@pytest.mark.parametrize(
    ("limits", "changes", "expected"),
    [
        # Four partners ran up a loss, and five honest ones score above the last of them.
        (Limits(0, 90), {}, Cutoff(65, 2790)),
        (Limits(0, 80), {}, Cutoff(10, 7750)),
        # Down to 65 saves 2790 less four investigations, and must beat the default's 2000 less two by a tenth.
        (Limits(0, 90), {"investigation_cost": 300}, Cutoff(65, 1590)),
        (Limits(0, 90), {"investigation_cost": 330}, Cutoff(90, 1340)),
        (Limits(0, 90), {"investigation_cost": 2000}, None),
        # From 30 the default saves 2750, which is too near 2790 until its eight investigations cost something.
        (Limits(30, 30), {}, Cutoff(30, 2750)),
        (Limits(30, 30), {"investigation_cost": 300}, Cutoff(65, 1590)),
        (Limits(30, 70), {"min_target": 700}, Cutoff(85, 2000)),
        # All are in one month, and the first in it is the strongest.
        (Limits(0, 90), {"monthly_investigations": 1}, Cutoff(90, 1000)),
    ],
)
def test_the_cutoff(limits, changes, expected):
    scores = np.arange(100, 10, -10)
    windows = Windows(np.arange(9), np.arange(9), np.full(9, 5), {})
    outcomes = outcomes_of([1, 1, 0, 1, 0, 0, 0, 0, 1], [1000, 1000, -10, 800, -10, -10, -10, -10, 5000])
    assert choose_cutoff(windows, outcomes, scores, limits, replace(FREE, **changes)) == expected


@pytest.mark.parametrize("by_default", [0, 20])
@pytest.mark.parametrize(("losing", "more", "is_lowered"), [(5, 5, True), (5, 6, False), (2, 3, True), (2, 4, False)])
def test_a_lower_cutoff_may_alert_one_more_in_vain_for_each_with_a_loss_or_three(by_default, losing, more, is_lowered):
    """The default finds one loss, and alerts `by_default` partners in vain. The others lie below `more` honest ones."""
    has_loss = np.array([1] + [0] * (by_default + more) + [1] * (losing - 1))
    places = np.arange(len(has_loss))
    windows = Windows(places, places, np.full(len(places), 5), {})
    outcomes = outcomes_of(has_loss, np.where(has_loss, 1000, -1))
    cutoff = choose_cutoff(windows, outcomes, 1000 - 10 * places, Limits(0, 1000 - 10 * by_default), FREE)
    assert cutoff.net_saving == (1000 * losing - more if is_lowered else 1000) - by_default


def test_a_shuffle_gives_each_window_another_partners_outcome_of_that_day():
    rng = np.random.default_rng(1)
    partner, week = np.nonzero(rng.random((40, 20)) < 0.7)
    taken = donors(Windows(partner, week, partner + 3, {}), rng)
    assert sorted(taken) == list(range(len(partner)))
    assert (week[taken] == week).all()
    assert (partner[taken] != partner).all()
    assert np.mean(partner[taken] // 10 == partner // 10) > 0.8


def lender_in_bins(fraud_bin, honest_bin=0, honest=0, fraud_loss=1000):
    """Forty partners for a year. Five run up a loss for a month, and `honest` more look odd for a month."""
    partner, week = np.divmod(np.arange(40 * 52), 52)
    is_in_month = week // 4 == partner % 13
    is_fraud = is_in_month & (partner % 8 == 0)
    bins = fraud_bin * is_fraud + honest_bin * (is_in_month & (partner % 8 == 1) & (partner < 8 * honest))
    windows = Windows(partner, 7 * week, np.full(len(week), 10), {"mix_change": bins})
    return windows, outcomes_of(is_fraud, np.where(is_fraud, fraud_loss, -50))


@pytest.mark.parametrize(
    ("train", "test", "status"),
    [
        (lender_in_bins(5), lender_in_bins(5), "active: refined by outcomes"),
        (lender_in_bins(5), lender_in_bins(9), "active: not refined, as refining it saves little more in test"),
        (lender_in_bins(5), lender_in_bins(0, 5, 2), "active: not refined, as refining it saves little more in test"),
        (lender_in_bins(0), lender_in_bins(9), "active: not refined, as no cut-off saves money"),
        (lender_in_bins(0, 9, 1), lender_in_bins(0, 9, 1), "active: not refined, as no cut-off saves money"),
        (lender_in_bins(0, 9, 5), lender_in_bins(0, 9, 5), "inactive: its many alerts lose money"),
        (lender_in_bins(9), lender_in_bins(0, 9, 5), "inactive: its many alerts lose money"),
    ],
)
def test_outcomes_refine_only_what_does_better_later_and_stop_what_does_harm(train, test, status):
    tuned = tune_scorecard(train, test, SCALE, FREE)
    assert tuned.status.startswith(status)
    assert (tuned.cutoff == SCALE.score_at(0.4)) == ("refined by" not in status)


def test_a_small_gain_in_test_is_enough_for_a_lower_cutoff_and_not_for_a_higher():
    windows, outcomes = lender_in_bins(9)
    fainter = replace(windows, bins={"mix_change": np.where(windows.partner == 8, 5, 9) * (outcomes.label == 1)})
    small = replace(outcomes, potential_loss=np.where(windows.partner == 8, 100, outcomes.potential_loss))
    assert tune_scorecard(lender_in_bins(5), (fainter, small), SCALE, FREE).cutoff < SCALE.score_at(0.4)

    # In `test` the default saves 5000 - 50, and a cut-off above the one honest partner 5000.
    noisy = lender_in_bins(9, 7, 1)
    assert tune_scorecard(noisy, noisy, SCALE, FREE).cutoff == SCALE.score_at(0.4)


def test_only_a_real_link_passes_the_placebo():
    def passes(seed, is_detectable):
        sample = random_lender(seed, is_detectable)
        placebo = tune_scorecard(sample, sample, SCALE, FREE).placebo
        return bool(placebo) and placebo.placebo_p_value <= 0.05

    assert passes(1, is_detectable=True)
    assert sum(passes(seed, is_detectable=False) for seed in range(12)) <= 2


def test_the_interval_of_equal_savings_is_poissons():
    figures = saving_figures([10.0] * 100)
    assert figures["net_saving"] == 1000
    assert (figures["net_saving_low"], figures["net_saving_high"]) == pytest.approx((810, 1200), abs=15)


def test_the_references_likelihoods_are_scipys():
    """The SQL equals the reference. Both leave out terms that no ratio of two likelihoods keeps."""
    rng = np.random.default_rng(1)
    for _ in range(200):
        trials, shares, sizes = rng.integers(1, 300), rng.uniform(0.002, 0.998, 2), rng.uniform(1, 300, 2)
        hits, pairs = rng.integers(trials + 1), list(zip(shares, sizes, strict=True))
        ours = [evidence.beta_binomial(hits, trials, share, size) for share, size in pairs]
        theirs = betabinom.logpmf(hits, trials, shares * sizes, (1 - shares) * sizes)
        assert np.diff(ours) == pytest.approx(np.diff(theirs), abs=0.05)
        ours = [evidence.negative_binomial(hits, 100 * share, size) for share, size in pairs]
        assert np.diff(ours) == pytest.approx(
            np.diff(nbinom.logpmf(hits, sizes, 1 / (1 + 100 * shares / sizes))), abs=0.01
        )
