"""The published forward selection, with a search where the stored matrix has a look-up."""

from collections.abc import Iterable, Iterator

from btests.tuning.search.ceilings import Ceilings
from btests.tuning.search.sample import Sample
from btests.tuning.selection import Selected
from btests.tuning.targets import Target


def searched_selection(
    train: Sample, test: Sample, target: Target, chosen: Iterable[int] | None = None
) -> Iterator[Selected]:
    """Takes the `chosen` rules in order, or else the best each time. Removes partners from both samples as it goes."""
    grid, ceilings = train.grid, Ceilings(train, target)
    for order, rule in enumerate(iter(ceilings.best_rule, None) if chosen is None else chosen, 1):
        yield Selected(
            grid.predictor,
            rule,
            order,
            train=train.totals([rule]),
            neighbourhood=train.totals(grid.neighbours(rule)),
            test=test.totals([rule]),
            deployed_train=train.totals([rule], deployed=True),
            deployed_test=test.totals([rule], deployed=True),
        )
        ceilings.allow_for(train.remove_partners(rule))
        test.remove_partners(rule)
