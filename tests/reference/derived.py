"""The flags of docs/signals.md, one application at a time.

`fit` is the Evidence, for its rows, `train` and groups. Each flag is a list of variants, which give the day on which a
row's flag is known, or None.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from datetime import timedelta
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import ceil, exp, floor, log, log10, prod
from statistics import mean, pstdev

from reference.values import as_number

EARLY_DEFAULTS, SHARED = "(Early defaults)", "(Shared with a fraud)"
ODD_COMBINATIONS, TOO_ORDINARY, NEAR_COPIES = "(Odd combinations)", "(Too ordinary)", "(Near-copies)"
ROUND_NUMBERS, HIGH_NUMBERS, LOW_NUMBERS, RING = "(Round numbers)", "(High numbers)", "(Low numbers)", "(Ring)"


def thousandths(value):
    return floor(1000 * value + 0.5)


def cut(scores, one_in):
    return next(score for rank, score in enumerate(sorted(scores), 1) if rank * one_in > len(scores))


def on_its_day(is_flagged):
    return lambda row: row["applied_on"] if is_flagged(row) else None


def early_defaults(lag_days):
    def known_on(row):
        last_day = row["applied_on"] + timedelta(lag_days)
        day = row.get("defaulted_on") or last_day
        return day if row["defaulted"] and row.get("amount", 1) is not None and day <= last_day else None

    return [known_on]


def shared_with_fraud(fit, verdicts, columns):
    frauds = defaultdict(list)
    for verdict in (each for each in verdicts if each["verdict"] in ("soft_fraud", "hard_fraud")):
        closed_on = verdict["closed_on"]
        clearings = [
            each["closed_on"]
            for each in verdicts
            if (each["partner_id"], each["verdict"]) == (verdict["partner_id"], "no_fraud")
            and each["closed_on"] > closed_on
        ]
        year = [row for row in fit.rows if 0 <= (closed_on - row["applied_on"]).days <= 364]
        first_day, last_day = verdict.get("fraud_from") or fit.first_day, verdict.get("fraud_until") or closed_on
        for column in columns:
            users = defaultdict(set)
            for row in year:
                users[row[column]].add(row["partner_id"])
            for row in year:
                is_the_frauds = (
                    verdict["partner_id"] in fit.entities_of(row) and first_day <= row["applied_on"] <= last_day
                )
                if is_the_frauds and row[column] is not None and len(users[row[column]]) <= 10:
                    frauds[column, row[column]].append((row["partner_id"], closed_on, clearings))

    def known_on(row):
        days = [
            max(closed_on, row["applied_on"])
            for column in columns
            for partner, closed_on, clearings in frauds.get((column, row[column]), [])
            if partner != row["partner_id"] and -56 <= (row["applied_on"] - closed_on).days <= 364
            if all(row["applied_on"] < day for day in clearings)
        ]
        return min(days, default=None)

    return [known_on]


class Patterns:
    """What a run learns from `train`. `bin_counts` are the grid's, which give a number's levels."""

    def __init__(self, fit, fields, bin_counts):
        self.fit, self.fields = fit, sorted(fields)
        self.numbers = [name for name in self.fields if fields[name] == "numeric"]
        self.trained = [row for row in fit.rows if fit.train[0] <= row["applied_on"] <= fit.train[1]]
        self.partners = sorted({row["partner_id"] for row in self.trained})
        self.sample = self.sampled(self.trained, 20_000)
        self.forms = {id(row): {name: fit.group_of(row, name) for name in self.fields} for row in fit.rows}
        self.tree = self.tree_of_lifts()
        self.distances = {name: self.distance_of(name, bin_counts) for name in self.numbers}
        means = {name: mean(map(log10, self.sizes(name))) for name in self.numbers if self.sizes(name)}
        self.log_means = {name: means[name] for name in sorted(means, key=lambda name: -means[name])[:6]}

    def sampled(self, rows, most):
        k = 1 + len(rows) // most
        return [
            row
            for row in rows
            if (self.partners.index(row["partner_id"]) + 1 + (row["applied_on"] - self.fit.train[0]).days) % k == 0
        ]

    def form(self, row):
        return self.forms[id(row)]

    def read_by(self, signal):
        on_numbers = dict.fromkeys([TOO_ORDINARY, ROUND_NUMBERS, HIGH_NUMBERS, LOW_NUMBERS], self.numbers)
        return (on_numbers | dict.fromkeys([ODD_COMBINATIONS, NEAR_COPIES], self.fields)).get(signal, [])

    # Odd combinations.

    def table(self, one, other):
        """For each two groups, c and a b / N."""
        pairs = [(self.form(row)[one], self.form(row)[other]) for row in self.sample]
        both = Counter(pair for pair in pairs if None not in pair)
        firsts, seconds = (Counter(pair[side] for pair in both.elements()) for side in (0, 1))
        return {
            (first, second): (both[first, second], a * b / both.total())
            for first, a in firsts.items()
            for second, b in seconds.items()
        }

    def tree_of_lifts(self):
        ties = defaultdict(dict)
        for one, other in combinations(self.fields, 2):
            tie = sum(c * log(c / by_chance) for c, by_chance in self.table(one, other).values() if c)
            ties[one][other] = ties[other][one] = round(tie, 6)
        order = sorted(ties, key=lambda name: (-max(ties[name].values()), name))
        tree = [(name, max(order[:place], key=ties[name].get)) for place, name in enumerate(order) if place]
        return {
            pair: {
                groups: thousandths(log((c + 1) / (by_chance + 1)))
                for groups, (c, by_chance) in self.table(*pair).items()
            }
            for pair in tree
        }

    def lifts_of(self, row):
        form = self.form(row)
        lifts = {(one, other): table.get((form[one], form[other])) for (one, other), table in self.tree.items()}
        return {pair: lift for pair, lift in lifts.items() if lift is not None}

    def odd_combinations(self):
        scores = [sum(lifts.values()) for lifts in map(self.lifts_of, self.sample) if lifts]
        return [
            on_its_day(lambda row, below=below: sum(self.lifts_of(row).values()) < below)
            for below in (cut(scores, 50), cut(scores, 200))
        ]

    # Too ordinary.

    def distance_of(self, name, bin_counts):
        trained = sorted(row[name] for row in self.trained if row[name] is not None)
        cuts = []
        for share in sorted({Fraction(j, count) for count in bin_counts for j in range(1, count)}):
            upper = trained[ceil(len(trained) * share) - 1]
            cuts.append(upper if upper < trained[-1] else max(each for each in trained if each < upper))
        levels = sorted(bisect_left(cuts, row[name]) for row in self.sample if row[name] is not None)

        @cache
        def distance(value):
            if value is None:
                return 1000
            level = bisect_left(cuts, value)
            below, up_to = bisect_left(levels, level) / len(levels), bisect_right(levels, level) / len(levels)
            return thousandths((2 * max(below - 1 / 2, 1 / 2 - up_to, 0)) ** 2)

        return distance

    def too_ordinary(self):
        def score(row):
            return sum(self.distances[name](row[name]) for name in self.numbers)

        scores = list(map(score, self.sample))
        return [on_its_day(lambda row, below=below: score(row) < below) for below in (cut(scores, 5), cut(scores, 20))]

    # Round, high and low numbers.

    def sizes(self, name):
        return [abs(row[name]) for row in self.sample if row[name]]

    def step(self, name):
        place, values = Fraction(10) ** (floor(self.log_means[name]) - 1), list(map(as_number, self.sizes(name)))
        spread = pstdev(float(row[name]) for row in self.sample if row[name])
        steps = [times * place for times in (1, 5, 10, 50) if times * place <= spread]
        return next((step for step in steps if 4 * sum(value % step == 0 for value in values) < len(values)), None)

    def round_numbers(self):
        return [
            on_its_day(lambda row, name=name, step=step: step and row[name] and as_number(row[name]) % step == 0)
            for name in self.log_means
            for step in [self.step(name)]
        ]

    def tail(self, name, sign):
        cuts = {}
        for region in {row["region"] for row in self.trained}:
            sample = self.sampled([row for row in self.trained if row["region"] == region], 2000)
            cuts[region] = cut([-sign * row[name] for row in sample if row[name] is not None], 10)
        return on_its_day(lambda row: row[name] is not None and -sign * row[name] < cuts[row["region"]])

    def high_numbers(self):
        return [self.tail(name, 1) for name in self.log_means]

    def low_numbers(self):
        return [self.tail(name, -1) for name in self.log_means]

    # Near-copies.

    def near_copies(self):
        shares = {}
        for name in self.fields:
            counts = Counter(self.form(row)[name] for row in self.sample if self.form(row)[name] is not None)
            shares[name] = {group: thousandths(log(count / counts.total())) for group, count in counts.items()}
        alike, days = defaultdict(list), defaultdict(list)
        for row in sorted(
            self.fit.rows, key=lambda row: (row["applied_on"], row.get("application_id"), row.get("amount") or 0)
        ):
            days[row["partner_id"]].append(row["applied_on"])
            alike[row["partner_id"], *self.form(row).values()].append(row)

        copies = set()
        for (partner, *_), rows in alike.items():
            p = prod(exp(shares[name].get(group, 0) / 1000) for name, group in self.form(rows[0]).items())
            p *= exp(sum(self.lifts_of(rows[0]).values()) / 1000)
            for place, row in enumerate(rows):
                day = row["applied_on"]
                for j in (1, 2)[: place if rows[place - 1]["applied_on"] < day else 0]:
                    since = rows[place - j]["applied_on"]
                    m = bisect_left(days[partner], day) - bisect_left(days[partner], since)
                    if (day - since).days <= 30 and (m * p) ** j / j < exp(-4.5):
                        copies.add((id(row), j))
        return [on_its_day(lambda row, j=j: (id(row), j) in copies) for j in (1, 2)]


def derived_flags(patterns, lag_days, verdicts, identities):
    """Those that the input allows, in the page's order."""
    fit, fields, flags = patterns.fit, patterns.fields, {}
    if "defaulted" in fit.rows[0]:
        flags[EARLY_DEFAULTS] = early_defaults(lag_days)
    if verdicts and identities:
        flags[SHARED] = shared_with_fraud(fit, verdicts, identities)
    if len(fields) >= 2:
        flags[ODD_COMBINATIONS] = patterns.odd_combinations()
    if len(patterns.numbers) >= 2:
        flags[TOO_ORDINARY] = patterns.too_ordinary()
    if patterns.numbers:
        flags[ROUND_NUMBERS] = patterns.round_numbers()
        flags[HIGH_NUMBERS], flags[LOW_NUMBERS] = patterns.high_numbers(), patterns.low_numbers()
    if len(fields) >= 2:
        flags[NEAR_COPIES] = patterns.near_copies()
    return flags
