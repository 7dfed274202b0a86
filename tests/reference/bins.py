"""Bins, fitted on the known `train` values and numbered from 1."""

from collections import Counter
from fractions import Fraction
from math import ceil

from reference.values import as_number


class NumericBins:
    """Ascending value bins, then missing."""

    def __init__(self, known_values, bin_count):
        values = sorted(known_values)
        cuts = set()
        for j in range(1, bin_count if values else 0):
            cut = values[ceil(Fraction(len(values) * j, bin_count)) - 1]
            if cut == values[-1]:
                cut = max((value for value in values if value < cut), default=None)
            if cut is not None:
                cuts.add(cut)
        self.cuts = sorted(cuts)
        self.numbers = range(1, len(self.cuts) + 3)

    def bin_of(self, value):
        if value is None:
            return self.numbers[-1]
        return 1 + sum(value > cut for cut in self.cuts)


class CategoryBins:
    """The most frequent categories, then other, then missing."""

    def __init__(self, known_values, bin_count):
        counts = Counter(known_values)
        self.categories = sorted(counts, key=lambda value: (-counts[value], value))[: bin_count - 1]
        self.numbers = range(1, len(self.categories) + 3)

    def bin_of(self, value):
        if value is None:
            return self.numbers[-1]
        if value not in self.categories:
            return self.numbers[-2]
        return 1 + self.categories.index(value)


def digit(value, position):
    """The digit at this position from the right of the whole part, as a category."""
    number = as_number(value)
    digits = "" if number is None else str(int(abs(number)))
    return digits[-position] if len(digits) >= position else None
