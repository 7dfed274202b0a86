"""The evidence of docs/evidence.md, one entity, week and signal at a time, with the page's own letters.

It knows the default window and step. Every `region` must be large enough to be a segment, no row may be repeated, and
the applications must start in the first week of `train`.
"""

from collections import Counter, defaultdict
from datetime import timedelta
from functools import cache
from math import exp, floor, inf, log, sqrt
from statistics import geometric_mean, mean
from typing import NamedTuple

import numpy as np
from scipy.special import rel_entr

from reference.bins import CategoryBins, NumericBins
from reference.derived import EARLY_DEFAULTS, HIGH_NUMBERS, LOW_NUMBERS, RING, Patterns, derived_flags
from reference.faults import faulty_weeks, list_of_answers

VOLUME, GROUPS, TAILS = "(Volume)", 6, {HIGH_NUMBERS, LOW_NUMBERS}
BLOCK, SPANS = 4, (2, 4, 8)  # In weeks.
PAST_BLOCKS, HELD_BLOCKS, ODD_EVIDENCE = 9, 13, 3
FIELD_CHANCE, VOLUME_CHANCE = 0.15, 0.7
DEFAULT_BETWEEN, DEFAULT_WITHIN, DEFAULT_VOLUME_SPREAD = 0.05, 0.005, 0.1
FEWEST, FAR_OUT, SUSPENDING_SHIFT, TAIL_SLOPE, MOST_BAR = 3, 3, 0.1, 3, 36


def clip(value, low, high):
    return min(max(value, low), high)


def log_odds(probability):
    return log(probability / (1 - probability))


def probability(log_odds):
    return 1 / (1 + exp(-clip(log_odds, -12, 12)))


def surprise(x, n, m):
    """Half of the binomial's deviance, for an excess."""
    return rel_entr(x, n * m) + rel_entr(n - x, n - n * m) if x > n * m else 0


def volume_deviance(n, u, k):
    return 2 * (n * log(n / u) - (n + k) * log((n + k) / (u + k))) if n > u else 0


def raw_term(z_squared, weight, c, groups):
    return weight * np.logaddexp(log(1 - c), log(c / (2 * groups)) + z_squared / 2)


def own_share(e, past_n, past_x, past_e, b):
    """m before it is raised to e, and the applications that it is known as if from."""
    e = clip(e, 1e-4, 1 - 1e-4)
    own_spread = (max(past_x - past_e, 0) ** 2 / (e * (1 - e)) - past_n) / past_n**2 if past_n else 0
    a = max(1 / max(b, own_spread) - 1, 0)
    return min(1, (past_x + a * e + 1 / 2 + max(past_n * e - past_e, 0)) / (past_n + a + 1)), past_n + a + 1


def spread(distances, default):
    """Of (size, distance) pairs, each distance being 1 + size * spread on average. The default counts as a few."""
    estimates, precisions = [default], [FEWEST / default**2]
    for size, distance in distances:
        if size > 0:
            usual = 1 + size * default
            estimates.append((min(distance, FAR_OUT**2 * usual) - 1) / size)
            precisions.append((size / usual) ** 2)
    return max(np.average(estimates, weights=precisions), default / FAR_OUT**2)


class Counts(NamedTuple):
    """Of one signal in some weeks: n, n', each group's x and n e, and for the volume its days, P and T."""

    n: float = 0
    separate: float = 0
    x: np.ndarray = np.zeros(GROUPS)
    expected: np.ndarray = np.zeros(GROUPS)
    days: int = 0
    portfolio: float = 0
    typical: float = 0


def total(counts):
    """No more are flagged than applied, though a flag may count in another week than its application."""
    summed = Counts(*map(sum, zip(Counts(), *counts, strict=True)))
    return summed._replace(x=np.minimum(summed.x, summed.n))


class Term(NamedTuple):
    raw: float
    applications: float
    observed: float
    expected: float
    dispersion: float
    z_squared: float
    past_applications: float
    is_against_past: bool
    group: object = None  # A ring's is the partner whose habits it shares.


