"""The points that evidence is worth."""

from dataclasses import dataclass
from math import floor, log


@dataclass(frozen=True)
class Scale:
    """A score of `base_score` means odds of fraud of `base_odds` to 1."""

    base_score: int
    base_odds: float
    points_to_double: int

    def points(self, evidence: float) -> int:
        return floor(self.points_to_double * evidence / log(2) + 0.5)

    def score_at(self, probability: float) -> int:
        return self.base_score + self.points(log(probability / (1 - probability) / self.base_odds))
