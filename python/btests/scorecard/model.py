"""The logistic regression, and its points table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log

import numpy as np

from btests.scorecard.windows import Floats, Integers, Outcomes, Windows

# A lender has few fraudsters, too few to learn each feature's slope alone. So all share one slope, in these
# proportions, and a strong penalty lets a feature depart from it only as far as the data insists.
_PROPORTIONS = {"flag_rise": 2.0}
_PENALTY = 1000.0
_SHARED_SCALE = 300.0


@dataclass(frozen=True)
class Model:
    """The log-odds of fraud are the intercept plus each slope times the lower bound of its feature's bin."""

    intercept: float
    slopes: Mapping[str, float]


@dataclass(frozen=True)
class Scale:
    base_score: int
    base_odds: float
    points_to_double: int


@dataclass(frozen=True)
class Card:
    base_points: int
    points: Mapping[str, list[int]]

    def scores(self, windows: Windows) -> Integers:
        scores = np.full(len(windows.partner), self.base_points)
        for name, points in self.points.items():
            scores += np.array(points)[windows.bins[name]]
        return scores


def fit(windows: Windows, outcomes: Outcomes, features: Sequence[str], bounds: Floats) -> Model | None:
    """None if the labels have one class, or no feature makes fraud more likely."""
    features = list(features)
    while features and (outcomes.label == 0).any() and (outcomes.label == 1).any():
        model = _regression(windows, outcomes, features, bounds)
        weakest = min(features, key=model.slopes.__getitem__)
        if model.slopes[weakest] > 0:
            return model
        features.remove(weakest)
    return None


def _regression(windows: Windows, outcomes: Outcomes, features: Sequence[str], bounds: Floats) -> Model:
    # Importing it takes a second, which the published strategy and the other commands need not pay.
    from sklearn.linear_model import LogisticRegression

    # Windows with equal bins and label are one weighted row.
    known = outcomes.label >= 0
    shape = [2, *[len(bounds)] * len(features)]
    columns = [outcomes.label[known].astype(np.int64), *(windows.bins[name][known] for name in features)]
    weights = np.bincount(np.ravel_multi_index(columns, shape), outcomes.weight[known])
    patterns = np.flatnonzero(weights)
    labels, *bins = np.unravel_index(patterns, shape)

    proportions = np.array([_PROPORTIONS.get(name, 1.0) for name in features])
    evidence = bounds[np.column_stack(bins)] * proportions
    regression = LogisticRegression(C=1 / _PENALTY, solver="newton-cholesky", tol=1e-8).fit(
        np.column_stack([_SHARED_SCALE * evidence.sum(axis=1), evidence]), labels, weights[patterns]
    )
    shared, *own = regression.coef_[0]
    slopes = (_SHARED_SCALE * shared + np.array(own)) * proportions
    return Model(float(regression.intercept_[0]), dict(zip(features, slopes.tolist(), strict=True)))


def card_of(model: Model, bounds: Floats, scale: Scale) -> Card:
    """Whole points. A score of `base_score` means odds of fraud of `base_odds` to 1."""
    per_log_odds = scale.points_to_double / log(2)
    return Card(
        base_points=round(scale.base_score + per_log_odds * (model.intercept - log(scale.base_odds))),
        points={
            name: [round(per_log_odds * slope * bound) for bound in bounds.tolist()]
            for name, slope in model.slopes.items()
        },
    )
