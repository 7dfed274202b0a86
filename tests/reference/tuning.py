"""One predictor's rule matrix, selection and stability checks."""

from functools import cache, partial

from reference.observations import TARGETS, average_loss, indicators, observe, partners, total_loss
from reference.rules import tie_order
from reference.values import as_number, rounded


class Tuning:
    def __init__(self, predictor, portfolio, own_floor=None):
        self.predictor = predictor
        self.target_name = portfolio.settings["target"]
        self.target = TARGETS[self.target_name]
        self.min_target = as_number(portfolio.settings["min_target"])
        self.own_floor = as_number(own_floor)
        self.is_stepwise = portfolio.settings["selection"] == "stepwise"
        self.observations = cache(partial(observe, portfolio))
        self.counted = cache(self.counted)
        self.all_hits = cache(self.all_hits)

    def counted(self, sample_name, period_days, loss_period_days, minimum):
        """The observations that are large enough for a rule to hit."""
        observations = self.observations(sample_name, period_days, loss_period_days)
        return [each for each in observations if len(each.window.applications) >= minimum]

    def counted_for(self, rule, sample_name):
        return self.counted(sample_name, rule.period_days, rule.loss_period_days, rule.minimum)

    def all_hits(self, rule, sample_name):
        counted = self.counted_for(rule, sample_name)
        return [each for each in counted if self.predictor.meets(rule, each.window)]

    def hits(self, rule, sample_name, removed=()):
        return [hit for hit in self.all_hits(rule, sample_name) if hit.partner_id not in removed]

    def passes(self, hits):
        value = self.target(hits)
        if value is None:
            return False
        return value > self.min_target if self.own_floor is None else value >= self.own_floor

    def passes_or_is_untested(self, hits):
        return self.target(hits) is None or self.passes(hits)

    def neighbourhood_passes(self, hits):
        if self.target_name == "potential_loss":
            return rounded(total_loss(hits), 2) > 0
        return self.passes(hits)

    def best_rule(self, removed):
        ranks = {}
        for rule in self.predictor.grid.rules:
            hits = self.hits(rule, "train", removed)
            if self.passes(hits):
                ranks[rule] = (-self.target(hits), -len(hits), tie_order(rule))
        return min(ranks, key=ranks.get, default=None)

    def partners_of(self, rules):
        return partners(hit for rule in rules for hit in self.hits(rule, "train"))

    def chosen_rules(self):
        rules, earlier = [], []
        while set(rules) not in earlier and (rule := self.best_rule(self.partners_of(rules))):
            earlier.append(set(rules))
            rules.append(rule)
            while self.is_stepwise and (weakest := self.weakest(rules)):
                rules.remove(weakest)
        return rules

    def weakest(self, rules):
        ranks = {}
        for place, rule in enumerate(rules):
            hits = self.hits(rule, "train", self.partners_of(set(rules) - {rule}))
            if not self.passes(hits):
                ranks[rule] = (self.target(hits) is not None, self.target(hits) or 0, -place)
        return min(ranks, key=ranks.get, default=None)

    def tuned_triggers(self):
        """Each selected rule with its row, in the order of selection."""
        triggers = []
        removed, removed_in_test = set(), set()
        for rule in self.chosen_rules():
            hits = self.hits(rule, "train", removed)
            test_hits = self.hits(rule, "test", removed_in_test)
            neighbours = self.predictor.grid.neighbours(rule)
            nearby_hits = [hit for other in neighbours for hit in self.hits(other, "train", removed)]

            is_stable = self.neighbourhood_passes(nearby_hits) and self.passes_or_is_untested(test_hits)
            passes_as_deployed = self.passes(self.hits(rule, "train")) and self.passes_or_is_untested(
                self.hits(rule, "test")
            )
            row = self._trigger_row(rule, hits, test_hits) | {
                "origin": "tuned",
                "selection_order": len(triggers) + 1,
                "neighbourhood_hits": len(nearby_hits),
                "neighbourhood_avg_loss": average_loss(nearby_hits),
                "neighbourhood_target_value": self.target(nearby_hits),
                "is_stable": is_stable,
                "is_active": is_stable and passes_as_deployed,
            }
            triggers.append((rule, row))
            removed |= partners(hits)
            removed_in_test |= partners(test_hits)
        return triggers

    def manual_trigger_row(self, rule):
        return self._trigger_row(rule, self.hits(rule, "train"), self.hits(rule, "test")) | {
            "origin": "manual",
            "selection_order": None,
            "neighbourhood_hits": None,
            "neighbourhood_avg_loss": None,
            "neighbourhood_target_value": None,
            "is_stable": None,
            "is_active": True,
        }

    def matrix_rows(self):
        for rule in self.predictor.grid.rules:
            hits = self.hits(rule, "train")
            yield self._rule_row(rule, hits) | {"potential_loss": total_loss(hits)}

    def _rule_row(self, rule, hits):
        return rule.columns() | {
            "hits": len(hits),
            "avg_potential_loss": average_loss(hits),
            "target": self.target_name,
            "target_value": self.target(hits),
        }

    def _trigger_row(self, rule, hits, test_hits):
        row = self._rule_row(rule, hits) | {
            "test_hits": len(test_hits),
            "test_avg_loss": average_loss(test_hits),
            "test_target_value": self.target(test_hits),
        }
        for sample_name, prefix in (("train", ""), ("test", "test_")):
            alone = indicators(self.counted_for(rule, sample_name), self.hits(rule, sample_name))
            row |= {prefix + name: value for name, value in alone.items()}
        return row
