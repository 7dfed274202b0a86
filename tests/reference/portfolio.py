"""The applications, their samples and windows, and the loss that they ran up."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cache

from reference.values import add_days, as_boolean, as_category, as_date, as_number, as_text


@dataclass(eq=False)
class Application:
    row: dict
    partner_id: str
    applied_on: date
    segment: tuple  # The value of each segment column, broad to narrow.
    is_contract: bool
    defaulted: bool | None
    loss: Fraction


@dataclass(frozen=True)
class Sample:
    name: str
    first_day: date
    last_day: date


@dataclass(eq=False)
class Window:
    """One partner's applications over one period."""

    partner_id: str
    sample: Sample
    start: date
    end: date
    applications: list


class Portfolio:
    def __init__(self, rows, settings, investigations):
        self.settings = settings
        self.column_names = {name.lower(): name for name in rows[0]}
        self.has_outcomes = self._role("defaulted") is not None

        days = [as_date(row[self._role("applied_on")]) for row in rows]
        self.last_known_day = add_days(max(days), -settings["outcome_lag_days"])
        self.samples = {sample.name: sample for sample in self._samples(min(days), max(days))}

        self.applications = sorted(map(self._application, rows), key=applied_on)
        self.by_partner = defaultdict(list)
        for application in self.applications:
            self.by_partner[application.partner_id].append(application)
        train = self.samples["train"]
        self.train = between(self.applications, train.first_day, train.last_day)

        self.blocked_days = defaultdict(list)
        for investigation in investigations:
            if blocked_on := as_date(investigation.get("blocked_on")):
                self.blocked_days[as_text(investigation["partner_id"])].append(blocked_on)

        self.windows = cache(self._windows)
        self.loss = cache(self._loss)

    def column(self, name):
        """The rows' own spelling of a column's name."""
        return self.column_names[name.lower()]

    def _role(self, role):
        mapped = self.settings["applications_columns"].get(role)
        return self.column(mapped) if mapped else self.column_names.get(role)

    def _application(self, row):
        day = as_date(row[self._role("applied_on")])
        amount = as_number(row.get(self._role("amount")))
        defaulted = as_boolean(row.get(self._role("defaulted"))) if day <= self.last_known_day else None
        break_even = as_number(self.settings["break_even_rate"])
        adds_nothing = amount is None or defaulted is None
        return Application(
            row=row,
            partner_id=as_text(row[self._role("partner_id")]),
            applied_on=day,
            segment=tuple(as_category(row[self.column(name)]) for name in self.settings["segment_by"]),
            # With no amount column, nothing says that an application was declined.
            is_contract=amount is not None or self._role("amount") is None,
            defaulted=defaulted,
            loss=Fraction(0) if adds_nothing else amount * (defaulted - break_even) / (1 - break_even),
        )

    def _samples(self, first_day, last_day):
        if not self.has_outcomes:
            return [Sample("train", first_day, last_day)]
        train, test = (tuple(map(as_date, self.settings[name] or ())) for name in ("train", "test"))
        if test and not train:
            train = (first_day, add_days(test[0], -1))
        if not train:
            known_days = (self.last_known_day - first_day).days + 1
            train = (first_day, add_days(first_day, known_days * 2 // 3 - 1))
        if not test:
            test = (add_days(train[1], 1), self.last_known_day)
        samples = [Sample("train", *train), Sample("test", *test)]
        if test[1] < last_day:
            samples.append(Sample("live", add_days(test[1], 1), last_day))
        return samples

    def window_starts(self, sample, period_days):
        sliding_step = self.settings["window_step_days"]
        step = sliding_step or period_days
        reaches_back = sample.name == "live" and sliding_step
        earliest = self.samples["test"].first_day if reaches_back else sample.first_day
        days = (add_days(earliest, n) for n in range((sample.last_day - earliest).days + 1))
        return [
            start
            for start in days
            if (start - sample.first_day).days % step == 0
            and sample.first_day <= add_days(start, period_days - 1) <= sample.last_day
        ]

    def _windows(self, period_days):
        """Every partner-window of this period that holds an application."""
        windows = []
        for sample in self.samples.values():
            for start in self.window_starts(sample, period_days):
                end = add_days(start, period_days - 1)
                for partner_id in sorted(self.by_partner):
                    if applications := between(self.by_partner[partner_id], start, end):
                        windows.append(Window(partner_id, sample, start, end, applications))
        return windows

    def _loss(self, partner_id, first_day, last_day):
        applications = between(self.by_partner[partner_id], first_day, last_day)
        return sum((application.loss for application in applications), Fraction(0))


def applied_on(application):
    return application.applied_on


def between(applications, first_day, last_day):
    """Both ends included; the applications are in date order."""
    start = bisect_left(applications, first_day, key=applied_on)
    return applications[start : bisect_right(applications, last_day, key=applied_on)]
