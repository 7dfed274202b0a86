"""Seeded shops with plain applicants, from which a test builds the lender that it needs. Days are numbers."""

from datetime import date, timedelta

import numpy as np

from projects import Project

TRADES = ["baker", "joiner", "nurse", "porter", "tailor", "welder"]
ANSWERS = {"age": list(range(18, 70)), "trade": TRADES, "goods": ["bike", "oven", "phone", "sofa"]}
FIELDS = {"age": "numeric", "trade": "categorical", "goods": "categorical"}
PREDICTORS = {name: {"type": kind, "column": name} for name, kind in FIELDS.items()}
GRID = {"period_days": [30], "min_applications": [10], "bin_count": [6], "threshold": [0.9], "loss_period_days": [60]}


def day(number):
    return date(2022, 1, 3) + timedelta(int(number))


class Shops:
    def __init__(self, seed):
        self.rng, self.rows = np.random.default_rng(seed), []

    def days(self, pace, first, end):
        """The day of each application, for a pace a day that is one number or one for each day."""
        return np.repeat(range(first, end), self.rng.poisson(pace, end - first))

    def applicants(self, days, **habits):
        """A habit is a value, or a list to draw from."""
        choices = {"region": "town", "amount": list(range(200, 2000, 50))} | ANSWERS | habits
        drawn = {
            name: self.rng.choice(values, len(days)).tolist() if isinstance(values, list) else [values] * len(days)
            for name, values in choices.items()
        }
        return [
            {"applied_on": day(number)} | {name: values[place] for name, values in drawn.items()}
            for place, number in enumerate(days)
        ]

    def give(self, shop, rows):
        self.rows += [row | {"partner_id": shop} for row in rows]

    def add(self, shop, days, **habits):
        self.give(shop, self.applicants(days, **habits))

    def project(self, directory, **settings):
        project = Project(directory)
        usual = {"btests_predictors": PREDICTORS, "btests_grid": GRID}
        project.configure(**usual | settings, btests_applications=project.load("applications", self.rows))
        return project


def by_entity(rows):
    return {row["entity_id"]: row for row in rows}


def watchlist_of(project):
    """Built with no tuning, and in the order of rank."""
    project.dbt("run", "--select", "+btests__watchlist")
    return by_entity(sorted(project.rows("btests__watchlist"), key=lambda row: row["watch_rank"]))
