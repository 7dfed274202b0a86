"""From a sample of windows to a points table, a cut-off and a verdict. It knows no database."""

from collections.abc import Mapping
from dataclasses import dataclass

from btests.scorecard.cutoff import Cutoff, Policy, choose_cutoff
from btests.scorecard.features import CHOSEN, choose_features
from btests.scorecard.model import Card, Scale, card_of, fit
from btests.scorecard.placebo import Placebo, placebo_check
from btests.scorecard.windows import Floats, Outcomes, Windows

ACTIVE = "active"

_MOST_P_VALUE = 0.05


@dataclass(frozen=True)
class Tuned:
    status: str
    feature_statuses: Mapping[str, str]
    card: Card | None = None
    cutoff: Cutoff | None = None
    placebo: Placebo | None = None


def tune_scorecard(
    windows: Windows,
    outcomes: Outcomes,
    information: Mapping[str, float],
    bounds: Floats,
    scale: Scale,
    policy: Policy,
) -> Tuned:
    if not (outcomes.label == 1).any():
        return Tuned("inactive: no window of train ran up a loss beyond chance", {})
    statuses = choose_features(information, {name: bounds[windows.bins[name]] for name in information})
    chosen = [name for name, status in statuses.items() if status == CHOSEN]

    def tuned_on(some_outcomes: Outcomes) -> tuple[Card | None, Cutoff | None]:
        model = fit(windows, some_outcomes, chosen, bounds)
        if not model:
            return None, None
        card = card_of(model, bounds, scale)
        return card, choose_cutoff(windows, some_outcomes, card.scores(windows), card.base_points, policy)

    def saving_on(some_outcomes: Outcomes) -> float:
        _, cutoff = tuned_on(some_outcomes)
        return cutoff.net_saving if cutoff else 0

    card, cutoff = tuned_on(outcomes)
    statuses |= {name: "left out: adds no risk" for name in chosen if not card or name not in card.points}
    if not card:
        return Tuned("inactive: no feature goes with the losses of train", statuses)
    if not cutoff:
        return Tuned("inactive: in train, no cut-off saves money and meets btests_min_target", statuses, card)
    placebo = placebo_check(windows, outcomes, saving_on)
    status = ACTIVE if placebo.placebo_p_value <= _MOST_P_VALUE else "inactive: a placebo saves as much"
    return Tuned(status, statuses, card, cutoff, placebo)
