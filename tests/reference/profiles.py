"""The profile detector as docs/profiles.md tells it, one application at a time.

The spreads and the watchlist's probabilities are given.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from math import asin, floor, prod, sqrt
from statistics import mean

from reference.values import add_days


@dataclass
class Binned:
    """An application. `bins` maps each predictor to a bin, and `expected` to its segment's shares."""

    partner_id: str
    applied_on: date
    bins: dict
    defaulted: bool | None = None
    expected: dict = field(default_factory=dict)


@dataclass
class Comparison:
    """One predictor's two profiles, each from bin to share."""

    current: dict
    history: dict
    size: float
    within_spread: float

    @property
    def pairs(self):
        return {
            number: (self.current.get(number, 0), self.history.get(number, 0)) for number in self.current | self.history
        }

    @property
    def distance(self):
        overlap = sum(sqrt(now * past) for now, past in self.pairs.values())
        return sqrt(max(0, 1 - overlap))

    @property
    def degrees_of_freedom(self):
        return len(self.pairs) - 1

    @property
    def chi_square(self):
        roots = [[sqrt(self.size * share + 3 / 8) for share in pair] for pair in self.pairs.values()]
        return 4 * sum((now - past) ** 2 for now, past in roots)

    @property
    def honest_variance(self):
        return 1 + self.size * self.within_spread

    def has_grown(self, number):
        return is_clear_excess(*self.pairs.get(number, (0, 0)), self.size, self.honest_variance)


def shares(weighted_bins):
    totals = Counter()
    for number, weight in weighted_bins:
        totals[number] += weight
    return {number: weight / totals.total() for number, weight in totals.items()}


def is_clear_excess(share, usual, size, variance=1):
    now, before = (asin(sqrt((size * value + 3 / 8) / (size + 3 / 4))) for value in (share, usual))
    return round(share - usual, 9) >= 0.15 and (now - before) / sqrt(variance / (4 * size)) >= 3


def compare(applications, today, within_spreads, half_life=21, history_days=365, min_history=20):
    """Each current partner, with a comparison for each predictor, or None with too little history."""
    current, history = defaultdict(list), defaultdict(list)
    for application in applications:
        age = (today - application.applied_on).days
        if age < 4 * half_life:
            current[application.partner_id].append((application, floor(1e4 * 0.5 ** (age / half_life) + 0.5)))
        elif age < 4 * half_life + history_days:
            history[application.partner_id].append(application)

    partners = dict.fromkeys(current)
    for partner_id, recent in current.items():
        if len(past := history[partner_id]) >= min_history:
            weights = [weight for _, weight in recent]
            effective = sum(weights) ** 2 / sum(weight**2 for weight in weights)
            partners[partner_id] = {
                name: Comparison(
                    current=shares((application.bins[name], weight) for application, weight in recent),
                    history=shares((application.bins[name], 1) for application in past),
                    size=effective * len(past) / (effective + len(past)),
                    within_spread=within_spreads[name],
                )
                for name in past[0].bins
            }
    return partners


def mine_rules(applications, investigations, today, rule_days=730):
    """From (predictor, bin) to weight."""
    confirmed = {
        row["partner_id"]: row["closed_on"]
        for row in sorted(investigations, key=lambda row: row["closed_on"])
        if row["verdict"] != "no_fraud" and (today - row["closed_on"]).days < rule_days
    }
    for row in investigations:
        if row["verdict"] == "no_fraud" and row["closed_on"] > confirmed.get(row["partner_id"], row["closed_on"]):
            del confirmed[row["partner_id"]]
    shown, frauds = Counter(), 0
    for partner_id, closed_on in confirmed.items():
        loans = [
            loan
            for loan in applications
            if loan.partner_id == partner_id
            and loan.defaulted
            and add_days(closed_on, -365) < loan.applied_on <= closed_on
        ]
        frauds += bool(loans)
        for name in loans[0].bins if loans else []:
            for number, share in shares((loan.bins[name], 1) for loan in loans).items():
                expected = mean(loan.expected[name].get(number, 0) for loan in loans)
                shown[name, number] += is_clear_excess(share, expected, len(loans))
    return {rule: count / (frauds + 1) for rule, count in shown.items() if count >= 2}


def fraud_confidence(comparisons, rules, watchlist_probability):
    matched = [weight for (name, number), weight in rules.items() if comparisons[name].has_grown(number)]
    return 1 - (1 - watchlist_probability) * prod(1 - weight for weight in matched)
