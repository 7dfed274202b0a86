"""The driver's part of the scorecard, on small made-up windows."""

from dataclasses import replace
from math import log

import numpy as np
import pytest
from scipy.stats import binom, nbinom

from btests.scorecard.cutoff import Cutoff, Limits, Policy, choose_cutoff
from btests.scorecard.figures import saving_figures
from btests.scorecard.placebo import donors
from btests.scorecard.scale import Scale
from btests.scorecard.tuning import cutoff_limits, tune_scorecard
from btests.scorecard.windows import Outcomes, Windows
from reference import evidence

# The scores of 15%, 40% and 90%: 600 + 20 * log2 of 15/85, 40/60 and 90/10.
LIMITS = Limits(550, 588, 663)
# One below all of those, one that only outcomes can alert, two that they can silence, and one that always alerts.
USUAL, FAINT, ODD, CLEAR, BLATANT = 467, 570, 610, 650, 700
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
    score = USUAL + 15 * rng.poisson(2 + 8 * is_fraud * is_detectable)
    windows = Windows(partner, 7 * week, rng.poisson(10, partners)[partner] + 3, score)
    return windows, outcomes_of(is_fraud, rng.normal(-20, 100, len(week)) + 1000 * is_fraud)


def test_points_follow_the_scale():
    """Odds of 1 to 200 are two halvings below the base, and 2 to 50 one doubling above."""
    scale = Scale(500, 1 / 50, 40)
    assert [scale.points(doublings * log(2)) for doublings in (-1, 0, 0.25, 4)] == [-40, 0, 10, 160]
    assert (scale.score_at(1 / 201), scale.score_at(2 / 52)) == (420, 540)


def test_outcomes_may_move_the_cutoff_between_15_and_90_percent():
    assert cutoff_limits(Scale(600, 1, 20), 0.4) == LIMITS


@pytest.mark.parametrize(
    ("limits", "changes", "expected"),
    [
        # Four partners ran up a loss, and five honest ones score above the last of them.
        (Limits(0, 90, 100), {}, Cutoff(65, 2790)),
        (Limits(0, 80, 100), {}, Cutoff(10, 7750)),
        # Down to 65 saves 2790 less four investigations, and must beat the default's 2000 less two by a tenth.
        (Limits(0, 90, 100), {"investigation_cost": 300}, Cutoff(65, 1590)),
        (Limits(0, 90, 100), {"investigation_cost": 330}, Cutoff(90, 1340)),
        (Limits(0, 90, 100), {"investigation_cost": 2000}, None),
        # From 30 the default saves 2750, which is too near 2790 until its eight investigations cost something.
        (Limits(30, 30, 100), {}, Cutoff(30, 2750)),
        (Limits(30, 30, 100), {"investigation_cost": 300}, Cutoff(65, 1590)),
        (Limits(30, 70, 100), {"min_target": 700}, Cutoff(85, 2000)),
        # Only a cut-off of 85 meets that target, and it is beyond the limit.
        (Limits(30, 70, 80), {"min_target": 700}, None),
        # All are in one month, and the first in it is the strongest.
        (Limits(0, 90, 100), {"monthly_investigations": 1}, Cutoff(90, 1000)),
    ],
)
def test_the_cutoff(limits, changes, expected):
    windows = Windows(np.arange(9), np.arange(9), np.full(9, 5), np.arange(100, 10, -10))
    outcomes = outcomes_of([1, 1, 0, 1, 0, 0, 0, 0, 1], [1000, 1000, -10, 800, -10, -10, -10, -10, 5000])
    assert choose_cutoff(windows, outcomes, limits, replace(FREE, **changes)) == expected


@pytest.mark.parametrize("by_default", [0, 20])
@pytest.mark.parametrize(("losing", "more", "is_lowered"), [(5, 5, True), (5, 6, False), (2, 3, True), (2, 4, False)])
def test_a_lower_cutoff_may_alert_one_more_in_vain_for_each_with_a_loss_or_three(by_default, losing, more, is_lowered):
    """The default finds one loss, and alerts `by_default` partners in vain. The others lie below `more` honest ones."""
    has_loss = np.array([1] + [0] * (by_default + more) + [1] * (losing - 1))
    places = np.arange(len(has_loss))
    windows = Windows(places, places, np.full(len(places), 5), 1000 - 10 * places)
    outcomes = outcomes_of(has_loss, np.where(has_loss, 1000, -1))
    cutoff = choose_cutoff(windows, outcomes, Limits(0, 1000 - 10 * by_default, 1000), FREE)
    assert cutoff.net_saving == (1000 * losing - more if is_lowered else 1000) - by_default


