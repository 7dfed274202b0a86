"""From samples of scored windows to a cut-off. It knows no database."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from btests.scorecard.cutoff import CLEAR_GAIN, Limits, Policy, Result, choose_cutoff, partners_among, result_of
from btests.scorecard.placebo import Placebo, placebo_check
from btests.scorecard.scale import Scale
from btests.scorecard.windows import Outcomes, Windows

Sample = tuple[Windows, Outcomes]

_LEAST_ALERT_PROBABILITY = 0.15
# Whatever the outcomes were, a partner this likely to be cheating is alerted.
_MOST_ALERT_PROBABILITY = 0.9
_FEWEST_LOSING_PARTNERS = 3
_MOST_P_VALUE = 0.05
# Three times the rate of false alerts that the default aims at: beyond it, losing money is no bad luck.
_MOST_IN_VAIN_A_YEAR = 0.03


@dataclass(frozen=True)
class Tuned:
    status: str
    cutoff: int
    placebo: Placebo | None = None


def cutoff_limits(scale: Scale, alert_probability: float) -> Limits:
    return Limits(*map(scale.score_at, [_LEAST_ALERT_PROBABILITY, alert_probability, _MOST_ALERT_PROBABILITY]))


def default_scorecard(limits: Limits, why: str) -> Tuned:
    """The scorecard that needs no outcome."""
    return Tuned(f"active: not refined, as {why}", limits.default)


def tune_scorecard(train: Sample, test: Sample, limits: Limits, policy: Policy) -> Tuned:
    """Refined on `train` if that does better on `test`, and raised for as long as it is known to do harm."""
    tuned = _refined_or_default(train, test, limits, policy)
    harmless = (score for score in range(tuned.cutoff, limits.most) if not _does_harm(score, [train, test], policy))
    cutoff = next(harmless, limits.most)
    if cutoff == tuned.cutoff:
        return tuned
    status = "active: at a higher cut-off, as its many alerts lost money or missed btests_min_target"
    return replace(tuned, status=status, cutoff=cutoff)


def _refined_or_default(train: Sample, test: Sample, limits: Limits, policy: Policy) -> Tuned:
    windows, outcomes = train

    def saving_on(some_outcomes: Outcomes) -> float:
        cutoff = choose_cutoff(windows, some_outcomes, limits, policy)
        return cutoff.net_saving if cutoff else 0

    if partners_among(windows, outcomes, np.flatnonzero(outcomes.label == 1)) < _FEWEST_LOSING_PARTNERS:
        return default_scorecard(limits, f"under {_FEWEST_LOSING_PARTNERS} partners ran up a loss in train")
    cutoff = choose_cutoff(windows, outcomes, limits, policy)
    if not cutoff:
        return default_scorecard(limits, "no cut-off saves money and meets btests_min_target in train")
    placebo = placebo_check(windows, outcomes, saving_on)
    if placebo.placebo_p_value > _MOST_P_VALUE:
        return replace(default_scorecard(limits, "shuffled outcomes save as much"), placebo=placebo)
    before, after = (_result(score, test, policy).net_saving for score in (limits.default, cutoff.score))
    # Outcomes hardly show a small fraud, so they flatter a scorecard that looks less closely.
    least_gain = 0 if cutoff.score < limits.default else CLEAR_GAIN * abs(before)
    if after - before > least_gain:
        return Tuned("active: refined by outcomes", cutoff.score, placebo)
    return replace(default_scorecard(limits, "refining it saves little more in test"), placebo=placebo)


def _does_harm(cutoff: int, samples: Sequence[Sample], policy: Policy) -> bool:
    """Whether it alerts far more partners in vain than it should, and fails in `test` or in all."""
    results = [_result(cutoff, sample, policy) for sample in samples]
    partner_years = sum(
        partners_among(windows, outcomes, np.arange(len(windows.partner))) * np.ptp(windows.day_number) / 365
        for windows, outcomes in samples
        if len(windows.partner)
    )
    in_vain = sum(result.in_vain for result in results)
    savings = [results[-1].net_saving, sum(result.net_saving for result in results)]
    fails = min(savings) < 0 or not any(result.meets_target for result in results)
    return fails and in_vain > max(2, _MOST_IN_VAIN_A_YEAR * partner_years)


def _result(cutoff: int, sample: Sample, policy: Policy) -> Result:
    return result_of(*sample, np.flatnonzero(sample[0].score >= cutoff), policy)
