"""A rule, and the grid of rules that a predictor is tuned over."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from reference.values import as_number

SHARED_AXES = ("period_days", "threshold", "loss_period_days")


@dataclass(frozen=True)
class Rule:
    predictor: str
    period_days: int
    threshold: Fraction
    loss_period_days: int
    min_applications: int | None = None
    bin_count: int | None = None
    min_hits: int | None = None
    parameters: tuple = ()  # A flag's (name, value) pairs, sorted by name.

    @classmethod
    def at(cls, predictor, point):
        """The rule with this value on each axis. An axis of no known name is a flag's parameter."""
        known = (*SHARED_AXES, "min_applications", "bin_count", "min_hits")
        columns = {axis: point.get(axis) for axis in known} | {"threshold": as_number(point["threshold"])}
        parameters = tuple(sorted((axis, value) for axis, value in point.items() if axis not in known))
        return cls(predictor, **columns, parameters=parameters)

    @property
    def minimum(self):
        return self.min_applications if self.min_hits is None else self.min_hits

    def columns(self):
        return {
            "predictor": self.predictor,
            "period_days": self.period_days,
            "min_applications": self.min_applications,
            "bin_count": self.bin_count,
            "min_hits": self.min_hits,
            "flag_parameters": parameters_text(self.parameters),
            "threshold": self.threshold,
            "loss_period_days": self.loss_period_days,
        }


class Grid:
    def __init__(self, predictor, axes):
        self.axes = {axis: sorted(set(values)) for axis, values in axes.items()}
        self.positions = {}
        for values in product(*self.axes.values()):
            point = dict(zip(self.axes, values, strict=True))
            position = {axis: self.axes[axis].index(value) for axis, value in point.items()}
            self.positions[Rule.at(predictor, point)] = position
        self.rules = list(self.positions)

    def neighbours(self, rule):
        """The other rules at most one step away on every axis. An axis of text has no steps."""
        reach = {axis: 0 if isinstance(values[0], str) else 1 for axis, values in self.axes.items()}
        here = self.positions[rule]
        return [
            other
            for other, there in self.positions.items()
            if other != rule and all(abs(here[axis] - there[axis]) <= reach[axis] for axis in self.axes)
        ]


def tie_order(rule):
    """Among rules with the same target and hits, the smallest of these wins."""
    return (
        rule.period_days,
        rule.minimum,
        rule.bin_count or rule.parameters,
        -rule.threshold,
        rule.loss_period_days,
    )


def parameters_text(parameters):
    return ", ".join(f"{name}={value}" for name, value in parameters) or None


def parse_parameters(text):
    """The inverse of `parameters_text`."""
    pairs = (pair.split("=") for pair in text.split(",")) if text else ()
    return {name.strip(): number_or_text(value.strip()) for name, value in pairs}


def number_or_text(text):
    try:
        return int(text) if text.lstrip("-").isdigit() else float(text)
    except ValueError:
        return text
