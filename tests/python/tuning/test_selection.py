"""Selection and stability with no database, on the paper's figures and against a rule-by-rule loop."""

from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest

from btests.tuning.grid import Grid
from btests.tuning.selection import TRAIN, MatrixChangedError, Selected, forward_selection
from btests.tuning.stability import judge
from btests.tuning.targets import MILLIONTHS, Target, Totals
from reference import rounded

LOSS = Target("potential_loss", 0)


def select(grid, observations, target=LOSS, kind=np.int64):
    """Each observation is (partner, cell, loss), in `train`."""
    left = list(observations)

    def cells_of(some):
        cells = np.zeros((2, 4, grid.rules.stop), kind)
        for _, cell, loss in some:
            cells[TRAIN, :, cell] += np.array([1, int(loss * MILLIONTHS), int(loss * MILLIONTHS), 1], kind)
        return cells

    def remove_partners(cells):
        partners = {partner for partner, cell, _ in left if cell in cells}
        removed = [each for each in left if each[0] in partners]
        left[:] = [each for each in left if each[0] not in partners]
        return cells_of(removed)

    return forward_selection([grid], grid.rule_totals(cells_of(left)), target, remove_partners)


EIGHT_RULES = Grid("figure 12", 0, (8, 1, 1, 1, 1))
FRAUD_SHARE = Target("blocked_share", 0.25)


def test_figure_12_correlated_rules_give_one_trigger():
    hits = [hit for rule in range(8) for hit in [("fraudster", rule, 1), (f"honest {rule}", rule, 0)]]
    (trigger,) = select(EIGHT_RULES, hits, FRAUD_SHARE)
    assert FRAUD_SHARE.value(trigger.train) == 0.5


def test_figure_12_uncorrelated_rules_give_all_eight():
    hits = [hit for rule in range(8) for hit in [(f"fraudster {rule}", rule, 1), ("honest", rule, 0)]]
    triggers = select(EIGHT_RULES, hits, FRAUD_SHARE)
    assert [trigger.rule for trigger in triggers] == list(range(8))
    fraudsters, partners = (sum(each.train[field] for each in triggers) for field in (2, 0))
    assert round(fraudsters / MILLIONTHS / partners, 2) == 0.89


@pytest.mark.parametrize(
    ("centre", "periods", "minimums"),
    [
        ((30, 20), [14, 30, 60], [15, 20, 30]),
        ((60, 20), [30, 60], [15, 20, 30]),
        ((60, 50), [30, 60], [30, 50]),
    ],
)
def test_figure_13_neighbourhoods(centre, periods, minimums):
    rules = list(product([7, 14, 30, 60], [10, 15, 20, 30, 50]))
    neighbours = Grid("figure 13", 0, (1, 4, 1, 5, 1)).neighbours(rules.index(centre))
    assert {rules[rule] for rule in neighbours} == set(product(periods, minimums)) - {centre}


def test_a_rule_has_at_most_242_neighbours_and_none_across_an_unordered_axis():
    assert len(Grid("", 0, (3,) * 5).neighbours(121)) == 3**5 - 1
    assert len(Grid("", 0, (3,) * 5, frozenset({0})).neighbours(121)) == 3**4 - 1


def rule_by_rule(shape, observations):
    points, picks = list(product(*map(range, shape))), []
    while True:
        ranked = []
        for rule, (bins, period, loss_period, support, threshold) in enumerate(points):
            hits = [
                (partner, loss)
                for partner, cell, loss in observations
                if points[cell][:3] == (bins, period, loss_period)
                and points[cell][3] >= support
                and points[cell][4] >= threshold
            ]
            if hits and (average := rounded(sum(loss for _, loss in hits) / len(hits), 2)) > 0:
                ranked.append((-average, -len(hits), period, support, bins, -threshold, loss_period, rule, hits))
        if not ranked:
            return picks
        *_, rule, hits = min(ranked)
        picks.append((rule, len(hits)))
        observations = [each for each in observations if each[0] not in dict(hits)]


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize(("unit", "kind"), [(Fraction(1, 200), np.int64), (Fraction(10**15), object)])
def test_selection_equals_a_rule_by_rule_loop(seed, unit, kind):
    rng = Random(seed)
    grid = Grid("random", 0, tuple(rng.randint(1, 3) for _ in range(5)))
    observations = [(rng.randrange(15), rng.randrange(grid.rules.stop), rng.randint(-2, 3) * unit) for _ in range(50)]
    triggers = select(grid, observations, kind=kind)
    assert [(each.rule, each.train.hits) for each in triggers] == rule_by_rule(grid.shape, observations)


def test_selection_stops_if_the_cells_are_not_those_of_the_matrix():
    matrix = np.ones((2, 4, 8), np.int64)
    matrix[:, 1:3] = MILLIONTHS
    with pytest.raises(MatrixChangedError):
        forward_selection([EIGHT_RULES], matrix, LOSS, lambda cells: matrix * 0)


def totals(hits, loss):
    return Totals(hits, round(loss * MILLIONTHS), round(loss * MILLIONTHS), hits)


@pytest.mark.parametrize(
    ("changes", "is_stable", "status"),
    [
        ({}, True, "active"),
        ({"test": totals(0, 0), "deployed_test": totals(0, 0)}, True, "active: untested out of time"),
        ({"neighbourhood": totals(900, 0.005)}, True, "active"),
        ({"neighbourhood": totals(1, 0.004)}, False, "unstable: fails in its neighbourhood"),
        ({"test": totals(3, 0.01)}, False, "unstable: fails out of time"),
        ({"deployed_train": totals(448, -5)}, True, "inactive: fails on all partners in train"),
        ({"deployed_test": totals(9, 0)}, True, "inactive: fails on all partners in test"),
    ],
)
def test_stability(changes, is_stable, status):
    figures = dict.fromkeys(["train", "neighbourhood", "test", "deployed_train", "deployed_test"], totals(2, 100))
    verdict = judge(Selected("age", 0, 1, **figures | changes), LOSS)
    assert (verdict.is_stable, verdict.is_active, verdict.status) == (
        is_stable,
        status.startswith("active"),
        status,
    )
