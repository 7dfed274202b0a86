"""The search takes the rules that trying every rule at every step takes, on random windows rich in ties."""

from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest

import lenders
from btests.messages.errors import InputError
from btests.tuning.grid import Grid
from btests.tuning.search.ceilings import Ceilings
from btests.tuning.search.outcomes import Ledger, outcomes
from btests.tuning.search.reading import check_memory
from btests.tuning.search.sample import Cells, Sample, Windows
from btests.tuning.search.selection import searched_selection
from btests.tuning.search.stepwise import stepwise_rules
from btests.tuning.targets import Target
from reference import rounded
from reference.observations import observe
from reference.portfolio import Portfolio
from reference.settings import with_defaults

MILLION = 10**6
# In millionths. Few values make equal averages; those near half a cent, averages that tie only when rounded.
LOSSES = {
    "few": [-2 * MILLION, -MILLION, 0, 0, MILLION, 3 * MILLION],
    "half cents": [-15_000, -5_000, -4_999, 0, 4_999, 5_000, 5_001, 10_000, 14_999, 15_000],
    "spread": range(-900 * MILLION, 700 * MILLION, 1_234_567),
    "beyond 64 bits": [sign * 10**19 + cents * 5_000 for sign in (-2, -1, 1) for cents in range(4)],
}
CASES = [
    *[("potential_loss", losses) for losses in LOSSES],
    ("default_rate", "few"),
    ("blocked_share", "few"),
]


def random_grid(rng):
    variants = rng.choice([(1,), (3,), (2, 2)])
    shape = (*variants, *(rng.randint(1, most) for most in (3, 3, 4, 4)))
    return Grid("x", rng.choice([0, 17]), shape, frozenset({0} if len(variants) == 2 else ()))


def random_windows(rng, grid, target, losses):
    """Each has a cell for most variants, and terms for the loss periods that make it an observation."""
    *variants, periods, loss_periods, supports, thresholds = grid.shape
    windows = []
    for _ in range(rng.choice([0, 3, 25, 50, 50])):
        contracts = rng.randrange(4)
        defaults, terms = rng.randint(0, contracts), {}
        for step in range(rng.choice([0, 0, 0, 1]), rng.choice([loss_periods, loss_periods, 1])):
            loss = rng.choice(LOSSES[losses])
            terms[step] = {
                "potential_loss": (1, loss, loss, 1),
                "default_rate": (1, loss, defaults * MILLION, contracts),
                "blocked_share": (1, loss, rng.choice([0, 0, MILLION]), 1),
            }[target]
        cells = {
            variant: (rng.randrange(supports), rng.randrange(thresholds))
            for variant in product(*map(range, variants))
            if rng.random() < 0.8
        }
        windows.append({"partner": rng.randrange(30), "period": rng.randrange(periods), "terms": terms, "cells": cells})
    return windows


def as_sample(grid, windows, losses):
    *variants, periods, loss_periods, _, _ = grid.shape
    terms = np.array(
        [[window["terms"].get(step, (0, 0, 0, 0)) for step in range(loss_periods)] for window in windows],
        object if losses == "beyond 64 bits" else np.int64,
    ).reshape(-1, loss_periods, 4)
    partners, period_steps = (np.array([each[name] for each in windows], int) for name in ("partner", "period"))
    fields = terms[..., 0].astype(bool), terms[..., 1], terms[..., 2], terms[..., 3].astype(int)
    cells = [
        (row, threshold, support, np.ravel_multi_index((*variant, window["period"]), (*variants, periods)))
        for row, window in enumerate(windows)
        for variant, (support, threshold) in window["cells"].items()
    ]
    held = Windows(partners, period_steps, np.ones(len(windows), int), *fields)
    return Sample(grid, held, Cells(*np.array(cells, int).reshape(-1, 4).T))


def all_hits(grid, windows):
    """For each rule, as its steps, the partner and the terms of each hit."""
    hits = {}
    for rule in product(*map(range, grid.shape)):
        *variant, period, loss_period, support, threshold = rule
        hits[rule] = [
            (window["partner"], window["terms"][loss_period])
            for window in windows
            if window["period"] == period
            and loss_period in window["terms"]
            and (cell := window["cells"].get(tuple(variant)))
            and cell[0] >= support
            and cell[1] >= threshold
        ]
    return hits


def totals(hits):
    return tuple(sum(terms[field] for _, terms in hits) for field in range(4))


def without_partners_of(rule, hits):
    gone = {partner for partner, _ in hits[rule]}
    return {other: [hit for hit in own if hit[0] not in gone] for other, own in hits.items()}


