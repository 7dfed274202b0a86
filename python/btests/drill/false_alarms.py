"""The cases that partners with no fraud verdict get on the data as it is, and whether some get more than others."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from math import ceil

import numpy as np

from btests.drill import intervals
from btests.warehouse.connection import Row

_MOST_SEGMENTS = 12
_YEAR_DAYS = 365.25


def false_alarms(histories: Sequence[Row], week_days: int, days: int) -> Row:
    """`histories` are those of the macro drill_queries, which span `days`."""

    def figures(rows: Sequence[Row]) -> Row:
        cases, years = (
            int(sum(row["cases"] for row in rows)),
            int(sum(row["weeks"] for row in rows)) * week_days / _YEAR_DAYS,
        )
        return {
            "partners": len({row["partner_id"] for row in rows}),
            "partner_years": round(years, 1),
            "cases": cases,
            "per_100_partner_years": intervals.rate(cases, years / 100),
        }

    def grouped(place_and_name: Callable[[Row], tuple[int, str]]) -> list[Row]:
        groups = defaultdict(list)
        for row in histories:
            groups[place_and_name(row)].append(row)
        return [{"group": name} | figures(groups[place, name]) for place, name in sorted(groups)]

    whole = figures(histories)
    return {
        "a_year": intervals.rate(whole["cases"], days / _YEAR_DAYS),
        "days": days,
        **whole,
        "by_size": grouped(_size(histories, week_days)),
        "by_tenure": grouped(lambda row: (0, "in the first year") if row["is_new"] else (1, "longer, or not known")),
        "by_segment": grouped(_segment(histories)) if any(row["segment"] for row in histories) else [],
    }


def _size(histories: Sequence[Row], week_days: int) -> Callable[[Row], tuple[int, str]]:
    """The partners in thirds, by their applications in four weeks."""
    applications, weeks = Counter[str](), Counter[str]()
    for row in histories:
        applications[row["partner_id"]] += int(row["applications"])
        weeks[row["partner_id"]] += int(row["weeks"])
    paces = {name: ceil(28 * applications[name] / max(weeks[name] * week_days, 1)) for name in applications}
    cuts = np.quantile([*paces.values()] or [0], [1 / 3, 2 / 3], method="lower")
    thirds = {name: int(np.searchsorted(cuts, pace)) for name, pace in paces.items()}
    names = {}
    for third in set(thirds.values()):
        own = [paces[name] for name in thirds if thirds[name] == third]
        names[third] = f"{min(own):,} to {max(own):,} applications in 4 weeks"
    return lambda row: (thirds[row["partner_id"]], names[thirds[row["partner_id"]]])


def _segment(histories: Sequence[Row]) -> Callable[[Row], tuple[int, str]]:
    sizes = Counter(segment for _, segment in {(row["partner_id"], row["segment"]) for row in histories})
    largest = sorted(sizes, key=lambda segment: (-sizes[segment], segment))[:_MOST_SEGMENTS]
    places = {segment: (place, segment) for place, segment in enumerate(largest)}
    return lambda row: places.get(row["segment"], (_MOST_SEGMENTS, "(Others)"))
