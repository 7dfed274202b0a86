"""Suspicion, links and look-alikes as docs/investigating.md tells them.

`fit` is the Evidence of all levels. A row's `entities` are its ids at all levels, with its partner's first.
"""

from collections import Counter, defaultdict
from datetime import timedelta
from itertools import permutations
from math import sqrt

import numpy as np

from reference.b_test import metrics
from reference.derived import EARLY_DEFAULTS
from reference.evidence import BLOCK, GROUPS, PAST_BLOCKS, Counts, log_odds, probability


def within(rows, today, youngest, oldest):
    return [row for row in rows if youngest <= (today - row["applied_on"]).days <= oldest]


def of_entity(rows, entity, first_day, last_day):
    return [row for row in rows if entity in row["entities"] and first_day <= row["applied_on"] <= last_day]


def memberships(fit, row, name):
    if name in fit.bins:
        return fit.grouped([row], name)
    return np.bincount([group for group, _ in fit.flagged(row, name)], minlength=GROUPS)


def z_scores(hits, size, own, spreads):
    return (hits - size * own) / np.sqrt((size * own * (1 - own) + 0.25) * (1 + size * spreads))


def suspicions(fit, entity, rows):
    """Its past is all of the 36 weeks before the first of those rows. Early defaults have none."""
    first_week, prior, evidence = fit.week_of(min(row["applied_on"] for row in rows)), 0.1, Counter()
    for name in fit.names:
        now = fit.over(entity, name, range(first_week, fit.last_week + 1))
        past_weeks = range(first_week - PAST_BLOCKS * BLOCK, first_week)
        past = fit.sound(entity, name, [] if name == EARLY_DEFAULTS else past_weeks)
        own, spreads = fit.own_shares(name, now, past)
        hits = sum(memberships(fit, row, name) for row in rows)
        z = z_scores(hits, len(rows), own, spreads)
        excess = (hits / len(rows) - own) * (1 - 1 / np.maximum(z**2, 1))
        prior = max([prior, *(excess / (1 - own))[z >= 2]])
        signs = fit.weights[name] * np.log(np.maximum(1 + 2 * excess / own, 0.15))
        for row in rows:
            evidence[row["application_id"]] += max(signs[memberships(fit, row, name) > 0], default=0)
    return {key: probability(log_odds(min(prior, 0.8)) + own) for key, own in evidence.items()}


def segment_shares(fit, rows, name):
    return np.mean([fit.segment_shares[name, row["region"]] for row in rows], axis=0)


def signature(fit, rows):
    return {name: metrics(fit.histogram(rows, name) / len(rows), segment_shares(fit, rows, name)) for name in fit.bins}


def habits(fit, entity, first_day, rows):
    """For each B-test, the share of a fraud's applicants that crowd into each group."""
    before, crowds = of_entity(fit.rows, entity, first_day - timedelta(252), first_day - timedelta(1)), {}
    for name in fit.bins:
        segment, hits, past_hits = (
            fit.without_blanks(name, each)
            for each in (segment_shares(fit, rows, name), fit.histogram(rows, name), fit.histogram(before, name))
        )
        now = Counts(len(rows), expected=len(rows) * segment)
        past = Counts(len(before), x=past_hits, expected=len(before) * segment)
        own, spreads = fit.own_shares(name, now, past)
        crowds[name] = np.where(z_scores(hits, now.n, own, spreads) >= 2, (hits / now.n - own) / (1 - own), 0)
    return crowds


def likeness(fit, crowds, entity):
    """0 unless the entity clearly overfills one of those groups."""
    seen, foreseen, shares_a_habit = [], [], False
    for name, crowd in crowds.items():
        now, groups = fit.span(entity, name, fit.last_week, BLOCK), len(fit.bins[name].numbers) - 1
        if not now.n:
            return 0
        own, spreads = fit.own_shares(name, now, fit.past(entity, name, fit.last_week))
        shares, z = now.x / now.n, z_scores(now.x, now.n, own, spreads)
        scale = np.sqrt(now.n / (1 + now.n * spreads) / ((shares + 2 * own) / 3 + 0.02))
        seen.extend((scale * (shares - own))[:groups])
        foreseen.extend((scale * (crowd - own * crowd.sum()))[:groups])
        shares_a_habit |= any((z >= 3) & (now.x - now.n * own >= 5) & (crowd > 0))
    return shares_a_habit and np.dot(seen, foreseen) / np.linalg.norm(foreseen) / sqrt(8 + np.dot(seen, seen))


def links(rows, today):
    """From (entity, other, link) to the entity's applications and the values that the two share."""
    found, uses = defaultdict(lambda: np.zeros(2, int)), defaultdict(list)
    for row in within(rows, today, 0, 364):
        uses["phone", row["phone"]].append(row)
        uses["applicant", row["applicant_id"]].append(row)
    for (link, _), own in uses.items():
        is_one_persons = link == "phone" and len({row["applicant_id"] for row in own}) == 1
        for level in range(0 if is_one_persons or len({row["partner_id"] for row in own}) > 10 else 3):
            holders = Counter(row["entities"][level] for row in own if row["entities"][level])
            for one, other in permutations(holders, 2) if len(holders) <= 10 else []:
                found[one, other, link] += [holders[one], 1]
    return {key: tuple(counts) for key, counts in found.items()}
