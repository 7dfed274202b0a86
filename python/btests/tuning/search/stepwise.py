"""Stepwise selection: after each forward step, drop the triggers that the others have made needless."""

from math import inf

import numpy as np

from btests.tuning.search.ceilings import Ceilings
from btests.tuning.search.sample import Array, Sample
from btests.tuning.targets import Target, Totals


def stepwise_rules(train: Sample, target: Target) -> list[int]:
    """The rules that stay, in the order in which they were taken. Leaves all partners in the sample."""
    ceilings, taken = Ceilings(train, target), _Taken(train)
    # A dropped rule may be taken again, so the steps could go round for ever.
    seen: set[frozenset[int]] = set()
    while (rules := frozenset(taken.rules)) not in seen and (rule := ceilings.best_rule()) is not None:
        seen.add(rules)
        taken.add(rule)
        ceilings.allow_for(train.remove_partners(rule))
        while (weakest := taken.weakest(target)) is not None:
            if (freed := taken.drop(weakest)).size:
                ceilings.forget(train.set_left(freed, is_left=True))
    train.is_left[:] = True
    return taken.rules


class _Taken:
    """The triggers so far, each with its hits on all partners."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._hits: dict[int, tuple[Array, list[Array]]] = {}
        self._triggers_of_partner = np.zeros(sample.windows.partner.max(initial=0) + 1, int)

    @property
    def rules(self) -> list[int]:
        return list(self._hits)

    def add(self, rule: int) -> None:
        windows, hit = self._sample.windows, self._sample.windows_hit(rule, deployed=True)
        loss_period, partners = self._sample.steps(rule)[1], windows.partner[hit]
        self._hits[rule] = partners, [getattr(windows, name)[hit, loss_period] for name in Totals._fields]
        self._triggers_of_partner[np.unique(partners)] += 1

    def drop(self, rule: int) -> Array:
        """Returns the partners that no trigger hits any more."""
        partners = np.unique(self._hits.pop(rule)[0])
        self._triggers_of_partner[partners] -= 1
        return np.asarray(partners[self._triggers_of_partner[partners] == 0])

    def weakest(self, target: Target) -> int | None:
        """Of the triggers that fail on the partners that they alone hit, the one with the lowest target there."""
        failing = {}
        for rule, (partners, terms) in reversed(self._hits.items()):
            is_alone = self._triggers_of_partner[partners] == 1
            totals = Totals(*(int(field[is_alone].sum()) for field in terms))
            if not target.passes(totals):
                value = target.value(totals)
                failing[rule] = -inf if value is None else value
        return min(failing, key=failing.__getitem__, default=None)