class Weighed(NamedTuple):
    """The span that counts, with each signal's term."""

    raw: float
    first_day: object
    days: int
    terms: dict


class Evidence:
    """`fields` maps a column to "numeric" or "categorical", and `levels` a further level to its column.

    `flags` maps a name to its variants, which give the day on which a row's flag is known, or None. The
    derived flags join them, and read the grid's `bin_counts`, the outcome's lag and the columns of `identities`.
    """

    def __init__(
        self,
        rows,
        train,
        fields,
        flags,
        levels=None,
        verdicts=(),
        bin_counts=(6,),
        lag_days=120,
        identities=(),
        least_segment=200,
    ):
        self.confirmed = {row["partner_id"] for row in verdicts if row["verdict"] in ("soft_fraud", "hard_fraud")}
        self.rows, self.train, self.levels = rows, train, levels or {}
        self.first_day, self.today = (pick(row["applied_on"] for row in rows) for pick in (min, max))
        self.last_week = self.week_of(self.today)
        self.train_weeks = range(self.week_of(train[1] + timedelta(1)))
        for name in ("counted", "gaps", "week", "block", "faults", "is_suspended", "block_evidence", "usual_blocks"):
            setattr(self, name, cache(getattr(self, name)))
        self.alone, self.rings, self.at = cache(self.alone), cache(self.rings), cache(self.at)

        trained = [row for row in rows if train[0] <= row["applied_on"] <= train[1]]
        self.bins = {
            name: (NumericBins if kind == "numeric" else CategoryBins)(
                [row[name] for row in trained if row[name] is not None], 6
            )
            for name, kind in fields.items()
        }
        days = max(train[0], self.first_day), min(train[1], self.today)
        self.lists = {name: list_of_answers(trained, name, *days) for name in fields if fields[name] == "categorical"}
        self.segment_shares = {}
        for region in {row["region"] for row in trained}:
            own = [row for row in trained if row["region"] == region]
            self.segment_shares |= {(name, region): self.histogram(own, name) / len(own) for name in fields}

        self.patterns = Patterns(self, fields, bin_counts)
        derived = derived_flags(self.patterns, lag_days, verdicts, identities)
        self.derived, self.default_rates = set(derived), {}
        for (known_on,) in [derived[EARLY_DEFAULTS]] if EARLY_DEFAULTS in derived else []:
            overall = mean(bool(known_on(row)) for row in trained)
            for region in {row["region"] for row in trained}:
                own = [bool(known_on(row)) for row in trained if row["region"] == region]
                self.default_rates[region] = (sum(own) + least_segment * overall) / (len(own) + least_segment)
        self.flags, self.names = flags | derived, [*sorted([*fields, *flags]), *derived]

        self.level_of, self.applied, self.known = {}, defaultdict(lambda: defaultdict(list)), Counter()
        self.waits = defaultdict(list)
        for row in rows:
            flagged = [(name, *each) for name in self.flags for each in self.flagged(row, name)]
            for name, _, week in flagged if self.week_of(row["applied_on"]) in self.train_weeks else []:
                self.waits[name].append(week - self.week_of(row["applied_on"]))
            for entity, level in self.entities_of(row).items():
                self.level_of[entity] = level
                self.applied[entity][self.week_of(row["applied_on"])].append(row)
                self.known.update((entity, *each) for each in flagged)
        self.applied = {entity: dict(weeks) for entity, weeks in self.applied.items()}
        self.partners = self.entities("partner")
        self.measure()

    def entities(self, level):
        return [entity for entity, own in self.level_of.items() if own == level]

    def entities_of(self, row):
        further = {f"{level}:{row[column]}": level for level, column in self.levels.items() if row[column]}
        return {row["partner_id"]: "partner", **further}

    def week_of(self, day):
        return (day - self.train[0]).days // 7

    def last_day_of(self, week):
        return self.train[0] + timedelta(7 * week + 6)

    def histogram(self, rows, name):
        counts = Counter(self.bins[name].bin_of(row[name]) for row in rows)
        return np.array([counts[number] for number in range(1, GROUPS + 2)], float)

    def group_of(self, row, name):
        """A blank answer is in no group, and nor is one that its field's list lacks."""
        answers = self.lists.get(name)
        is_read = row[name] is not None and (not answers or row[name] in answers)
        return self.bins[name].bin_of(row[name]) if is_read else None

    def grouped(self, rows, name):
        return self.histogram([row for row in rows if self.group_of(row, name)], name)[:GROUPS]

    def group_shares(self, name, region):
        return self.without_blanks(name, self.segment_shares[name, region])

    def without_blanks(self, name, histogram):
        return np.where(np.arange(GROUPS) < len(self.bins[name].numbers) - 1, histogram[:GROUPS], 0)

    def flagged(self, row, name):
        """Each variant of a flag that is known of a row by today, with the week in which it became so."""
        days = enumerate(known_on(row) for known_on in self.flags[name])
        return [(group, self.week_of(day)) for group, day in days if day and day <= self.today]

    def life(self, entity):
        """From its first week until its longest span is empty."""
        return range(min(self.applied[entity]), min(max(self.applied[entity]) + SPANS[-1], self.last_week + 1))

    def is_newcomer(self, entity):
        return self.life(entity)[0] >= SPANS[-1]

    # What is expected.

    def counted(self, entity, name, week):
        """One week, with e as the segments of `train` alone give it."""
        rows = self.applied[entity].get(week - self.delays.get(name, 0), [])
        by_day = Counter(row["applied_on"] for row in rows).values()
        counts = Counts(len(rows), sum(min(d, sqrt(d * (1 + (len(rows) - d) / 6))) for d in by_day))
        if name == EARLY_DEFAULTS:
            expected = sum(self.default_rates[row["region"]] for row in rows)
            counts = counts._replace(expected=np.pad([float(expected)], (0, GROUPS - 1)))
        if name in self.flags:
            return counts._replace(x=np.array([self.known[entity, name, group, week] for group in range(GROUPS)]))
        if name == VOLUME or not rows:
            return counts
        expected = sum(self.group_shares(name, row["region"]) for row in rows)
        return counts._replace(x=self.grouped(rows, name), expected=expected)

    def faults(self, entity, name):
        """The weeks in which a field had far more answers in no group than usual."""
        weeks = sorted(self.applied[entity]) if name in self.bins else []
        counts = {week: self.counted(entity, name, week) for week in weeks}
        return faulty_weeks(
            {week: (own.n - sum(own.x), own.n, 1 - sum(own.expected) / own.n) for week, own in counts.items()}
        )

    def has_own_fault(self, partner, name, week):
        def lost(each):
            return 1 - sum(self.counted(each, name, week).x) / self.counted(each, name, week).n

        return week in self.faults(partner, name) and lost(partner) > 1e-9 + 2 * mean(
            lost(each) for each in self.partners if week in self.applied[each]
        )

    def gaps(self, level, name, week):
        sound = [entity for entity in self.entities(level) if week not in self.faults(entity, name)]
        counts = {entity: total([self.counted(entity, name, week)]) for entity in sound}
        return {entity: (own.x - own.expected) / own.n for entity, own in counts.items() if own.n}

    def week(self, entity, name, week):
        own, gaps = self.counted(entity, name, week), self.gaps(self.level_of[entity], name, week)
        others = [other for other in gaps if other != entity]
        if name != VOLUME:
            mean_gap = sum(gaps[other] for other in others) / max(len(gaps), 1)
            return own._replace(expected=own.expected + own.n * mean_gap)
        if week not in self.life(entity):
            return Counts()
        days = [self.last_day_of(week) - timedelta(back) for back in range(7)]
        volumes = [self.counted(other, VOLUME, week).n for other in others]
        return own._replace(
            days=sum(self.first_day <= day <= self.today for day in days),
            portfolio=len(volumes) * geometric_mean(volumes or [1]),
            typical=geometric_mean(volumes) if volumes else 0,
        )

    def over(self, entity, name, weeks):
        return total(self.week(entity, name, week) for week in weeks if week <= self.last_week)

    def sound(self, entity, name, weeks):
        return self.over(entity, name, [week for week in weeks if week not in self.faults(entity, name)])

    def block(self, entity, name, block):
        return self.sound(entity, name, range(BLOCK * block, BLOCK * (block + 1)))

    def is_silent(self, entity, block):
        volumes = [self.block(entity, VOLUME, each).n for each in range(self.life(entity)[0] // BLOCK, block + 1)]
        return not volumes[-1] and mean(filter(None, volumes)) >= FAR_OUT**2

    def is_suspended(self, name, week):
        def shares(weeks, is_left_out):
            counts = [
                self.counted(partner, name, each)
                for partner in self.partners
                for each in weeks
                if each >= 0 and not is_left_out(partner, each)
            ]
            in_groups = [np.minimum(own.x / own.n, 1) for own in counts if own.n]
            return [[*own, 1 - sum(own)] if name in self.bins else own for own in in_groups]

        in_a_span = range(max(week + 1 - SPANS[-1], 0), week + 1)
        if any(self.is_suspended(field, each) for field in self.patterns.read_by(name) for each in in_a_span):
            return True
        start = week + 1 - SPANS[0]
        recent = shares(range(start, week + 1), lambda partner, each: self.has_own_fault(partner, name, each))
        earlier = shares(
            range(start - PAST_BLOCKS * BLOCK, start), lambda partner, each: each in self.faults(partner, name)
        )
        if name == VOLUME or not (recent and earlier):
            return False
        shift = abs(np.mean(recent, axis=0) - np.mean(earlier, axis=0)).max()
        return shift > max(SUSPENDING_SHIFT, FAR_OUT * sqrt(1 / len(recent) + 1 / len(earlier)) / 2)

    def block_evidence(self, entity, block, earlier):
        """Against the latest of some earlier blocks. One with no term at all is as usual as can be."""
        raws = []
        for name in [VOLUME, *self.names]:
            now = self.block(entity, name, block)
            past = total(self.block(entity, name, each) for each in earlier[-PAST_BLOCKS:])
            weeks = range(BLOCK * block, BLOCK * (block + 1))
            if now.n and past.n and not any(self.is_suspended(name, week) for week in weeks):
                raws.append(self.term(entity, name, now, past).raw)
        return sum(raws) if raws else -inf

    def usual_blocks(self, entity, before):
        ended = range(self.life(entity)[0] // BLOCK, before)
        ended = tuple(block for block in ended if not self.is_silent(entity, block))
        changes = [
            block
            for place, block in enumerate(ended)
            if self.block_evidence(entity, block, ended[:place]) >= ODD_EVIDENCE
        ]
        calm = [block for block in ended if not any(0 <= block - change < HELD_BLOCKS for change in changes)]
        return [
            block
            for block in ended
            if block in calm or self.block_evidence(entity, block, tuple(each for each in calm if each < block)) < 0
        ]

    def past(self, entity, name, week):
        usual = self.usual_blocks(entity, (week + 1 - SPANS[-1]) // BLOCK)
        return total(self.block(entity, name, block) for block in usual[-PAST_BLOCKS:])

    def own_shares(self, name, now, past, wander=1):
        """Each group's own share, and how far its true share may stand from that, as a spread."""
        groups = zip(now.expected / now.n, past.x, past.expected, strict=True)
        own, known_from = np.transpose([own_share(e, past.n, *counts, self.between[name]) for e, *counts in groups])
        return own, wander * self.within[name] + 1 / known_from

    # The formula.

    def term(self, entity, name, now, past, wander=1, is_bounded=False):
        n = now.n
        if name == VOLUME:
            by_pace = now.days / (past.days + 1 / self.newcomer_pace)
            by_share = now.portfolio / (past.portfolio + 1 / self.newcomer_share)
            others = now.typical and now.portfolio / now.typical
            by_typical = others and now.typical / (past.typical + 1 / (others * self.newcomer_share))
            u = (past.n + 1) * max(by_pace, by_share, by_typical)
            k = 1 / (wander * self.within[VOLUME] + 1 / (past.n + 1))
            dispersion = (n / now.separate + u / k) / (1 + u / k)
            z = sqrt(max(volume_deviance(n, u, k), 0) / dispersion)
            z_squared = z**2 if z <= FAR_OUT else 2 * FAR_OUT * z - FAR_OUT**2
            is_compared = self.level_of[entity] == "partner" and (past.n or self.is_newcomer(entity))
            raw = raw_term(z_squared, 1, VOLUME_CHANCE, 1) if is_compared else 0
            return Term(raw, n, n, u, dispersion, z_squared, past.n, past.n > 0)
        own, spreads = self.own_shares(name, now, past, wander)
        e = np.clip(now.expected / n, 1e-4, 1 - 1e-4)
        m, dispersions = np.maximum(e, own), n / now.separate + (n - 1) * spreads
        if is_bounded:
            most = e + FAR_OUT * np.sqrt(self.between[name] * e * (1 - e))
            m, dispersions = np.where(m > most, e, m), dispersions + (m > most) * (n - 1) * self.between[name]
        z_squares = [2 * surprise(now.x[group], n, m[group]) / dispersions[group] for group in range(GROUPS)]
        group = np.argmax(np.round(z_squares, 6))
        raw = raw_term(z_squares[group], self.weights[name], FIELD_CHANCE, self.groups_in_use[name])
        raw = max(raw, 0) if name in self.derived else raw
        is_against_past = past.n > 0 and own[group] > e[group]
        return Term(
            raw, n, now.x[group], n * m[group], dispersions[group], z_squares[group], past.n, is_against_past, group
        )

    def span(self, entity, name, week, weeks):
        return self.over(entity, name, range(week + 1 - weeks, week + 1))

    def alone(self, entity, week):
        """Without its ring. None if no span holds an application."""
        spans = []
        for weeks in SPANS if week in self.life(entity) else []:
            counts = {name: self.span(entity, name, week, weeks) for name in [VOLUME, *self.names]}
            terms = {
                name: self.term(
                    entity, name, now, self.past(entity, name, week), SPANS[-1] / weeks, name == EARLY_DEFAULTS
                )
                for name, now in counts.items()
                if now.n and not self.is_suspended(name, week)
            }
            of_b_tests = sum(max(term.raw, 0) for name, term in terms.items() if name in self.bins)
            for tail in terms.keys() & TAILS:
                terms[tail] = terms[tail]._replace(raw=max(terms[tail].raw - of_b_tests, 0))
            days = counts[VOLUME].days
            first_day = min(self.last_day_of(week), self.today) - timedelta(days - 1)
            if terms:
                spans.append(Weighed(sum(term.raw for term in terms.values()), first_day, days, terms))
        return max(spans, key=lambda span: round(span.raw, 6), default=None)

    def ring_term(self, own, odd_one, odd_partners):
        """None unless enough of the odd partner's habits are shared."""
        habits = {name: term.group for name, term in odd_one.terms.items() if name in self.bins and term.raw > 0}
        shared = {
            name: term
            for name, term in own.terms.items()
            if (name, term.group) in habits.items() and term.z_squared >= 4
        }
        if len(shared) < 2 or 2 * len(shared) <= len(habits):
            return None
        gain = sum(self.weights[name] * term.z_squared / 2 - term.raw for name, term in shared.items())
        gain -= log(2) * sum(self.weights[name] for name in habits)
        raw = np.logaddexp(log(1 - FIELD_CHANCE), log(FIELD_CHANCE / odd_partners) + gain)
        by_chance = sum(1 / self.groups_in_use[name] for name in habits)
        return Term(raw, len(habits), len(shared), by_chance, None, None, None, False)

    def rings(self, week):
        """The term of each partner that has one."""
        weighed = {partner: self.alone(partner, week) for partner in self.partners if self.alone(partner, week)}
        odd, rings = sorted(partner for partner, own in weighed.items() if own.raw >= ODD_EVIDENCE), {}
        for other in odd:
            terms = {each: self.ring_term(weighed[each], weighed[other], len(odd)) for each in weighed.keys() - {other}}
            sharers = {partner: term for partner, term in terms.items() if term}
            for partner, term in sharers.items() if len(sharers) < 10 else []:
                if term.raw > (rings[partner].raw if partner in rings else 0):
                    rings[partner] = term._replace(group=other)
        return rings

    def at(self, entity, week):
        alone, ring = self.alone(entity, week), self.rings(week).get(entity)
        return alone._replace(raw=alone.raw + ring.raw, terms=alone.terms | {RING: ring}) if ring else alone

    def is_scored(self, entity, week):
        return self.span(entity, VOLUME, week, BLOCK).n >= FEWEST

    def scored(self):
        """For each partner and last day of a finished week in which it gets a score."""
        return {
            (partner, self.last_day_of(week)): self.at(partner, week)
            for partner in self.partners
            for week in range(self.week_of(self.today + timedelta(1)))
            if self.is_scored(partner, week)
        }

    def watchlist(self):
        """Each entity's evidence today."""
        today = {entity: self.at(entity, self.last_week) for entity in self.level_of}
        return {entity: self.scale * weighed.raw for entity, weighed in today.items() if weighed}

    def likely_since(self, entity):
        starts, week = [], self.last_week
        while (week == self.last_week or self.is_scored(entity, week)) and self.at(entity, week).raw > 0:
            if week == self.last_week or self.at(entity, week).raw >= ODD_EVIDENCE:
                starts.append(self.at(entity, week).first_day)
            week -= 1
        return starts[-1] if starts else None

    # What a run measures.

    def measure(self):
        self.delays = {name: floor(mean(self.waits[name] or [0]) + 0.5) for name in self.flags}

        self.between, self.within, self.groups_in_use, oddness = {}, {VOLUME: self.volume_spread()}, {}, {}
        for name in self.names:
            blocks = {partner: self.train_blocks(partner, name) for partner in self.partners}
            wholes = {partner: total(own) for partner, own in blocks.items() if total(own).n}
            apart = {partner: (own.n - 1, distance_from_segment(own)) for partner, own in wholes.items()}
            b = self.between[name] = spread(apart.values(), DEFAULT_BETWEEN)
            wanders = [pair for partner, own in wholes.items() for pair in distances_from_mean(blocks[partner], own)]
            self.within[name] = spread(wanders, DEFAULT_WITHIN)
            self.groups_in_use[name] = max(np.count_nonzero(total(wholes.values()).x), 1)
            oddness[name] = {
                partner: min(FAR_OUT, sqrt(distance / (1 + size * b)))
                for partner, (size, distance) in apart.items()
                if size + 1 >= FEWEST
            }
        self.weights = {
            name: 1 / (1 + sum(likeness(oddness[name], oddness[other]) for other in self.rivals(name) - {name}))
            for name in self.names
        }
        self.newcomer_pace, self.newcomer_share = self.newcomers("days"), self.newcomers("portfolio")
        self.bar = self.measured_bar()
        self.scale = (log_odds(0.4) - log_odds(0.01)) / self.bar

    def rivals(self, name):
        if name in TAILS:
            return self.derived
        return set(self.names) if name in self.derived else set(self.names) - self.derived

    def train_blocks(self, partner, name):
        return [self.sound(partner, name, self.train_weeks[week : week + BLOCK]) for week in self.train_weeks[::BLOCK]]

    def volume_spread(self):
        """Each block against the partner's share of the portfolio in those before it."""
        distances = []
        for partner in self.partners:
            blocks = self.train_blocks(partner, VOLUME)
            for number, now in enumerate(blocks):
                past = total(blocks[:number][-PAST_BLOCKS:])
                if past.n and past.portfolio and now.portfolio:
                    u = past.n * now.portfolio / past.portfolio
                    distances.append((u, (now.n - u) ** 2 / (u + u**2 / past.n)))
        return spread(distances, DEFAULT_VOLUME_SPREAD)

    def newcomers(self, against):
        """Those who were there from the start count as a few newcomers, all together."""
        paces = {}
        for partner in self.partners:
            first = self.over(partner, VOLUME, set(self.life(partner)[: SPANS[-1]]) & set(self.train_weeks))
            if getattr(first, against):
                paces[partner] = first.n / getattr(first, against)
        cap = sorted(paces.values())[(9 * len(paces) - 1) // 10]
        founders = sum(not self.is_newcomer(partner) for partner in paces)
        weights = [1 if self.is_newcomer(partner) else FEWEST / founders for partner in paces]
        return np.average([min(pace, cap) for pace in paces.values()], weights=weights)

    def partners_with_a_loss(self):
        """In a block of `train`, at the default break-even rate of 5% and floor of 10%."""
        blocks = defaultdict(list)
        for row in self.rows:
            week, amount = self.week_of(row["applied_on"]), row.get("amount", 1)
            if week in self.train_weeks and None not in (amount, row.get("defaulted")):
                blocks[row["partner_id"], week // BLOCK].append((amount, row["defaulted"]))
        usual = clip(mean([defaulted for loans in blocks.values() for _, defaulted in loans] or [0]), 0.05, 0.99)
        return {
            partner
            for (partner, _), loans in blocks.items()
            if sum(amount * ((defaulted - 0.05) / 0.95 - 0.1) for amount, defaulted in loans) > 0
            and surprise(sum(defaulted for _, defaulted in loans), len(loans), usual) >= 7
        }

    def measured_bar(self):
        """A partner's year counts by its weeks with an application."""
        years = defaultdict(list)
        for partner in set(self.partners) - self.confirmed - self.partners_with_a_loss():
            for week in self.train_weeks:
                if self.is_scored(partner, week):
                    years[partner, week // 52].append((self.at(partner, week).raw, week in self.applied[partner]))
        peaks = sorted(((max(own)[0], sum(is_busy for _, is_busy in own)) for own in years.values()), reverse=True)
        weeks = np.cumsum([busy for _, busy in peaks])
        reached = [
            peak for place, (peak, _) in enumerate(peaks) if place + 1 >= FEWEST and 10 * weeks[place] >= weeks[-1]
        ]
        return min(2 * ODD_EVIDENCE + TAIL_SLOPE * max(max(reached, default=0) - ODD_EVIDENCE, 0), MOST_BAR)


def distance_from_segment(own):
    """Squared, over what chance alone gives."""
    e = np.clip(own.expected / own.n, 1e-4, 1 - 1e-4)
    return sum((own.x - own.expected) ** 2) / (own.n * sum(e * (1 - e)))


def distances_from_mean(blocks, whole):
    """The same for each block, unless it is most of that mean itself."""
    share, gap = whole.x / whole.n, (whole.x - whole.expected) / whole.n
    for own in blocks:
        chance = own.n * (1 - own.n / whole.n) * sum(share * (1 - share))
        if chance and 2 * own.n <= whole.n:
            yield own.n - 1, sum((own.x - own.expected - own.n * gap) ** 2) / chance


def likeness(one, other):
    """The squared correlation of two fields' oddness by partner, if it is positive."""
    pairs = np.array([(one[partner], other[partner]) for partner in one.keys() & other.keys()])
    return max(np.corrcoef(pairs.T)[0, 1], 0) ** 2 if len(pairs) and pairs.std(axis=0).all() else 0
