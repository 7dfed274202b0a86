"""What profiles promise about chance, on a thousand honest partners of five sizes and two that changed.

On top of that, every partner's `form` has changed, as if all had been given a new one.
"""

from collections import defaultdict
from datetime import date, timedelta
from math import exp, log, sqrt
from random import Random

import pytest
from scipy.spatial.distance import euclidean
from scipy.stats import chi2

from projects import Project
from reference.profiles import Binned, Comparison, change_confidence, compare

TODAY = date(2024, 6, 30)
CURRENT_DAYS, HISTORY_DAYS, HISTORY_APPLICATIONS = 84, 365, 150
USUAL, OTHER = [30, 25, 20, 15, 7, 3], [3, 7, 15, 20, 25, 30]
SIZES = [1, 3, 10, 40, 200]
HONEST = {size: [f"honest {size} {number}" for number in range(200)] for size in SIZES}


def applications(rng, partner_id, size, goods_now=USUAL):
    periods = [(size, range(CURRENT_DAYS), goods_now, OTHER)]
    periods += [(HISTORY_APPLICATIONS, range(CURRENT_DAYS, CURRENT_DAYS + HISTORY_DAYS), USUAL, USUAL)]
    for count, ages, goods_mix, form_mix in periods:
        goods, forms = (rng.choices("abcdef", mix, k=count) for mix in (goods_mix, form_mix))
        for age, item, form in zip(rng.choices(ages, k=count), goods, forms, strict=True):
            yield {"partner_id": partner_id, "applied_on": TODAY - timedelta(age), "goods": item, "form": form}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    rng = Random(1)
    rows = [row for size, names in HONEST.items() for name in names for row in applications(rng, name, size)]
    rows += [*applications(rng, "small, changed", 4, OTHER), *applications(rng, "large, changed", 100, OTHER)]
    project = Project(tmp_path_factory.mktemp("chance"))
    project.configure(
        btests_applications=project.load("applications", rows),
        btests_predictors={name: {"type": "categorical", "column": name} for name in ("goods", "form")},
        btests_grid={"period_days": [7], "bin_count": [6]},
    )
    project.dbt("run", "--select", "+btests__profiles")
    return project


@pytest.fixture(scope="module")
def confidences(project):
    return {row["partner_id"]: row["fraud_confidence"] for row in project.rows("btests__profiles")}


@pytest.fixture(scope="module")
def distances(project):
    return {(row["partner_id"], row["predictor"]): row for row in project.rows("btests__profile_distances")}


def posterior(log_bayes_factor):
    """From the prior of 2%."""
    return 1 / (1 + 49 * exp(-log_bayes_factor))


@pytest.mark.parametrize("size", SIZES)
def test_luck_accuses_nobody_at_any_size(confidences, distances, size):
    assert max(confidences[name] for name in HONEST[size]) < 0.5
    unchanged = [distances[name, "goods"] for name in HONEST[size]]
    assert max(posterior(row["log_bayes_factor"]) for row in unchanged) < 0.5
    if size <= 3:
        assert min(row["distance"] for row in unchanged) > 0.25


def test_the_same_change_says_more_of_a_larger_partner(confidences):
    assert confidences["small, changed"] < 0.2
    assert confidences["large, changed"] > 0.99


def test_a_change_at_every_partner_accuses_nobody(confidences, distances):
    largest = HONEST[200]
    assert min(distances[name, "form"]["distance"] for name in largest) > 0.3
    assert max(posterior(distances[name, "form"]["log_bayes_factor"]) for name in largest) < 0.5
    assert max(confidences[name] for name in largest) < 0.5


def test_among_partners_of_one_size_the_reference_all_but_ignores_a_common_change():
    rng = Random(100)
    rows = [row for number in range(30) for row in applications(rng, f"P{number}", 100)]
    partners = compare([Binned(row["partner_id"], row["applied_on"], {"form": row["form"]}) for row in rows], TODAY)
    assert max(map(change_confidence, partners.values())) < 0.1


def test_distances_and_bayes_factors_agree_with_scipy(project, distances):
    roots = defaultdict(list)
    for row in project.rows("btests__profile_histograms"):
        roots[row["partner_id"], row["predictor"]].append((sqrt(row["current_share"]), sqrt(row["history_share"])))
    sizes = {row["partner_id"]: row["effective_applications"] for row in project.rows("btests__profiles")}
    for name in [*(names[0] for names in HONEST.values()), "small, changed", "large, changed"]:
        row, pairs = distances[name, "goods"], roots[name, "goods"]
        assert row["distance"] == pytest.approx(euclidean(*zip(*pairs, strict=True)) / sqrt(2), abs=1e-6)
        variances = (1 + sizes[name] * 0.305, 1 + sizes[name] * 0.005)
        fraud, honest = (chi2(len(pairs) - 1, scale=scale).logpdf(row["chi_square"]) for scale in variances)
        assert row["log_bayes_factor"] == pytest.approx(fraud - honest, abs=1e-5)


def test_the_reference_agrees_with_scipy():
    comparison = Comparison({1: 0.5, 2: 0.5}, {1: 0.125, 2: 0.125, 3: 0.75}, size=40)
    roots = [[sqrt(share) for share in side] for side in zip(*comparison.pairs.values(), strict=True)]
    assert comparison.distance == pytest.approx(euclidean(*roots) / sqrt(2)) == sqrt(0.5)
    fraud, honest = (chi2(2, scale=scale).pdf(comparison.chi_square) for scale in (13.2, 1.2))
    assert comparison.log_bayes_factor == pytest.approx(log(fraud / honest))
