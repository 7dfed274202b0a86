"""A predictor's `train` and `test` windows, read from the warehouse into arrays."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from btests.messages.errors import InputError
from btests.tuning.grid import Grid
from btests.tuning.search.outcomes import Ledger, outcomes
from btests.tuning.search.sample import Array, Cells, Sample, Windows
from btests.tuning.selection import MatrixChangedError
from btests.warehouse.connection import Warehouse

# The peak for each window and loss period, and for each window and variant, and how much may be used.
_BYTES_PER_OBSERVATION, _BYTES_PER_CELL, _MOST_BYTES = 20, 100, 8 * 10**9
_ROWS_PER_QUERY = 4_000_000


def read_samples(
    warehouse: Warehouse,
    fit: Mapping[str, Any],
    predictor: Mapping[str, Any],
    grid: Grid,
    variants: Sequence[int],
    supports: Sequence[int],
) -> list[Sample]:
    queries, axes = warehouse.project.macro("search_queries", predictor=predictor, fit=fit), predictor["grid"]
    counts = {name: warehouse.query(f"select count(*) from ({sql}) as found")[1][0][0] for name, sql in queries.items()}
    check_memory(predictor["name"], counts["windows"] * len(axes["loss_period_days"]), counts["measures"])

    def read(name: str, split_by: str, *kinds: type) -> list[Array]:
        """In parts, as a row takes many times more memory as Python's objects than in arrays."""
        parts = counts[name] // _ROWS_PER_QUERY + 1
        query = f"select * from ({queries[name]}) as found where mod({split_by}, {parts}) ="
        found = [warehouse.columns(f"{query} {part}", kinds) for part in range(parts)]
        return [np.concatenate(column) for column in zip(*found, strict=True)]

    ledger = Ledger(*read("running_totals", "partner_number", np.int64, np.int64, float, *[np.int64] * 3))
    windows = np.array(read("windows", "window_key", *[np.int64] * 6))
    windows = windows[:, np.argsort(windows[0])]
    keys, is_test, _, _, periods, _ = windows
    period_steps = _steps(axes["period_days"], periods)

    measures = read("measures", "window_key", np.int64, np.int32, np.int32, float)
    cells = _cells(measures, keys, period_steps, axes, variants, supports)
    del measures

    samples = []
    for name, is_own in (("train", is_test == 0), ("test", is_test == 1)):
        _, _, partners, first_days, periods, applications = windows[:, is_own]
        last_day = date.fromisoformat(fit[f"{name}_last_day"]) - date.fromisoformat(fit["train_first_day"])
        totals = outcomes(
            ledger,
            fit["settings"]["target"],
            axes["loss_period_days"],
            last_day.days,
            partners=partners,
            first_days=first_days,
            periods=periods,
        )
        own = cells.take(is_own[cells.window])
        own = own._replace(window=(is_own.cumsum(dtype=np.int32) - 1)[own.window])
        samples.append(Sample(grid, Windows(partners, period_steps[is_own], applications, *totals), own))
    return samples


def _cells(
    measures: Sequence[Array],
    window_keys: Array,
    period_steps: Array,
    axes: Mapping[str, Any],
    variants: Sequence[int],
    supports: Sequence[int],
) -> Cells:
    keys, variant, support, metric_value = measures
    keys, key_numbers = np.unique(keys, return_inverse=True)
    rows = np.searchsorted(window_keys, keys).astype(np.int32)
    if (np.r_[window_keys, -1][rows] != keys).any():
        raise MatrixChangedError
    rows = rows[key_numbers]
    blocks = _steps(variants, variant) * len(axes["period_days"]) + period_steps[rows]
    return Cells(rows, _steps(axes["threshold"], metric_value), _steps(supports, support), blocks)


def _steps(axis: Sequence[float], values: Array) -> Array:
    """The highest step of an axis that each value reaches."""
    return np.searchsorted(axis, values, side="right").astype(np.int32) - 1


def check_memory(name: str, observations: int, cells: int) -> None:
    needed = observations * _BYTES_PER_OBSERVATION + cells * _BYTES_PER_CELL
    if needed > _MOST_BYTES:
        raise InputError(
            f"Searching the grid of {name} would take about {needed / 10**9:,.1f} GB of memory, and the "
            f"limit is {_MOST_BYTES // 10**9}. List fewer periods, bin counts or loss periods, raise the "
            "smallest minimum, or lengthen btests_window_step_days."
        )
