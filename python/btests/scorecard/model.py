"""The points table, and the logistic regression that refines its weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log

import numpy as np

from btests.scorecard.windows import Floats, Integers, Outcomes, Windows

# A lender has few fraudsters, too few to learn each feature's slope alone. So all share one slope, and a strong
# penalty lets a feature depart from it only as far as the data insists.
_PENALTY = 200.0
_SHARED_SCALE = 300.0
_LEAST_WEIGHT, _MOST_WEIGHT = 0.5, 2.0


@dataclass(frozen=True)
class Card:
    base_points: int
    points: Mapping[str, list[int]]

    def scores(self, windows: Windows) -> Integers:
        scores = np.full(len(windows.partner), self.base_points)
        for name, points in self.points.items():
            scores += np.array(points)[windows.bins[name]]
        return scores


@dataclass(frozen=True)
class Scale:
    """A score of `base_score` means odds of fraud of `base_odds` to 1. `bounds` are the evidence's bins' lower ones."""

    base_score: int
    base_odds: float
    points_to_double: int
    least_log_odds: float
    bounds: Sequence[float]

    @property
    def middles(self) -> Floats:
        """The evidence that each bin stands for: none in the first, and its lower bound in the last."""
        bounds = np.array(self.bounds, np.float64)
        return np.concatenate([[0], (bounds[1:-1] + bounds[2:]) / 2, bounds[-1:]])

    def score_at(self, probability: float) -> int:
        return self._score(log(probability / (1 - probability)))

    def card(self, weights: Mapping[str, float]) -> Card:
        points = self.points_to_double / log(2) * self.middles
        return Card(
            base_points=self._score(self.least_log_odds),
            points={name: [round(weight * each) for each in points.tolist()] for name, weight in weights.items()},
        )

    def _score(self, log_odds: float) -> int:
        return round(self.base_score + self.points_to_double * (log_odds - log(self.base_odds)) / log(2))


def refined_weights(windows: Windows, outcomes: Outcomes, features: Sequence[str], middles: Floats) -> dict[str, float]:
    """Empty if evidence does not go with the label.

    The label misses small frauds, so its odds are not those of fraud. Only the slopes' proportions are kept: the
    labelled frauds have as much evidence in all as before.
    """
    if not features:
        return {}
    # Importing it takes a second, which the published strategy and the other commands need not pay.
    from sklearn.linear_model import LogisticRegression

    # Windows with equal bins and label are one weighted row.
    known = outcomes.label >= 0
    shape = [2, *[len(middles)] * len(features)]
    columns = [outcomes.label[known].astype(np.int64), *(windows.bins[name][known] for name in features)]
    patterns, pattern_of = np.unique(np.ravel_multi_index(columns, shape), return_inverse=True)
    counts = np.bincount(pattern_of, outcomes.weight[known])
    labels, *bins = np.unravel_index(patterns, shape)

    evidence = middles[np.column_stack(bins)]
    regression = LogisticRegression(C=1 / _PENALTY, solver="newton-cholesky", tol=1e-8).fit(
        np.column_stack([_SHARED_SCALE * evidence.sum(axis=1), evidence]), labels, counts
    )
    shared, *own = regression.coef_[0]
    slopes, in_frauds = _SHARED_SCALE * shared + np.array(own), (counts * labels) @ evidence
    if slopes @ in_frauds <= 0:
        return {}
    weights = np.clip(slopes * in_frauds.sum() / (slopes @ in_frauds), _LEAST_WEIGHT, _MOST_WEIGHT)
    return dict(zip(features, weights.round(2).tolist(), strict=True))
