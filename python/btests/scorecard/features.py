"""Which features the outcomes say enough about for their weights to be refined."""

import numpy as np

from btests.scorecard.windows import Integers, Outcomes, Windows

LEAST_INFORMATION = 0.02


def informative_features(windows: Windows, outcomes: Outcomes) -> list[str]:
    return [name for name, bins in windows.bins.items() if information_value(bins, outcomes) >= LEAST_INFORMATION]


def information_value(bins: Integers, outcomes: Outcomes) -> float:
    """As int_btests__scorecard_evidence has it. The placebo needs it for other labels than the true ones."""
    goods, bads = (np.bincount(bins, outcomes.weight * (outcomes.label == label)) for label in (0, 1))
    if not (goods.any() and bads.any()):
        return 0.0
    gaps = goods / goods.sum() - bads / bads.sum()
    woe = np.log(np.maximum(goods, 0.5) / goods.sum() / (np.maximum(bads, 0.5) / bads.sum()))
    return float(np.maximum(gaps * woe, 0).sum())
