"""What the detector's formulas promise, shown on the reference that test_cases.py holds the SQL to."""

from datetime import date
from math import log, sqrt
from random import Random

import pytest
from scipy.spatial.distance import euclidean
from scipy.stats import chi2

from reference.profiles import Binned, Comparison, change_confidence, compare
from reference.values import add_days

TODAY = date(2024, 6, 30)
USUAL, OTHER = [30, 25, 20, 15, 7, 3], [3, 7, 15, 20, 25, 30]


def partner(rng, name, current, mix_now=USUAL, history=150):
    ages = [rng.randrange(84) for _ in range(current)] + [rng.randrange(84, 449) for _ in range(history)]
    return [
        Binned(name, add_days(TODAY, -age), {"x": rng.choices(range(6), mix_now if age < 84 else USUAL)[0]})
        for age in ages
    ]


def portfolio(partners, current, mix_now=USUAL):
    rng = Random(current)
    return [row for number in range(partners) for row in partner(rng, f"P{number}", current, mix_now)]


def test_distance_and_bayes_factor_agree_with_scipy():
    comparison = Comparison({1: 0.5, 2: 0.5}, {1: 0.125, 2: 0.125, 3: 0.75}, size=40)
    roots = [[sqrt(share) for share in side] for side in zip(*comparison.pairs.values(), strict=True)]
    assert comparison.distance == pytest.approx(euclidean(*roots) / sqrt(2)) == sqrt(0.5)
    fraud, honest = (chi2(2, scale=scale).pdf(comparison.chi_square) for scale in (13.2, 1.2))
    assert comparison.log_bayes_factor == pytest.approx(log(fraud / honest))


@pytest.mark.parametrize("current", [1, 3, 10, 40, 200])
def test_luck_accuses_nobody_at_any_size(current):
    partners = compare(portfolio(200, current), TODAY).values()
    assert max(map(change_confidence, partners)) < 0.5
    if current <= 3:
        assert min(comparisons["x"].distance for comparisons in partners) > 0.25


def test_the_same_change_says_more_of_a_larger_partner():
    small, large = (compare(partner(Random(1), "P", size, OTHER), TODAY)["P"] for size in (4, 100))
    assert change_confidence(small) < 0.2
    assert change_confidence(large) > 0.99


def test_a_change_at_every_partner_accuses_nobody():
    partners = compare(portfolio(30, 100, OTHER), TODAY).values()
    assert max(map(change_confidence, partners)) < 0.1
