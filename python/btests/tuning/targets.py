"""A rule's totals, and how its target is rounded and held against the floor. All of it is exact."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

MILLIONTHS = 1_000_000


class Totals(NamedTuple):
    """Sums over a set of hits. `potential_loss` and `target_sum` are in millionths."""

    hits: int
    potential_loss: int
    target_sum: int
    target_weight: int

    @property
    def avg_potential_loss(self) -> float | None:
        return rounded_quotient(self.potential_loss, self.hits, 2) / 100 if self.hits else None


def rounded_quotient(millionths: Any, count: Any, decimals: int) -> Any:
    """In units of the last decimal, half away from zero. Takes integers, or arrays of them."""
    divisor = count * (MILLIONTHS // 10**decimals)
    return (2 * abs(millionths) + divisor) // (2 * divisor) * (1 - 2 * (millionths < 0))


@dataclass(frozen=True)
class Target:
    name: str
    floor: float
    floor_passes: bool = False

    @classmethod
    def of(cls, predictor: Mapping[str, Any], settings: Mapping[str, Any]) -> "Target":
        """A predictor's own floor need only be reached, and btests_min_target must be exceeded."""
        return cls(settings["target"], predictor.get("min_target", settings["min_target"]), "min_target" in predictor)

    @property
    def decimals(self) -> int:
        return 2 if self.name == "potential_loss" else 6

    def value(self, totals: Totals) -> float | None:
        exact = self._exact_value(totals)
        return None if exact is None else float(exact)

    def passes(self, totals: Totals) -> bool:
        exact, floor = self._exact_value(totals), Fraction(str(self.floor))
        return exact is not None and (exact >= floor if self.floor_passes else exact > floor)

    def passes_or_is_untested(self, totals: Totals) -> bool:
        return not totals.target_weight or self.passes(totals)

    def passes_as_neighbourhood(self, totals: Totals) -> bool:
        if self.name == "potential_loss":
            return bool(rounded_quotient(totals.potential_loss, 1, 2) > 0)
        return self.passes(totals)

    def _exact_value(self, totals: Totals) -> Fraction | None:
        if not totals.target_weight:
            return None
        units = rounded_quotient(totals.target_sum, totals.target_weight, self.decimals)
        return Fraction(units, 10**self.decimals)