def value_of(hits, target):
    _, _, target_sum, weight = totals(hits)
    return rounded(Fraction(target_sum, weight * MILLION), target.decimals) if weight else None


def passes(value, target):
    floor = Fraction(str(target.floor))
    return value is not None and (value > floor or (target.floor_passes and value == floor))


def best_rule(all_hits, target):
    ranks = {}
    for rule, hits in all_hits.items():
        *variant, period, loss_period, support, threshold = rule
        if passes(value := value_of(hits, target), target):
            ranks[rule] = (-value, -len(hits), period, support, variant, -threshold, loss_period)
    return min(ranks, key=ranks.get, default=None)


def brute_force(grid, train, test, target, chosen=None):
    deployed = train, test = all_hits(grid, train), all_hits(grid, test)
    numbers = {rule: grid.first_rule + number for number, rule in enumerate(train)}
    chosen = None if chosen is None else iter(chosen)
    while rule := next(chosen, None) if chosen else best_rule(train, target):
        nearby = [
            hit
            for other, hits in train.items()
            if other != rule
            and all(abs(other[axis] - step) <= (axis not in grid.unordered_axes) for axis, step in enumerate(rule))
            for hit in hits
        ]
        yield (
            numbers[rule],
            *map(totals, (train[rule], nearby, test[rule], deployed[0][rule], deployed[1][rule])),
        )
        train, test = without_partners_of(rule, train), without_partners_of(rule, test)


def brute_force_stepwise(hits, target, events):
    def beyond(rules, rule):
        gone = {partner for other in rules for partner, _ in hits[other]}
        return [hit for hit in hits[rule] if hit[0] not in gone]

    rules, earlier = [], []
    while set(rules) not in earlier and (best := best_rule({rule: beyond(rules, rule) for rule in hits}, target)):
        earlier.append(set(rules))
        rules.append(best)
        while failing := [
            (value is not None, value or 0, -place, rule)
            for place, rule in enumerate(rules)
            if not passes(value := value_of(beyond(set(rules) - {rule}, rule), target), target)
        ]:
            rules.remove(dropped := min(failing)[-1])
            events["partners returned" if beyond(rules, dropped) else "dropped"] += 1
    events["went round"] += set(rules) in earlier
    return rules


def figures(selected):
    return [
        (each.rule, each.train, each.neighbourhood, each.test, each.deployed_train, each.deployed_test)
        for each in selected
    ]


def random_case(seed, target_name, losses):
    rng = Random(seed)
    grid = random_grid(rng)
    floor = rng.choice([0, 0, 0.01, -1.5, -1e15] if target_name == "potential_loss" else [0, 0.25, 0.333333])
    train, test = (random_windows(rng, grid, target_name, losses) for _ in range(2))
    return grid, train, test, Target(target_name, floor, floor_passes=seed % 3 == 0)


@pytest.mark.parametrize(("target_name", "losses"), CASES)
def test_the_search_selects_what_brute_force_selects(target_name, losses):
    steps = 0
    for seed in range(40):
        grid, train, test, target = random_case(seed, target_name, losses)
        selected = searched_selection(as_sample(grid, train, losses), as_sample(grid, test, losses), target)
        found = figures(selected)
        assert found == list(brute_force(grid, train, test, target)), seed
        steps += len(found)
    assert steps > 60


def test_stepwise_selection_keeps_what_brute_force_keeps():
    events = Counter()
    for seed, (target_name, losses) in product(range(30), CASES):
        grid, train, test, target = random_case(seed, target_name, losses)
        samples = as_sample(grid, train, losses), as_sample(grid, test, losses)
        found = figures(searched_selection(*samples, target, stepwise_rules(samples[0], target)))
        chosen = brute_force_stepwise(all_hits(grid, train), target, events)
        assert found == list(brute_force(grid, train, test, target, chosen)), (seed, target_name, losses)
    assert events["dropped"] and events["partners returned"], events


def stepwise_on_paper(*losses_by_rule):
    """Each rule is a variant of its own, with one window for each partner that it hits."""
    grid = Grid("x", 0, (len(losses_by_rule), 1, 1, 1, 1))
    windows = [
        {"partner": partner, "period": 0, "terms": {0: (1, *[loss * MILLION] * 2, 1)}, "cells": {(rule,): (0, 0)}}
        for rule, losses in enumerate(losses_by_rule)
        for partner, loss in losses.items()
    ]
    return stepwise_rules(as_sample(grid, windows, "few"), Target("potential_loss", 0))


def test_stepwise_drops_a_trigger_whose_fraudster_a_later_one_catches_and_frees_its_honest_partner():
    # Forward selection takes rules 0 and 1, and then has no partner left for rule 2.
    assert stepwise_on_paper({1: 100, 2: -10}, {1: 20, 3: 20}, {2: 5}) == [1, 2]


