"""The engine of evidence, one partner and span at a time, as docs/evidence.md defines it by default.

It knows no suspension, so no field of its lender may jump. Every `region` must be large enough to be a segment.
"""

from collections import Counter, defaultdict
from datetime import timedelta
from functools import cache
from math import exp, floor, log, log1p, sqrt
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear
from scipy.special import rel_entr

from reference.bins import CategoryBins, NumericBins

STEP, BLOCK, SPANS, GROUPS, FLOOR = 7, 4, (2, 4, 8), 7, -2000


def surprise(hits, trials, share):
    if hits <= trials * share:
        return 0
    return rel_entr(hits, trials * share) + rel_entr(trials - hits, trials * (1 - share))


def log_gamma(z):
    return (z - 0.5) * log(z) - z + log1p(1 / (6 * z)) / 2


def beta_binomial(hits, trials, share, size):
    a, b = share * size, (1 - share) * size
    posterior = log_gamma(hits + a) + log_gamma(trials - hits + b) - log_gamma(trials + size)
    return posterior - (log_gamma(a) + log_gamma(b) - log_gamma(size))


def negative_binomial(count, mean, size):
    return (
        log_gamma(count + size) - log_gamma(size) + size * log(size / (size + mean)) + count * log(mean / (size + mean))
    )


def rounded(value, places=3):
    return floor(10**places * value + 0.5)


def clip(value, low, high):
    return min(max(value, low), high)


class Spread(NamedTuple):
    between: float
    within: float


class Past(NamedTuple):
    applications: float
    volume: float
    others: float
    blocks: int
    hits: dict
    expected: dict


class Weighed(NamedTuple):
    evidence: int
    applications: int
    parts: dict
    crowding: float
    fields: dict
    past: Past


