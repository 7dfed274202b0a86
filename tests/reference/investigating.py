"""Further levels, suspicion, links and look-alikes as docs/evidence.md and docs/investigating.md tell them.

`fit` is the Evidence of the partners. A row's `entities` are its ids at all levels, with its partner's first.
"""

from collections import Counter, defaultdict
from datetime import timedelta
from itertools import permutations
from math import exp, log, sqrt

import numpy as np

from reference.b_test import metrics
from reference.evidence import GROUPS, Evidence, clip


def within(rows, today, youngest, oldest):
    return [row for row in rows if youngest <= (today - row["applied_on"]).days <= oldest]


def of_entity(rows, entity, first_day, last_day):
    return [row for row in rows if entity in row["entities"] and first_day <= row["applied_on"] <= last_day]


def engines_of_levels(fit, fields, levels):
    """One engine a level, with the partners' spreads, and with the clienteles of all those levels."""
    engines = [
        Evidence(
            [row | {"partner_id": f"{name}:{row[column] or ''}"} for row in fit.rows], fit.train, fields, fit.flags
        )
        for name, column in levels.items()
    ]
    own_clienteles = [engine.clienteles for engine in engines]
    for engine in engines:
        vars(engine).update({name: vars(fit)[name] for name in ("spreads", "volume_spread", "likenesses", "weights")})
        engine.clienteles = lambda block: {name: mix for own in own_clienteles for name, mix in own(block).items()}
    return engines


def evidence_across(fit, entity, today):
    """The evidence of its habits at several partners, and whether its applicants are those partners' usual ones."""
    pasts = defaultdict(list)
    for row in within(fit.rows, today, 28, 279):
        pasts[row["partner_id"]].append(row)
    recent = [row for row in within(fit.rows, today, 0, 20) if len(pasts[row["partner_id"]]) >= 10]
    own = [row for row in recent if entity in row["entities"]]
    others = [row for row in recent if entity not in row["entities"] and row["region"] in {r["region"] for r in own}]
    shops, total, whole = {row["partner_id"] for row in own}, 0, 0
    for name in fit.bins if shops else []:
        usual = {shop: (fit.histogram(past, name) + 0.5) / (len(past) + 1) for shop, past in pasts.items() if past}

        def excess(rows, name=name, usual=usual):
            return sum((fit.histogram([row], name) - usual[row["partner_id"]] for row in rows), np.zeros(GROUPS))

        trend, gaps, variances = np.maximum(excess(others), 0) / (len(others) + 20), {}, {}
        for shop in shops:
            rows = [row for row in own if row["partner_id"] == shop]
            wobble = 1 + len(rows) * (fit.spreads[name].within + 1 / (len(pasts[shop]) + 1))
            gaps[shop] = excess(rows) - len(rows) * trend
            variances[shop] = len(rows) * usual[shop] * (1 - usual[shop]) * wobble
        scores = [
            sum((gaps[shop] for shop in rest), np.zeros(GROUPS)) / np.sqrt(sum(variances[shop] for shop in rest) + 0.5)
            for rest in (shops - {left_out} for left_out in shops)
        ]
        total += fit.weights[name] * max(np.min(scores, axis=0).max() - 1, 0) ** 2 / 2
        overall = sum(gaps.values()) / np.sqrt(sum(variances.values()) + 0.5)
        whole += fit.weights[name] * max(overall.max() - 1, 0) ** 2 / 2
    now, then = (within(fit.rows, today, *ages) for ages in [(0, 20), (28, 279)])
    own_now, own_then = (sum(entity in row["entities"] for row in rows) for rows in (now, then))
    growth = (own_now + 2) / (own_then * len(now) / len(then) + 2)
    is_ordinary = bool(own) and len(own) >= 0.8 * own_now and whole < 1.5
    return 2 * log(total + 0.2) + clip(4 * log(growth) - 1, -1, 1), is_ordinary


def memberships(fit, row, name):
    if name in fit.bins:
        return fit.histogram([row], name)
    return np.pad([float(bool(known_on(row))) for known_on in fit.flags[name]], (0, GROUPS - len(fit.flags[name])))


