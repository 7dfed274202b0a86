"""The whole method, from rows to backtest."""

from dataclasses import dataclass, field

from reference.alerts import alert_rows, backtest_row
from reference.b_test import BTest
from reference.concentration import Concentration
from reference.portfolio import Portfolio
from reference.rules import Rule, parse_parameters
from reference.settings import with_defaults
from reference.subpopulation import Subpopulation
from reference.tuning import Tuning


@dataclass
class Analysis:
    """Each field is a table: a list of dicts, with the column names of the product's tables."""

    samples: list = field(default_factory=list)
    segment_distributions: list = field(default_factory=list)
    histograms: list = field(default_factory=list)
    metrics: list = field(default_factory=list)
    concentrations: list = field(default_factory=list)
    matrix: list = field(default_factory=list)
    triggers: list = field(default_factory=list)
    alerts: list = field(default_factory=list)
    backtest: list = field(default_factory=list)


def analyse(rows, settings, investigations=()):
    """Rows and investigations are dicts; settings has the `btests_` keys, with plain column names."""
    settings = with_defaults(settings)
    portfolio = Portfolio(list(rows), settings, investigations)
    result = Analysis()
    result.samples = [
        {"sample_name": sample.name, "first_day": sample.first_day, "last_day": sample.last_day}
        for sample in portfolio.samples.values()
    ]

    tunings = {}
    for name, definition, seen in populations(settings["predictors"], portfolio):
        if definition["type"] == "concentration":
            predictor = Concentration(name, definition, seen)
            result.concentrations += predictor.concentration_rows()
        else:
            predictor = BTest(name, definition, seen)
            result.segment_distributions += predictor.distribution_rows()
            result.histograms += predictor.histogram_rows()
            result.metrics += predictor.metric_rows()
        tunings[name] = Tuning(predictor, seen, definition.get("min_target"))

    triggers = []
    if portfolio.has_outcomes:
        for tuning in tunings.values():
            result.matrix += tuning.matrix_rows()
            triggers += tuning.tuned_triggers()
    for rule in map(manual_rule, settings["manual_triggers"]):
        triggers.append((rule, tunings[rule.predictor].manual_trigger_row(rule)))

    for rule, row in triggers:
        result.triggers.append(row | {"metric": settings["metric"]})
        if row["is_active"]:
            result.alerts += alert_rows(tunings[rule.predictor].predictor, rule, row["origin"])
    result.backtest = [backtest_row(portfolio, result.alerts, name) for name in portfolio.samples]
    return result


def populations(predictors, portfolio):
    """Each predictor, and each of its sub-populations, with the portfolio that it sees. `holds` takes a row."""
    for name, definition in predictors.items():
        yield name, definition, portfolio
        for condition in definition.get("where", []):
            yield f"{name} among {condition['name']}", definition, Subpopulation(portfolio, condition["holds"])


def manual_rule(row):
    """A manual rule is judged on its own terms, whether or not it lies on the grid."""
    axes = ("period_days", "min_applications", "bin_count", "min_hits", "threshold", "loss_period_days")
    point = {axis: row.get(axis) for axis in axes} | parse_parameters(row.get("flag_parameters"))
    return Rule.at(row["predictor"], point)