def test_stepwise_stops_when_it_comes_back_to_the_same_triggers():
    # Each rule makes the one before it needless, and frees the partner on which the next one gains.
    assert stepwise_on_paper({1: 9, 2: -1}, {3: 5, 1: -1}, {2: 5, 3: -1}) == [0]


@pytest.mark.parametrize(("target_name", "losses"), CASES)
def test_no_target_passes_its_ceiling_whichever_partners_are_removed(target_name, losses):
    """Removals pile up here with no summing in between, which selection seldom lets them do."""
    checked = 0
    for seed in range(100, 120):
        grid, windows, _, target = random_case(seed, target_name, losses)
        sample, hits, rng = as_sample(grid, windows, losses), all_hits(grid, windows), Random(seed)
        ceilings = Ceilings(sample, target)
        ceilings.best_rule()
        candidates, loss_periods = np.indices((len(ceilings.ceilings), grid.shape[-3])).reshape(2, -1)
        candidate_of = dict(zip(ceilings.candidates.rules(candidates, loss_periods), candidates, strict=True))
        while hitting := [(number, rule) for number, rule in enumerate(hits, grid.first_rule) if hits[rule]]:
            for number, rule in hitting:
                _, _, target_sum, weight = totals(hits[rule])
                if weight and number in candidate_of:
                    assert Fraction(target_sum, weight) <= float(ceilings.ceilings[candidate_of[number]])
                    checked += 1
            number, rule = rng.choice(hitting)
            ceilings.allow_for(sample.remove_partners(number))
            hits = without_partners_of(rule, hits)
    assert checked > 1000


def ledger_of(portfolio, numbers, first_day):
    rows = []
    for partner_id, applications in portfolio.by_partner.items():
        loans = [each for each in applications if each.is_contract and each.defaulted is not None]
        entries = [(loan.applied_on, loan.loss, 1, loan.defaulted, 0) for loan in loans]
        entries += [(day, 0, 0, 0, 1) for day in portfolio.blocked_days[partner_id]]
        running, by_day = [0] * 4, {}
        for day, *terms in sorted(entries):
            by_day[day] = running = [total + term for total, term in zip(running, terms, strict=True)]
        rows += [(numbers[partner_id], (day - first_day).days, *own) for day, own in by_day.items()]
    Random(0).shuffle(rows)
    return Ledger(*map(np.array, zip(*rows, strict=True), (int, int, float, int, int, int)))


@pytest.mark.parametrize("target_name", ["potential_loss", "default_rate", "blocked_share"])
def test_outcomes_are_the_observations_of_the_reference(target_name):
    rows = lenders.random_lender(seed=2, applications=600)
    settings = with_defaults(lenders.settings(btests_train=["2023-02-01", "2023-10-31"]))
    portfolio = Portfolio(rows, settings, lenders.random_investigations(2, rows))
    train, numbers = portfolio.samples["train"], {name: n for n, name in enumerate(portfolio.by_partner, 1)}
    windows = [each for days in (7, 30) for each in portfolio.windows(days) if each.sample == train]
    loss_periods = [30, 31, 90]

    expected = np.zeros((4, len(windows), len(loss_periods)), int)
    for period, (step, days) in product((7, 30), enumerate(loss_periods)):
        for each in observe(portfolio, "train", period, days):
            loss = round(each.potential_loss * MILLION)
            expected[:, windows.index(each.window), step] = {
                "potential_loss": (1, loss, loss, 1),
                "default_rate": (1, loss, each.defaulted_contracts * MILLION, each.known_contracts),
                "blocked_share": (1, loss, each.was_blocked * MILLION, 1),
            }[target_name]

    found = outcomes(
        ledger_of(portfolio, numbers, train.first_day),
        target_name,
        loss_periods,
        (train.last_day - train.first_day).days,
        partners=np.array([numbers[each.partner_id] for each in windows]),
        first_days=np.array([(each.start - train.first_day).days for each in windows]),
        periods=np.array([(each.end - each.start).days + 1 for each in windows]),
    )
    assert expected[2].any() and not expected[0].all()
    np.testing.assert_array_equal(found, expected)


def test_a_search_that_would_not_fit_in_memory_is_refused():
    check_memory("age", observations=2_400_000 * 31, cells=2_400_000 * 8)
    with pytest.raises(InputError, match=r"grid of age would take about .* GB of memory, and the limit is 8"):
        check_memory("age", observations=60_000_000 * 31, cells=60_000_000 * 8)