def z_against_past(fit, name, hits, size, segment, past):
    """Each group's z-score, and the share that it is held against."""
    prior = 1 / fit.spreads[name].between - 1
    past_hits = sum((memberships(fit, row, name) for row in past), np.zeros(GROUPS))
    own = np.clip((past_hits + prior * segment) / (len(past) + prior), 0.002, 0.998)
    wobble = 1 + size * (1 / (len(past) + prior) + fit.spreads[name].within)
    return (hits - size * own) / np.sqrt((size * own * (1 - own) + 0.25) * wobble), own


def year_before(fit, entity, first_day):
    return [row for row in within(fit.rows, first_day, 1, 252) if entity in row["entities"]]


def suspicions(fit, entity, rows, last_step):
    past = year_before(fit, entity, min(row["applied_on"] for row in rows))
    (all_size, all_hits), prior, evidence = fit.everyone(last_step, 8), 0.1, Counter()
    for name in fit.names:
        segment = fit.segment(name, Counter(row["region"] for row in rows), all_hits[name], all_size)
        hits = sum(memberships(fit, row, name) for row in rows)
        z, own = z_against_past(fit, name, hits, len(rows), segment, past)
        excess = (hits / len(rows) - own) * (1 - 1 / np.maximum(z**2, 1))
        prior = max([prior, *(excess / (1 - own))[z >= 2]])
        signs = fit.weights[name] * np.log(np.maximum(1 + 2 * excess / own, 0.15))
        for row in rows:
            evidence[row["application_id"]] += max(signs[memberships(fit, row, name) > 0], default=0)
    odds = min(prior, 0.8) / (1 - min(prior, 0.8))
    return {key: 1 / (1 + exp(-clip(log(odds) + own, -12, 12))) for key, own in evidence.items()}


def segment_shares(fit, rows, name):
    trained = [row for row in fit.rows if fit.train[0] <= row["applied_on"] <= fit.train[1]]
    regions = {
        region: [row for row in trained if row["region"] == region] for region in {row["region"] for row in rows}
    }
    shares = {region: fit.histogram(own, name) / len(own) for region, own in regions.items()}
    return np.mean([shares[row["region"]] for row in rows], axis=0)


def signature(fit, rows):
    return {name: metrics(fit.histogram(rows, name) / len(rows), segment_shares(fit, rows, name)) for name in fit.bins}


def habits(fit, entity, first_day, rows):
    """For each B-test, the share of a fraud's applicants that crowd into each group."""
    past, crowds = year_before(fit, entity, first_day), {}
    for name in fit.bins:
        hits = fit.histogram(rows, name)
        z, own = z_against_past(fit, name, hits, len(rows), segment_shares(fit, rows, name), past)
        crowds[name] = np.where(z >= 2, (hits / len(rows) - own) / (1 - own), 0)
    return crowds


def likeness(fit, crowds, entity, today, last_step):
    """0 unless the entity clearly overfills one of those groups."""
    rows = of_entity(fit.rows, entity, today - timedelta(27), today)
    past, (all_size, all_hits) = year_before(fit, entity, today - timedelta(27)), fit.everyone(last_step, 8)
    seen, foreseen, shares_a_habit = [], [], False
    for name, crowd in crowds.items() if rows else []:
        segment = fit.segment(name, Counter(row["region"] for row in rows), all_hits[name], all_size)
        shares, spread = fit.histogram(rows, name) / len(rows), fit.spreads[name]
        z, own = z_against_past(fit, name, shares * len(rows), len(rows), segment, past)
        size = 1 / (1 / len(rows) + 1 / (len(past) + 1 / spread.between - 1) + spread.within)
        scale = np.sqrt(size / ((shares + 2 * own) / 3 + 0.02))
        seen.extend(scale * (shares - own))
        foreseen.extend(scale * (own * (1 - crowd.sum()) + crowd - own))
        shares_a_habit |= any((z >= 3) & ((shares - own) * len(rows) >= 5) & (crowd > 0))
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