class Evidence:
    """`fields` maps a column to "numeric" or "categorical". `flags` maps a name to its variants, which give
    the day on which a row's flag is known, or None."""

    def __init__(self, rows, train, fields, flags):
        self.rows, self.train, self.flags, self.names = rows, train, flags, sorted([*fields, *flags])
        trained = [row for row in rows if train[0] <= row["applied_on"] <= train[1]]
        self.bins = {
            name: (NumericBins if kind == "numeric" else CategoryBins)(
                [row[name] for row in trained if row[name] is not None], 6
            )
            for name, kind in fields.items()
        }
        self.usual, self.lifts = dict.fromkeys(flags, np.zeros(GROUPS)), defaultdict(lambda: np.ones(GROUPS))
        for name in fields:
            self.usual[name] = self.histogram(trained, name) / len(trained)
            for region in {row["region"] for row in rows}:
                own = [row for row in trained if row["region"] == region]
                self.lifts[name, region] = (self.histogram(own, name) + 2) / (len(own) * self.usual[name] + 2)
        self.spreads, self.volume_spread, self.likenesses = self.fitted(self.blocks_of(trained))
        self.weights = {name: rounded(1000 / sum(own.values())) / 1e3 for name, own in self.likenesses.items()}
        self.blocks, self.steps = self.blocks_of(rows), self.counted(rows, STEP)
        self.is_kept, self.spans_at, self.everyone = map(cache, (self.is_kept, self.spans_at, self.everyone))
        self.clienteles = cache(self.clienteles)

    def histogram(self, rows, name):
        return np.bincount([self.bins[name].bin_of(row[name]) - 1 for row in rows], minlength=GROUPS).astype(float)

    def counted(self, rows, days):
        """Each partner and period's applications by region, and its hits by field."""
        regions, hits = defaultdict(Counter), defaultdict(lambda: np.zeros(GROUPS))
        for row in rows:
            partner, period = row["partner_id"], (row["applied_on"] - self.train[0]).days // days
            regions[partner, period][row["region"]] += 1
            for name, bins in self.bins.items():
                hits[partner, period, name][bins.bin_of(row[name]) - 1] += 1
            for name, variants in self.flags.items():
                for number, known_on in enumerate(variants):
                    if known_on(row):
                        hits[partner, (known_on(row) - self.train[0]).days // days, name][number] += 1
        return dict(regions), dict(hits)

    def segment(self, name, regions, other_hits, other_applications):
        lift = sum(count * self.lifts[name, region] for region, count in regions.items()) / regions.total()
        return np.clip((other_hits + 20 * self.usual[name] + 0.05) / (other_applications + 20.3) * lift, 1e-4, 0.999)

    def blocks_of(self, rows):
        """For each partner and block with applications: their number, the others', and each field's hits and shares."""
        regions, hits = self.counted(rows, STEP * BLOCK)
        own = {
            (*key, name): np.minimum(hits.get((*key, name), np.zeros(GROUPS)), mix.total())
            for key, mix in regions.items()
            for name in self.names
        }
        blocks = {}
        for (partner, block), mix in regions.items():
            others = [key for key in regions if key[1] == block and key[0] != partner]
            size = sum(regions[key].total() for key in others)
            fields = {
                name: (own[partner, block, name], self.segment(name, mix, sum(own[*key, name] for key in others), size))
                for name in self.names
            }
            blocks[partner, block] = mix.total(), size + 1, fields
        return blocks

    def past(self, blocks, partner, block, count, is_kept=lambda *_: True):
        earlier = [(partner, number) for number in range(block - count, block) if (partner, number) in blocks]
        kept, after_first = ([blocks[key] for key in keys if is_kept(*key)] for keys in (earlier, earlier[1:]))
        return Past(
            applications=sum(size for size, _, _ in kept),
            volume=sum(size for size, _, _ in after_first),
            others=sum(others for _, others, _ in after_first),
            blocks=len(after_first),
            hits={name: sum(fields[name][0] for _, _, fields in kept) for name in self.names},
            expected={name: sum(size * fields[name][1] for size, _, fields in kept) for name in self.names},
        )

    def fitted(self, blocks):
        by_partner = defaultdict(list)
        for (partner, _), block in blocks.items():
            by_partner[partner].append(block)
        measured = {partner: own for partner, own in by_partner.items() if sum(size for size, _, _ in own) >= 5}
        partners = list(measured.values())
        sizes = np.array([sum(size for size, _, _ in own) for own in partners])
        spreads, oddness = {}, {}
        for name in self.names:
            inflations, excess, chances = [], 0.5, 100
            for own, total in zip(partners, sizes, strict=True):
                share = sum(fields[name][0] for _, _, fields in own) / total
                segment = sum(size * fields[name][1] for size, _, fields in own) / total
                inflations.append(total * ((share - segment) ** 2).sum() / (segment * (1 - segment)).sum())
                for size, _, fields in own:
                    distance = ((fields[name][0] - size * (fields[name][1] + share - segment)) ** 2).sum()
                    chance = size * (1 - size / total) * (share * (1 - share)).sum()
                    excess += min(distance, chance * (7 + size / 50)) - chance
                    chances += chance * (size - 1)
            say, moments = sizes / (sizes + 30), (np.array(inflations) - 1) / (sizes - 1)
            upper_quartile = max([0, *sorted(moments)[: 3 * len(moments) // 4]])
            moments = np.minimum(moments, min(1, 0.05 + 30 * upper_quartile))
            between = rounded(clip((say @ moments + 0.1) / (say.sum() + 2), 0.003, 0.5), 5) / 1e5
            spreads[name] = Spread(between, rounded(clip(excess / chances, 0.003, 0.2), 5) / 1e5)
            oddness[name] = np.minimum(2, np.sqrt(inflations / (1 + (sizes - 1) * between)))
        # In thousandths.
        likenesses = {
            one: {other: rounded(max(np.corrcoef(oddness[one], oddness[other])[0, 1], 0) ** 2) for other in self.names}
            for one in self.names
        }

        excess, says = 0.5, 5
        for key, (size, others, _) in blocks.items():
            if key[0] in measured and (past := self.past(blocks, *key, 6)).volume:
                expected = past.volume * others / past.others
                chance = expected + expected**2 / past.volume
                excess += (min((size - expected) ** 2, 9 * chance + expected**2 / 2) - chance) / (expected + 10) ** 2
                says += (expected / (expected + 10)) ** 2
        return spreads, rounded(max(0.01, excess / says), 5) / 1e5, likenesses

    def own_shares(self, name, segment, past):
        prior = (1 / self.spreads[name].between - 1) * segment
        own = segment * (past.hits[name] + prior) / (past.expected[name] + prior)
        return np.clip(own if name in self.flags else own / own.sum(), 0.002, 0.998)

    def crowding(self, name, size, hits, segment, past):
        """The most overfilled group's hits, its two expected shares, and its evidence against each honest story."""
        spread, own = self.spreads[name], self.own_shares(name, segment, past)
        segment_size = 1 / spread.between - 1
        own_size = 1 / (1 / (past.applications + segment_size) + spread.within)

        def z(share, known_from):
            return (hits - size * share) / np.sqrt((size * share * (1 - share) + 0.25) * (1 + size / known_from))

        scores = np.floor(1e4 * np.maximum(z(own, own_size), z(segment, segment_size) - 1))
        if scores.max() < 2e4:
            return None
        count, own, segment = (each[scores.argmax()] for each in (hits, own, segment))
        prior = 0.5 / max(2, (self.usual[name] > 0.01).sum())

        def against(base, share, known_from):
            ratio = beta_binomial(count, size, 0.3 + 0.7 * base, 50) - beta_binomial(count, size, share, known_from)
            return log1p(prior * exp(ratio))

        rush = against(own, own / 4 + 3 * segment / 4, 1 / (0.5 / segment_size + 0.25 / own_size))
        return count, own, segment, against(own, own, own_size), rush, against(segment, segment, segment_size)

    def weigh(self, span, size, others, fields, past, volume_past):
        crowded = {name: found for name in self.names if (found := self.crowding(name, size, *fields[name], past))}
        for name, found in crowded.items():
            alike = sum(self.likenesses[name][other] for other in crowded if other != name) / 1000
            vote = (0.85 if name in self.flags else 1) / (1 + 4 * alike)
            crowded[name] = *found[:3], *(rounded(vote * evidence) for evidence in found[3:])
        as_before, rush, odd = (sum(found[place] for found in crowded.values()) / 1000 for place in (3, 4, 5))
        expected, surge, beyond = None, 0, 0
        if volume_past.volume:
            own_pace = volume_past.volume / volume_past.blocks * span / BLOCK
            expected = max(volume_past.volume * others / volume_past.others, own_pace / 2) + 0.01
            count, known_from = max(size, expected), 1 / (2 * self.volume_spread + 1 / volume_past.volume)
            surge = negative_binomial(count, 2.5 * expected + span, 12) - negative_binomial(count, expected, known_from)
            beyond = 1.3 * clip(log((size + 2) / (expected + 2) / 2), 0, 2)
        allowance, cost = log(sqrt(1 + size)), 0.35 * sum(self.weights.values())
        new = min(as_before + np.logaddexp(surge, -3) - 0.7, max(0.75 * rush - cost, -2.3) + 0.25 + beyond + allowance)
        old = min(odd - 1.4, 0.35 * odd - cost + 1.2 + allowance) - log1p(past.applications / 20)

        is_gap = not past.applications or old > new
        parts = {("volume_jump", None): (rounded(max(surge, 0)), size, expected)}
        for name, (count, own, segment, against_past, _, against_segment) in crowded.items():
            if count > size * (share := segment if is_gap else own):
                feature = "flag_rise" if name in self.flags else "mix_gap" if is_gap else "mix_change"
                parts[feature, name] = (against_segment if is_gap else against_past), int(count), size * share
        return Weighed(rounded(max(new, old)), size, parts, as_before, fields, past)

    def is_kept(self, partner, block):
        past = self.past(self.blocks, partner, block, 6)
        return self.weigh(BLOCK, *self.blocks[partner, block], past, past).evidence < 1000

    def own(self, partner, step, span):
        regions, hits = self.steps
        steps = range(step + 1 - span, step + 1)
        mix = sum((regions.get((partner, each), Counter()) for each in steps), Counter())
        return mix, {
            name: sum(hits.get((partner, each, name), np.zeros(GROUPS)) for each in steps) for name in self.names
        }

    def everyone(self, step, span):
        counts = [self.own(partner, step, span) for partner in {partner for partner, _ in self.steps[0]}]
        return sum(mix.total() for mix, _ in counts), {name: sum(own[name] for _, own in counts) for name in self.names}

    def spans_at(self, partner, step):
        counts = {span: self.own(partner, step, span) for span in SPANS}
        if not counts[8][0]:
            return {}
        (window, window_hits), (all_size, all_hits) = counts[BLOCK], self.everyone(step, BLOCK)
        segments = {
            name: self.segment(
                name,
                counts[8][0],
                all_hits[name] - np.minimum(window_hits[name], window.total()),
                all_size - window.total(),
            )
            for name in self.names
        }
        pasts = {span: self.past(self.blocks, partner, (step + 1 - span) // BLOCK, 9, self.is_kept) for span in SPANS}
        return {
            span: self.weigh(
                span,
                mix.total(),
                self.everyone(step, span)[0] - mix.total() + 1,
                {name: (np.minimum(hits[name], mix.total()), segments[name]) for name in self.names},
                pasts[8],
                pasts[span],
            )
            for span, (mix, hits) in counts.items()
            if mix
        }

    def clienteles(self, block):
        """The mixes of the 200 largest pasts of at least 20 applications, by partner."""
        partners = sorted({partner for partner, _ in self.blocks})
        pasts = {partner: self.past(self.blocks, partner, block, 9, self.is_kept) for partner in partners}
        largest = sorted(pasts.items(), key=lambda pair: -pair[1].applications)[:200]
        return {
            partner: np.concatenate([past.hits[name] / past.applications for name in self.bins])
            for partner, past in largest
            if past.applications >= 20
        }

    def second_look(self, partner, step, span, first):
        clienteles = self.clienteles((step + 1 - SPANS[-1]) // BLOCK)
        most = min(2000, first - 1000, rounded(span.crowding))
        if most <= 0 or len(clienteles) < 20:
            return 0
        seen = np.concatenate([span.fields[name][0] / span.applications for name in self.bins])
        own = np.concatenate([self.own_shares(name, span.fields[name][1], span.past) for name in self.bins])
        weights = np.repeat([self.weights[name] for name in self.bins], GROUPS)
        scale = np.sqrt(weights * span.applications / ((seen + 2 * own) / 3 + 0.002))
        shift = scale * (seen - own)
        ways = [scale * (mix - own) for other, mix in clienteles.items() if other != partner]
        left = min(2 * lsq_linear(way[:, None], shift, (0, 1), method="bvls").cost for way in ways) + 2
        distance = shift @ shift + 2
        freedom = sum(self.weights[name] * ((self.usual[name] > 0.01).sum() - 1) for name in self.bins)
        change = 1.4 + (4.4 * left + 8.7 * span.crowding) / distance + 0.85 * log(distance) - 2.2 * log(freedom + 2)
        change += 1.15 * log(len(clienteles) / 200) - 0.4 * (log1p(span.past.applications / 20) + min(first / 1000, 6))
        return clip(rounded(change), -most, most)

    def at(self, partner, step):
        """The step's evidence, and each (feature, predictor)'s (share of it, observed, expected), in thousandths."""
        spans, earlier = self.spans_at(partner, step), self.spans_at(partner, step - BLOCK)
        best = max(spans.values(), key=lambda weighed: weighed.evidence)
        latest = spans[2].evidence if 2 in spans else FLOOR
        lasting = min(latest + 2400, (earlier[BLOCK].evidence if BLOCK in earlier else FLOOR) + 1200)
        total = min(best.evidence, latest + 4000) + 60 * clip(lasting, 0, 2800) // 100
        total += self.second_look(partner, step, best, total)
        whole = sum(part for part, _, _ in best.parts.values())
        return total, {
            key: (part * max(total - FLOOR, 0) // whole if whole else 0, *counts)
            for key, (part, *counts) in best.parts.items()
        }

    def signals(self):
        """Those shares for each (partner, last day) of a finished window of at least three applications."""
        days = (max(row["applied_on"] for row in self.rows) - self.train[0]).days + 1
        return {
            (partner, self.train[0] + timedelta(STEP * step + STEP - 1)): self.at(partner, step)[1]
            for partner in {row["partner_id"] for row in self.rows}
            for step in range(days // STEP)
            if self.own(partner, step, BLOCK)[0].total() >= 3
        }
