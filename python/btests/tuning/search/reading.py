"""A predictor's `train` and `test` windows, read from the warehouse into arrays."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from btests.errors import InputError
from btests.tuning.grid import Grid
from btests.tuning.search.outcomes import Ledger, outcomes
from btests.tuning.search.sample import Array, Cells, Sample, Windows
from btests.tuning.selection import MatrixChangedError
from btests.warehouse import Warehouse

# Rough bytes for each window and loss period, and each window and variant, and how many may be held.
_BYTES_PER_OBSERVATION, _BYTES_PER_CELL, _MOST_BYTES = 20, 100, 8 * 2**30
_ROWS_PER_QUERY = 1_000_000


def read_samples(
    warehouse: Warehouse,
    fit: Mapping[str, Any],
    predictor: Mapping[str, Any],
    grid: Grid,
    variants: Sequence[int],
) -> list[Sample]:
    queries, axes = warehouse.project.macro("search_queries", predictor=predictor, fit=fit), predictor["grid"]
    counts = {
        name: warehouse.query(f"select count(*) from ({sql}) as found")[1][0][0]
        for name, sql in queries.items()
    }
    _check_memory(predictor["name"], counts["windows"] * len(axes["loss_period_days"]), counts["cells"])

    def read(name: str, split_by: str, kind: type) -> Array:
        """In parts, as a row takes many times more memory as Python's objects than in an array."""
        parts = counts[name] // _ROWS_PER_QUERY + 1
        arrays = []
        for part in range(parts):
            names, rows = warehouse.query(
                f"select * from ({queries[name]}) as found where mod({split_by}, {parts}) = {part}"
            )
            arrays.append(np.array(rows, kind).reshape(-1, len(names)))
        return np.concatenate(arrays)

    ledger = Ledger(read("running_totals", "partner_number", float))
    windows, cells = read("windows", "window_key", np.int64), read("cells", "window_key", np.int64)
    windows = windows[np.argsort(windows[:, 0])]
    if not np.isin(cells[:, 0], windows[:, 0]).all():
        raise MatrixChangedError

    samples = []
    for is_test, name in enumerate(("train", "test")):
        keys, partners, _, first_days, periods, applications = windows[windows[:, 2] == is_test].T
        last_day = date.fromisoformat(fit["dates"][name][1]) - date.fromisoformat(fit["dates"]["train"][0])
        totals = outcomes(
            ledger,
            fit["settings"]["target"],
            axes["loss_period_days"],
            last_day.days,
            partners=partners,
            first_days=first_days,
            periods=periods,
        )
        period_steps = np.searchsorted(axes["period_days"], periods)

        cell_keys, cell_variants, supports, thresholds = cells[np.isin(cells[:, 0], keys)].T
        rows = np.searchsorted(keys, cell_keys)
        blocks = np.searchsorted(variants, cell_variants) * len(axes["period_days"]) + period_steps[rows]
        placed = Cells(*(column.astype(np.int32) for column in (rows, blocks, supports, thresholds)))
        samples.append(Sample(grid, Windows(partners, period_steps, applications, *totals), placed))
    return samples


def _check_memory(name: str, observations: int, cells: int) -> None:
    needed = observations * _BYTES_PER_OBSERVATION + cells * _BYTES_PER_CELL
    if needed > _MOST_BYTES:
        raise InputError(
            f"Searching the grid of {name} would take about {needed / 2**30:,.0f} GB of memory, and the "
            f"limit is {_MOST_BYTES // 2**30}. List fewer periods, bin counts or loss periods, raise the "
            "smallest minimum, or lengthen btests_window_step_days."
        )
