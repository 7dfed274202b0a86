"""A portfolio as a sub-population sees it: only its own applications, but all of each partner's outcomes."""

from dataclasses import replace
from functools import cache


class Subpopulation:
    def __init__(self, whole, holds):
        self.whole, self.holds = whole, holds
        self.applications, self.train = self.own(whole.applications), self.own(whole.train)
        self.windows = cache(self.windows)

    def __getattr__(self, name):
        return getattr(self.whole, name)

    def own(self, applications):
        return [each for each in applications if self.holds(each.row)]

    def windows(self, period_days):
        return [replace(each, applications=self.own(each.applications)) for each in self.whole.windows(period_days)]
