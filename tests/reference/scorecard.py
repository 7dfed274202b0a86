"""The scorecard's evidence, one window at a time, as docs/scorecard.md defines it by default."""

from collections import Counter, defaultdict
from datetime import timedelta
from functools import cache
from math import floor

from scipy.special import rel_entr

from reference.bins import CategoryBins, NumericBins

WINDOW, STEP, FEWEST_APPLICATIONS = 28, 7, 3
PAST_WINDOWS = range(15, 2, -1)


def surprise(hits, trials, share):
    if hits <= trials * share:
        return 0
    return rel_entr(hits, trials * share) + rel_entr(trials - hits, trials * (1 - share))


def thousandths(value):
    return floor(1000 * value + 0.5)


class Evidence:
    """`fields` maps a column to "numeric" or "categorical". `flags` maps a name to its variants, which give
    the day on which a row's flag is known, or None. Every `region` must be large enough to be a segment."""

    def __init__(self, rows, train, fields, flags):
        self.first_day, self.fields, self.flags = train[0], fields, flags
        self.by_day = defaultdict(list)
        for row in rows:
            self.by_day[row["applied_on"]].append(row)
        self.bins, self.trained = {}, Counter()
        trained = [row for row in rows if train[0] <= row["applied_on"] <= train[1]]
        for name, kind in fields.items():
            known = [row[name] for row in trained if row[name] is not None]
            self.bins[name] = (NumericBins if kind == "numeric" else CategoryBins)(known, 6)
        for row in trained:
            for group in self.groups_of(row, None):
                self.trained.update([(None, group), (row["region"], group)])
        self.counts = cache(self._counts)

    def groups_of(self, row, last_day):
        yield "all"
        for name, bins in self.bins.items():
            yield name, bins.bin_of(row[name])
        for name, variants in self.flags.items():
            for number, known_on in enumerate(variants):
                if last_day and known_on(row) and known_on(row) <= last_day:
                    yield name, number

    def _counts(self, last_day):
        """By partner, and under None for all partners."""
        counts = defaultdict(Counter)
        for back in range(WINDOW):
            for row in self.by_day[last_day - timedelta(back)]:
                groups = [*self.groups_of(row, last_day), ("region", row["region"])]
                counts[row["partner_id"]].update(groups)
                counts[None].update(groups)
        return counts

    def signals(self):
        """For each (partner, last day): each (feature, predictor)'s (evidence, observed, expected)."""
        found, last_day, end = {}, self.first_day + timedelta(WINDOW - 1), max(self.by_day)
        while last_day <= end:
            for partner, counts in list(self.counts(last_day).items()):
                if partner and counts["all"] >= FEWEST_APPLICATIONS:
                    found[partner, last_day] = self.window(partner, last_day)
            last_day += timedelta(STEP)
        return found

    def window(self, partner, last_day):
        now = self.counts(last_day)
        past = [self.counts(last_day - timedelta(WINDOW * back)) for back in PAST_WINDOWS]
        own_past, all_past = (sum((each[who] for each in past), Counter()) for who in (partner, None))
        signals = {("volume_jump", None): self.volume(partner, now, past)}
        for name in [*self.fields, *self.flags]:
            numbers = self.bins[name].numbers if name in self.fields else range(len(self.flags[name]))
            for feature in ("mix_change", "mix_gap") if name in self.fields else ("flag_rise",):
                groups = [
                    self.group((name, number), feature, now[partner], now[None], own_past, all_past)
                    for number in numbers
                ]
                signals[feature, name] = max(groups, key=lambda signal: signal[0])
        return signals

    def volume(self, partner, now, past):
        def others(counts):
            return 1 + counts[None]["all"] - counts[partner]["all"]

        size, active = now[partner]["all"], [each for each in past if each[partner]["all"]][1:]
        if not active:
            return 0, size, None
        past_size, past_others = sum(each[partner]["all"] for each in active), sum(map(others, active))
        expected = past_size * others(now) / past_others
        raw = surprise(size, size + past_size, others(now) / (others(now) + past_others))
        return thousandths(raw / (1 + 0.15 * expected)), size, expected

    def trained_share(self, region, group):
        return (self.trained[region, group] + 0.5) / (self.trained[region, "all"] + 1)

    def group(self, group, feature, own, everyone, own_past, all_past):
        size = own["all"]
        if feature == "flag_rise":
            usual = (everyone[group] + all_past[group] + 0.5) / (everyone["all"] + all_past["all"] + 1)
            segment = usual
        else:
            usual = self.trained_share(None, group)
            regions = {key[1]: count for key, count in own.items() if key[0] == "region"}
            segment = sum(count * self.trained_share(name, group) for name, count in regions.items()) / size
        others_now, others_then = (
            (whole[group] - part[group] + 200 * usual) / (whole["all"] - part["all"] + 200)
            for whole, part in [(everyone, own), (all_past, own_past)]
        )
        past = Counter() if feature == "mix_gap" else own_past
        blend = (past[group] / others_then + 20 * segment / usual) / (past["all"] + 20)
        share = min(0.997, 0.003 + others_now * blend)
        discount = size / (size + 5) / (1 + size / (past["all"] + 20) + 0.005 * size)
        evidence = max(0, thousandths(surprise(own[group], size, share) * discount) - 1000)
        return evidence, own[group], size * share