def test_a_shuffle_gives_each_window_another_partners_outcome_of_that_day():
    rng = np.random.default_rng(1)
    partner, week = np.nonzero(rng.random((40, 20)) < 0.7)
    taken = donors(Windows(partner, week, partner + 3, np.full(len(week), USUAL)), rng)
    assert sorted(taken) == list(range(len(partner)))
    assert (week[taken] == week).all()
    assert (partner[taken] != partner).all()
    assert np.mean(partner[taken] // 10 == partner // 10) > 0.8


def lender(fraud_score, honest_score=USUAL, honest=0):
    """Forty partners for a year. Five run up a loss for a month, and `honest` more look odd for a month."""
    partner, week = np.divmod(np.arange(40 * 52), 52)
    is_in_month = week // 4 == partner % 13
    is_fraud, is_odd = is_in_month & (partner % 8 == 0), is_in_month & (partner % 8 == 1) & (partner < 8 * honest)
    score = np.select([is_fraud, is_odd], [fraud_score, honest_score], USUAL)
    return Windows(partner, 7 * week, np.full(len(week), 10), score), outcomes_of(
        is_fraud, np.where(is_fraud, 1000, -50)
    )


NO_BETTER, NO_SAVING = "not refined, as refining it saves little more in test", "not refined, as no cut-off saves money"
RAISED = "at a higher cut-off, as its many alerts lost money"


@pytest.mark.parametrize(
    ("train", "test", "status", "cutoff"),
    [
        # Halfway between the lowest limit and the frauds.
        (lender(FAINT), lender(FAINT), "refined by outcomes", 560),
        (lender(FAINT), lender(CLEAR), NO_BETTER, 588),
        (lender(FAINT), lender(USUAL, FAINT, 2), NO_BETTER, 588),
        (lender(USUAL), lender(CLEAR), NO_SAVING, 588),
        (lender(USUAL, CLEAR, 1), lender(USUAL, CLEAR, 1), NO_SAVING, 588),
        # Just above the honest partners that it alerted, and never above 90%.
        (lender(USUAL, CLEAR, 5), lender(USUAL, CLEAR, 5), RAISED, 651),
        (lender(CLEAR), lender(USUAL, ODD, 5), RAISED, 611),
        (lender(USUAL, BLATANT, 5), lender(USUAL, BLATANT, 5), RAISED, 663),
    ],
)
def test_outcomes_refine_only_what_does_better_later_and_raise_a_cutoff_that_does_harm(train, test, status, cutoff):
    tuned = tune_scorecard(train, test, LIMITS, FREE)
    assert tuned.status.startswith(f"active: {status}")
    assert tuned.cutoff == cutoff


def test_a_small_gain_in_test_is_enough_for_a_lower_cutoff_and_not_for_a_higher():
    windows, outcomes = lender(CLEAR)
    is_fainter = (windows.partner == 8) & (outcomes.label == 1)
    fainter = replace(windows, score=np.where(is_fainter, FAINT, windows.score))
    small = replace(outcomes, potential_loss=np.where(is_fainter, 100, outcomes.potential_loss))
    assert tune_scorecard(lender(FAINT), (fainter, small), LIMITS, FREE).cutoff < LIMITS.default

    # In `test` the default saves 5000 - 50, and a cut-off above the one honest partner 5000.
    noisy = lender(CLEAR, ODD, 1)
    assert tune_scorecard(noisy, noisy, LIMITS, FREE).cutoff == LIMITS.default


def test_only_a_real_link_passes_the_placebo():
    def passes(seed, is_detectable):
        sample = random_lender(seed, is_detectable)
        placebo = tune_scorecard(sample, sample, LIMITS, FREE).placebo
        return bool(placebo) and placebo.placebo_p_value <= 0.05

    assert passes(1, is_detectable=True)
    assert sum(passes(seed, is_detectable=False) for seed in range(12)) <= 2


def test_the_interval_of_equal_savings_is_poissons():
    figures = saving_figures([10.0] * 100)
    assert figures["net_saving"] == 1000
    assert (figures["net_saving_low"], figures["net_saving_high"]) == pytest.approx((810, 1200), abs=15)


def test_the_references_deviances_are_scipys():
    """The SQL equals the reference. A deviance is twice the log-likelihood that the best fit gains."""
    rng = np.random.default_rng(1)
    for _ in range(200):
        n, m, u, k = rng.integers(1, 300), rng.uniform(0.002, 0.998), *rng.uniform(1, 300, 2)
        x = rng.integers(n + 1)
        gain = binom.logpmf(x, n, max(x / n, m)) - binom.logpmf(x, n, m)
        assert evidence.surprise(x, n, m) == pytest.approx(gain, abs=1e-8)
        gain = nbinom.logpmf(n, k, k / (k + max(n, u))) - nbinom.logpmf(n, k, k / (k + u))
        assert evidence.volume_deviance(n, u, k) == pytest.approx(2 * gain, abs=1e-8)
