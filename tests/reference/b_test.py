"""A B-test: the mix of one column in a partner-window, against the mix in its segments."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from itertools import accumulate, product
from math import sqrt
from statistics import mean

from reference.bins import CategoryBins, NumericBins, digit
from reference.rules import Grid
from reference.values import as_category, as_number, rounded


def squared_z(a, b):
    """Of two proportions in equally large samples, for each member of the two."""
    pooled = (a + b) / 2
    return (a - b) ** 2 / (4 * pooled * (1 - pooled)) if a != b else 0


OPTIONAL_METRICS = {
    "anderson_darling": lambda a, b: sum(
        (a[n] + b[n]) / 2 * squared_z(sum(a[: n + 1]), sum(b[: n + 1])) for n in range(len(a))
    ),
    "z": lambda a, b: Fraction(sqrt(max(map(squared_z, a, b)))),
    "mad": lambda a, b: mean(abs(one - other) for one, other in zip(a, b, strict=True) if one or other),
}


def metrics(shares, expected_shares, chosen=None):
    pairs = list(zip(shares, expected_shares, strict=True))
    differences = [a - b for a, b in pairs]
    exact = {
        "s": sum(abs(difference) for difference in differences) / 2,
        "ks": max(abs(cumulative) for cumulative in accumulate(differences)),
        "chi_square": sum((a - b) ** 2 / (a + b) for a, b in pairs if a + b != 0) / 2,
    }
    if chosen in OPTIONAL_METRICS:
        exact[chosen] = OPTIONAL_METRICS[chosen](shares, expected_shares)
    return {name: rounded(value, 9) for name, value in exact.items()}


def segment_name(segment):
    return " / ".join("(Missing)" if value is None else value for value in segment) or "(All)"


def large_segments(portfolio):
    """The `train` applications of the portfolio, (), and of every prefix that holds enough of them."""
    segments = defaultdict(list)
    for application in portfolio.train:
        for length in range(len(application.segment) + 1):
            segments[application.segment[:length]].append(application)
    enough = portfolio.settings["min_segment_applications"]
    return {segment: members for segment, members in segments.items() if len(members) >= enough or not segment}


class BTest:
    def __init__(self, name, definition, portfolio):
        self.name = name
        self.portfolio = portfolio
        self.grid = Grid(name, portfolio.settings["grid"] | definition.get("grid", {}))
        self.segments = large_segments(portfolio)

        self.bins_class, read = {
            "numeric": (NumericBins, as_number),
            "categorical": (CategoryBins, as_category),
            "digit": (CategoryBins, lambda value: digit(value, definition["position"])),
        }[definition["type"]]
        column = portfolio.column(definition["column"])
        self.values = {application: read(application.row[column]) for application in portfolio.applications}

        # Many rules ask for the same figures.
        for method in ("bins", "bin_of", "segment_of", "segment_shares", "histogram", "metrics"):
            setattr(self, method, cache(getattr(self, method)))

    def bins(self, bin_count):
        values = (self.values[application] for application in self.portfolio.train)
        return self.bins_class([value for value in values if value is not None], bin_count)

    def bin_of(self, application, bin_count):
        return self.bins(bin_count).bin_of(self.values[application])

    def count_bins(self, applications, bin_count):
        counts = Counter(self.bin_of(application, bin_count) for application in applications)
        return {number: counts[number] for number in self.bins(bin_count).numbers}

    def segment_of(self, application):
        return self.narrowest(application.segment)

    def narrowest(self, segment):
        prefixes = (segment[:length] for length in range(len(segment) + 1))
        return max((prefix for prefix in prefixes if prefix in self.segments), key=len)

    def segment_shares(self, segment, bin_count):
        members = self.segments[segment]
        counts = self.count_bins(members, bin_count)
        return {number: Fraction(count, len(members)) for number, count in counts.items()}

    def histogram(self, window, bin_count):
        size = len(window.applications)
        segment_sizes = Counter(map(self.segment_of, window.applications))
        mix = [(n, self.segment_shares(segment, bin_count)) for segment, n in segment_sizes.items()]
        return [
            {
                "bin": number,
                "applications": count,
                "share": Fraction(count, size),
                "expected_share": sum(n * shares[number] for n, shares in mix) / size,
            }
            for number, count in self.count_bins(window.applications, bin_count).items()
        ]

    def metrics(self, window, bin_count):
        histogram = self.histogram(window, bin_count)
        shares = ([row[side] for row in histogram] for side in ("share", "expected_share"))
        return metrics(*shares, self.portfolio.settings["metric"])

    def meets(self, rule, window):
        return (
            len(window.applications) >= rule.min_applications
            and self.metrics(window, rule.bin_count)[self.portfolio.settings["metric"]] >= rule.threshold
        )

    def distribution_rows(self):
        """A sub-population lists the whole portfolio's segments, each with the mix that its applications meet."""
        listed = large_segments(getattr(self.portfolio, "whole", self.portfolio))
        for bin_count, segment in product(self.grid.axes["bin_count"], listed if self.segments else []):
            used = self.narrowest(segment)
            for number, count in self.count_bins(self.segments[used], bin_count).items():
                yield {
                    "predictor": self.name,
                    "bin_count": bin_count,
                    "segment": segment_name(segment),
                    "bin": number,
                    "applications": count,
                    "share": self.segment_shares(used, bin_count)[number],
                }

    def metric_rows(self):
        for key, window in self._scored_windows():
            yield {
                **key,
                "sample_name": window.sample.name,
                "window_end": window.end,
                "applications": len(window.applications),
                **self.metrics(window, key["bin_count"]),
            }

    def histogram_rows(self):
        for key, window in self._scored_windows():
            yield from (key | row for row in self.histogram(window, key["bin_count"]))

    def _scored_windows(self):
        axes = self.grid.axes
        for bin_count, period_days in product(axes["bin_count"], axes["period_days"]):
            key = {"predictor": self.name, "bin_count": bin_count, "period_days": period_days}
            for window in self.portfolio.windows(period_days):
                if len(window.applications) >= min(axes["min_applications"]):
                    yield key | {"partner_id": window.partner_id, "window_start": window.start}, window
