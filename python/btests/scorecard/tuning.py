"""From samples of windows to a points table, a cut-off and a verdict. It knows no database."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from btests.scorecard.cutoff import CLEAR_GAIN, Cutoff, Limits, Policy, Result, choose_cutoff, partners_among, result_of
from btests.scorecard.features import informative_features
from btests.scorecard.model import Card, Scale, refined_weights
from btests.scorecard.placebo import Placebo, placebo_check
from btests.scorecard.windows import Outcomes, Windows

Sample = tuple[Windows, Outcomes]

# On the design's lenders without fraud, about 1.5% of partners reach this probability in a year.
_ALERT_PROBABILITY = 0.4
_LEAST_ALERT_PROBABILITY = 0.15
_FEWEST_LOSING_PARTNERS = 3
_MOST_P_VALUE = 0.05
# Twice that rate of false alerts: beyond it, losing money is no bad luck.
_MOST_IN_VAIN_A_YEAR = 0.03


@dataclass(frozen=True)
class Tuned:
    status: str
    card: Card
    cutoff: int
    placebo: Placebo | None = None

    @property
    def is_active(self) -> bool:
        return self.status.startswith("active")


def default_scorecard(features: Sequence[str], scale: Scale, why: str) -> Tuned:
    """The scorecard that needs no outcome."""
    card = scale.card(dict.fromkeys(features, 1))
    return Tuned(f"active: not refined, as {why}", card, scale.score_at(_ALERT_PROBABILITY))


def tune_scorecard(train: Sample, test: Sample, scale: Scale, policy: Policy) -> Tuned:
    """Refined on `train` if that does better on `test`, and inactive if it is known to do harm."""
    tuned = _refined_or_default(train, test, scale, policy)
    if _does_harm(tuned, [train, test], policy):
        return replace(tuned, status="inactive: its many alerts lose money, or miss btests_min_target")
    return tuned


def _refined_or_default(train: Sample, test: Sample, scale: Scale, policy: Policy) -> Tuned:
    windows, outcomes = train
    features = list(windows.bins)
    limits = Limits(scale.score_at(_LEAST_ALERT_PROBABILITY), scale.score_at(_ALERT_PROBABILITY))

    def refined_on(some_outcomes: Outcomes) -> tuple[Card, Cutoff | None]:
        weights = refined_weights(windows, some_outcomes, informative_features(windows, some_outcomes), scale.middles)
        card = scale.card(dict.fromkeys(features, 1.0) | weights)
        return card, choose_cutoff(windows, some_outcomes, card.scores(windows), limits, policy)

    def saving_on(some_outcomes: Outcomes) -> float:
        _, cutoff = refined_on(some_outcomes)
        return cutoff.net_saving if cutoff else 0

    if partners_among(windows, outcomes, np.flatnonzero(outcomes.label == 1)) < _FEWEST_LOSING_PARTNERS:
        return default_scorecard(features, scale, f"under {_FEWEST_LOSING_PARTNERS} partners ran up a loss in train")
    card, cutoff = refined_on(outcomes)
    if not cutoff:
        return default_scorecard(features, scale, "no cut-off saves money and meets btests_min_target in train")
    placebo = placebo_check(windows, outcomes, saving_on)
    if placebo.placebo_p_value > _MOST_P_VALUE:
        return replace(default_scorecard(features, scale, "shuffled outcomes save as much"), placebo=placebo)
    refined = Tuned("active: refined by outcomes", card, cutoff.score, placebo)
    default = replace(default_scorecard(features, scale, "refining it saves little more in test"), placebo=placebo)
    before, after = (_result(tuned, test, policy).net_saving for tuned in (default, refined))
    # Outcomes hardly show a small fraud, so they flatter a scorecard that looks less closely.
    least_gain = 0 if refined.cutoff < default.cutoff else CLEAR_GAIN * abs(before)
    return refined if after - before > least_gain else default


def _does_harm(tuned: Tuned, samples: Sequence[Sample], policy: Policy) -> bool:
    """Whether it alerts far more partners in vain than it should, and fails in `test` or in all."""
    results = [_result(tuned, sample, policy) for sample in samples]
    partner_years = sum(
        partners_among(windows, outcomes, np.arange(len(windows.partner))) * np.ptp(windows.day_number) / 365
        for windows, outcomes in samples
        if len(windows.partner)
    )
    in_vain = sum(result.in_vain for result in results)
    savings = [results[-1].net_saving, sum(result.net_saving for result in results)]
    fails = min(savings) < 0 or not any(result.meets_target for result in results)
    return fails and in_vain > max(2, _MOST_IN_VAIN_A_YEAR * partner_years)


def _result(tuned: Tuned, sample: Sample, policy: Policy) -> Result:
    scores = tuned.card.scores(sample[0])
    return result_of(*sample, scores, np.flatnonzero(scores >= tuned.cutoff), policy)
