"""A concentration predictor: how many of a partner-window's applications are flagged."""

from fractions import Fraction
from functools import cache

from reference.rules import SHARED_AXES, Grid, parameters_text
from reference.values import rounded


class Concentration:
    def __init__(self, name, definition, portfolio):
        self.name = name
        self.portfolio = portfolio
        self.flag = definition["flag"]
        self.known_on = definition.get("known_on")
        inherited = {axis: portfolio.settings["grid"][axis] for axis in SHARED_AXES}
        self.grid = Grid(name, inherited | definition["grid"])

        # Many rules ask for the same figures.
        for method in ("flagged_from", "flagged", "share"):
            setattr(self, method, cache(getattr(self, method)))

    def flagged_from(self, application, parameters):
        """The day from which the application's flag counts; None if it is not flagged."""
        if not self.flag(application.row, **dict(parameters)):
            return None
        if self.known_on is None:
            return application.applied_on
        return self.known_on(application.row, **dict(parameters))

    def flagged(self, window, parameters):
        days = (self.flagged_from(application, parameters) for application in window.applications)
        return sum(day is not None and day <= window.end for day in days)

    def share(self, window, parameters):
        return rounded(Fraction(self.flagged(window, parameters), len(window.applications)), 9)

    def meets(self, rule, window):
        return (
            self.flagged(window, rule.parameters) >= rule.min_hits
            and self.share(window, rule.parameters) >= rule.threshold
        )

    def concentration_rows(self):
        for period_days, parameters in sorted({(r.period_days, r.parameters) for r in self.grid.rules}):
            for window in self.portfolio.windows(period_days):
                if len(window.applications) >= min(self.grid.axes["min_hits"]):
                    yield {
                        "predictor": self.name,
                        "flag_parameters": parameters_text(parameters),
                        "period_days": period_days,
                        "partner_id": window.partner_id,
                        "window_start": window.start,
                        "sample_name": window.sample.name,
                        "window_end": window.end,
                        "applications": len(window.applications),
                        "flagged_applications": self.flagged(window, parameters),
                        "share": self.share(window, parameters),
                    }
