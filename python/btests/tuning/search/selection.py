"""The published forward selection, with a search where the stored matrix has a look-up."""

from collections.abc import Iterator

from btests.tuning.search.ceilings import Ceilings
from btests.tuning.search.sample import Sample
from btests.tuning.selection import Selected
from btests.tuning.targets import Target


def searched_selection(train: Sample, test: Sample, target: Target) -> Iterator[Selected]:
    """Removes partners from both samples as it goes."""
    grid, ceilings, order = train.grid, Ceilings(train, target), 1
    while (rule := ceilings.best_rule()) is not None:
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
        order += 1
