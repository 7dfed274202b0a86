"""How true the cases and the probabilities are: as planted, and with the cheats weighed down to the run's prior."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from btests.drill import intervals
from btests.drill.intervals import Sums
from btests.drill.rehearsal import PROBABILITY_BOUNDS, Copy, Rehearsal
from btests.warehouse.connection import Row

# A partner, whether it is cheating, how much of it is seen, and how much of that is picked.
Sighting = tuple[str, bool, float, float]


def _labelled(copy: Copy, rows: Sequence[Row]) -> Iterator[tuple[Row, bool]]:
    """Rows of a partner and period, with whether it cheats then. One who has stopped is neither true nor false."""
    periods = {cheat.partner_id: cheat.periods for cheat in copy.cheats}
    for row in rows:
        own = periods.get(row["partner_id"])
        if not own or row["period_number"] < own.stop:
            yield row, row["period_number"] in (own or ())


def _share_cheating(sightings: Sequence[Sighting], prior: float, seed: int) -> Row:
    """Among what is picked. A partner's weeks and copies go together, so it is partners that are resampled."""
    sums: dict[str, list[float]] = defaultdict(lambda: [0.0] * 4)
    for partner, is_cheating, seen, picked in sightings:
        sums[partner][2 * is_cheating] += seen
        sums[partner][2 * is_cheating + 1] += picked
    counts = np.array([sums[partner] for partner in sorted(sums)] or [[0.0] * 4])
    picks = counts[:, 1::2]
    # One more honest partner and one more cheat, each picked as often as the picked usually are.
    unseen = np.array([[1, 1, 0, 0], [0, 0, 1, 1]]) * picks.sum() / max(np.count_nonzero(picks), 1)

    def as_planted(_: Sums, wrong: Sums, __: Sums, right: Sums) -> Sums:
        return right / (right + wrong)

    def at_prior(honest: Sums, wrong: Sums, cheating: Sums, right: Sums) -> Sums:
        return as_planted(honest, (1 - prior) * wrong / honest, cheating, prior * right / cheating)

    return {each.__name__: intervals.of_sums(counts, unseen, each, seed) for each in (as_planted, at_prior)}


def true_cases(rehearsal: Rehearsal, strength: float, prior: float) -> Row:
    """Of the partners with a case in a period, those who were cheating in it."""
    sightings: list[Sighting] = []
    for copy in (copy for copy in rehearsal.copies if copy.strength == strength):
        cases = {(row["partner_id"], row["period_number"]) for row in copy.cases}
        sightings += [
            (row["partner_id"], is_cheating, 1, (row["partner_id"], row["period_number"]) in cases)
            for row, is_cheating in _labelled(copy, rehearsal.activity)
        ]
    return {
        "planted_share": round(sum(is_cheating for _, is_cheating, _, _ in sightings) / len(sightings), 4),
        "cases": sum(picked for *_, picked in sightings),
        "true_cases": sum(picked for _, is_cheating, _, picked in sightings if is_cheating),
        "share_true": _share_cheating(sightings, prior, rehearsal.seed),
    }


def calibration(rehearsal: Rehearsal, prior: float) -> list[Row]:
    """Of the partner-weeks in each band of probability, those in which the partner was cheating."""
    rows = [labelled for copy in rehearsal.copies for labelled in _labelled(copy, copy.bands)]
    bands = []
    for band, (low, high) in enumerate(pairwise([0, *PROBABILITY_BOUNDS, 1])):
        own = [row for row, _ in rows if row["band"] == band]
        if weeks := sum(row["weeks"] for row in own):
            sightings = [
                (row["partner_id"], is_cheating, row["weeks"], row["weeks"] * (row["band"] == band))
                for row, is_cheating in rows
            ]
            # A warehouse adds floats in any order.
            stated = sum(round(1e6 * float(row["probabilities"])) for row in own) / 1e6 / weeks
            bands.append(
                {
                    "from": low,
                    "to": high,
                    "weeks": weeks,
                    "stated": round(stated, 4),
                    "share_cheating": _share_cheating(sightings, prior, rehearsal.seed),
                }
            )
    return bands
