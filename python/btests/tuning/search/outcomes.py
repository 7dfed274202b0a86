"""What followed each window, for every loss period, as differences of its partner's running totals."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from btests.tuning.search.sample import Array
from btests.tuning.targets import MILLIONTHS

# More days than any two dates lie apart, so that a partner and a day make one number.
_DAYS = 2**23
_WINDOWS_AT_ONCE = 500


class Ledger:
    def __init__(self, partners: Array, days: Array, *totals: Array) -> None:
        """Takes each partner's four running totals on each day with an entry."""
        keys = partners * _DAYS + days
        order = np.argsort(keys)
        # Days before a partner's first entry are pointed at a first row of zeros.
        self._keys, self._partners = np.r_[-_DAYS, keys[order]], np.r_[-1, partners[order]]
        self.potential_loss, self.contracts, self.defaults, self.blockings = (
            np.r_[0, total[order]] for total in totals
        )

    def rows_on(self, partners: Array, days: Array) -> Array:
        rows = np.searchsorted(self._keys, partners * _DAYS + days, side="right") - 1
        return np.where(self._partners[rows] == partners, rows, 0)


def outcomes(
    ledger: Ledger,
    target_name: str,
    loss_periods: Sequence[int],
    last_day: int,
    *,
    partners: Array,
    first_days: Array,
    periods: Array,
) -> tuple[Array, Array, Array, Array]:
    """The fields of Totals, by window and loss period: int_btests__potential_losses for all loss periods."""
    lengths = np.array(loss_periods)
    hits = (periods[:, None] < lengths) & (first_days[:, None] <= last_day + 1 - lengths)
    closed = ledger.rows_on(partners, first_days + periods - 1)
    losses, is_blocked = np.empty(hits.shape), np.empty(hits.shape, bool)
    for start in range(0, len(hits), _WINDOWS_AT_ONCE):
        rows = slice(start, start + _WINDOWS_AT_ONCE)
        before = closed[rows, None]
        settled = ledger.rows_on(partners[rows, None], first_days[rows, None] + lengths - 1)
        settled = np.where(hits[rows], settled, before)
        losses[rows] = ledger.potential_loss[settled] - ledger.potential_loss[before]
        is_blocked[rows] = ledger.blockings[settled] > ledger.blockings[before]
    losses = _millionths(losses, periods)

    if target_name == "potential_loss":
        return hits, losses, losses, hits
    if target_name == "blocked_share":
        return hits, losses, is_blocked * MILLIONTHS, hits
    opened = ledger.rows_on(partners, first_days - 1)
    defaults, contracts = (total[closed] - total[opened] for total in (ledger.defaults, ledger.contracts))
    return hits, losses, hits * defaults[:, None] * MILLIONTHS, hits * contracts[:, None]


def _millionths(losses: Array, periods: Array) -> Any:
    """Where a rule's sum could outgrow 64 bits, slower, unbounded integers take over."""
    losses *= MILLIONTHS
    np.rint(losses, out=losses)
    turnover = np.bincount(periods, np.maximum(losses.max(axis=1), -losses.min(axis=1))).max(initial=0)
    return losses.astype(np.int64) if turnover < 2**61 else np.frompyfunc(int, 1, 1)(losses)
