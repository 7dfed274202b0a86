"""The standard job as a competent, vectorised NumPy and pandas program: from the file to checked triggers.

It checks no input, and makes no alerts, tables or report. Usage: numpy_program.py FILE.parquet ANSWERS.json
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

PERIODS, BIN_COUNTS, LOSS_PERIODS = [7, 14, 30, 60], [3, 6, 10], [60, 90]
MINIMUMS = np.array([10, 15, 20, 30, 50])
THRESHOLDS = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
SHAPE = (len(PERIODS), len(BIN_COUNTS), len(LOSS_PERIODS), len(MINIMUMS), len(THRESHOLDS))
OUTCOME_LAG_DAYS, BREAK_EVEN_RATE, MIN_SEGMENT_APPLICATIONS = 120, 0.05, 200
NUMERIC = ["age", "credit_score", "passport_issue_year", "passport_series_year"]
CATEGORICAL = ["addresses_match", "employer_branch", "gender", "job_position"]
CATEGORICAL += ["passport_region", "passport_series_region"]

Array = NDArray[Any]


@dataclass
class Windows:
    """The scored partner-windows of one period."""

    members: Array  # the applications that are in one
    window_of: Array  # each member's window
    size: Array
    partner: Array
    sample: Array
    segment_mix: Any
    losses: list[Array]  # for each loss period; NaN where the window is no observation


class Lender:
    def __init__(self, path: str) -> None:
        self.table = table = pd.read_parquet(path)
        self.partner = pd.factorize(table["partner_id"])[0]
        days = pd.to_datetime(table["applied_on"]).to_numpy().astype("datetime64[D]").astype(int)
        self.day = days - days.min()
        known_days = self.day.max() + 1 - OUTCOME_LAG_DAYS
        self.edges = [0, known_days * 2 // 3, known_days, self.day.max() + 1]
        self.is_train = self.day < self.edges[1]
        self._fit_segments()

        outcome = table["defaulted"].astype("Float64").to_numpy(float, na_value=np.nan)
        loss = np.nan_to_num(table["amount"].to_numpy(float) * (outcome - BREAK_EVEN_RATE) / (1 - BREAK_EVEN_RATE))
        shape = (self.partner.max() + 1, self.edges[3])
        daily = np.bincount(self.partner * shape[1] + self.day, loss, shape[0] * shape[1])
        self.loss_until = daily.reshape(shape).cumsum(axis=1)
        self.windows = [self._windows(period) for period in PERIODS]

    def _fit_segments(self) -> None:
        region, product = (categories(self.table[column])[0] + 1 for column in ("region", "product"))
        self.segment, pairs = pd.factorize(region * (product.max() + 1) + product)
        regions = pairs // (product.max() + 1)
        sizes = np.bincount(self.segment[self.is_train], minlength=len(pairs))
        # Row i marks the narrow segments whose applications make up the distribution that segment i uses.
        same_region = regions[:, None] == regions
        self.pooling = np.where((same_region @ sizes >= MIN_SEGMENT_APPLICATIONS)[:, None], same_region, True)
        self.pooling = np.where((sizes >= MIN_SEGMENT_APPLICATIONS)[:, None], np.eye(len(pairs)), self.pooling)

    def _windows(self, period: int) -> Windows:
        starts = [np.arange(self.edges[i], self.edges[i + 1] - period + 1, period) for i in range(3)]
        start, sample = np.concatenate(starts), np.repeat(range(3), [len(each) for each in starts])
        slot_of_day = np.full(self.edges[3], len(start))
        slot_of_day[(start[:, None] + np.arange(period)).ravel()] = np.repeat(range(len(start)), period)
        slots = len(start) + 1
        key = self.partner * slots + slot_of_day[self.day]
        sizes = np.bincount(key)
        is_scored = (sizes >= MINIMUMS[0]) & (np.arange(len(sizes)) % slots < len(start))
        members = np.flatnonzero(is_scored[key])
        window_of = (is_scored.cumsum() - 1)[key[members]]
        partner, slot = np.divmod(np.flatnonzero(is_scored), slots)

        losses = []
        for days in LOSS_PERIODS:
            last_day = start[slot] + days - 1
            is_observed = (period < days) & (sample[slot] < 2) & (last_day < np.take(self.edges, sample[slot] + 1))
            loss = self.loss_until[partner, last_day * is_observed] - self.loss_until[partner, start[slot] + period - 1]
            losses.append(np.where(is_observed, loss, np.nan))
        mix = sparse.csr_array(
            (np.ones(len(members)), (window_of, self.segment[members])), (len(slot), len(self.pooling))
        )
        return Windows(members, window_of, sizes[is_scored], partner, sample[slot], mix, losses)

    def binned(self) -> dict[str, list[Array]]:
        """Each predictor's bin of each application, for each bin count k. Bin k is for missing values."""
        table = self.table
        numbers = {name: table[name] for name in NUMERIC} | {
            "work_experience": table["work_experience_years"],
            "passport_year_gap": table["passport_series_year"] - table["passport_issue_year"],
        }
        codes = {name: categories(table[name])[0] for name in CATEGORICAL}
        income = np.abs(table["income"].to_numpy(float))
        for position in (4, 5):
            leading = np.nan_to_num(income // 10 ** (position - 1)).astype(int)
            codes[f"income_digit_{position}"] = np.where(leading > 0, leading % 10, -1)
        binned = {name: self._number_bins(values.to_numpy(float)) for name, values in numbers.items()}
        return binned | {name: self._category_bins(each) for name, each in codes.items()}

    def _number_bins(self, values: Array) -> list[Array]:
        codes, distinct = pd.factorize(values, sort=True)
        ranks = np.bincount(codes[self.is_train & (codes >= 0)]).cumsum()
        below_largest = np.searchsorted(ranks, ranks[-1] - 1, side="right") - 1
        bins = []
        for k in BIN_COUNTS:
            cuts = np.unique(np.minimum(np.searchsorted(ranks, -(-ranks[-1] * np.arange(1, k) // k)), below_largest))
            bins.append(np.append(np.searchsorted(cuts, np.arange(len(distinct))), k).astype(np.int8)[codes])
        return bins

    def _category_bins(self, codes: Array) -> list[Array]:
        counts = np.bincount(codes[self.is_train & (codes >= 0)], minlength=codes.max() + 1)
        rank = np.where(counts > 0, np.argsort(np.argsort(-counts, kind="stable")), max(BIN_COUNTS))
        return [np.append(np.minimum(rank, k - 1), k).astype(np.int8)[codes] for k in BIN_COUNTS]

    def segment_shares(self, bins: Array, k: int) -> Array:
        cells = self.segment[self.is_train] * (k + 1) + bins[self.is_train]
        counts = self.pooling @ np.bincount(cells, minlength=len(self.pooling) * (k + 1)).reshape(-1, k + 1)
        return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def categories(column: Any) -> tuple[Array, Any]:
    """Codes in the order of the trimmed, lower-cased values; -1 is missing."""
    codes, values = pd.factorize(column)
    merged, names = pd.factorize(pd.Series([str(value).strip().lower() or None for value in values]), sort=True)
    return np.append(merged, -1)[codes], names


def metrics(windows: Windows, bins: Array, shares: Array) -> Array:
    width, size = shares.shape[1], windows.size[:, None]
    counts = np.bincount(windows.window_of * width + bins[windows.members], minlength=size.size * width)
    observed, expected = counts.reshape(-1, width) / size, windows.segment_mix @ shares / size
    gap, total = observed - expected, observed + expected
    chi_square = np.divide(gap * gap, total, out=np.zeros_like(gap), where=total > 0).sum(axis=1) / 2
    return np.round([np.abs(gap).sum(axis=1) / 2, np.abs(gap.cumsum(axis=1)).max(axis=1), chi_square], 9)


def observations(lender: Lender, binned: list[Array], metric_totals: Array) -> tuple[Array, ...]:
    """Each observation's sample, partner, strictest rule and loss."""
    parts = []
    for k_step, (k, bins) in enumerate(zip(BIN_COUNTS, binned, strict=True)):
        shares = lender.segment_shares(bins, k)
        for period_step, windows in enumerate(lender.windows):
            measured = metrics(windows, bins, shares)
            metric_totals += [len(windows.size), *measured.sum(axis=1)]
            minimum = np.searchsorted(MINIMUMS, windows.size, side="right") - 1
            threshold = np.searchsorted(THRESHOLDS, measured[0], side="right") - 1
            for loss_step, loss in enumerate(windows.losses):
                kept = ~np.isnan(loss) & (threshold >= 0)
                cell = np.ravel_multi_index((period_step, k_step, loss_step, minimum[kept], threshold[kept]), SHAPE)
                parts.append((windows.sample[kept], windows.partner[kept], cell, loss[kept]))
    return tuple(np.concatenate(column) for column in zip(*parts, strict=True))


def rule_totals(cell: Array, loss: Array) -> Array:
    size = int(np.prod(SHAPE))
    cells = np.stack([np.bincount(cell, minlength=size), np.bincount(cell, loss, size)]).reshape(2, *SHAPE)
    return cells[..., ::-1, ::-1].cumsum(-1).cumsum(-2)[..., ::-1, ::-1]


class Sample:
    """A sample's matrix, from which partners are subtracted."""

    def __init__(self, partner: Array, cell: Array, loss: Array) -> None:
        order = np.argsort(cell.astype(np.int16), kind="stable")
        self.partner, self.cell, self.loss = partner[order], cell[order], loss[order]
        self.cell_starts = np.searchsorted(self.cell, np.arange(np.prod(SHAPE) + 1))
        self.is_left = np.ones(partner.max() + 1, bool)
        self.whole = rule_totals(cell, loss)
        self.left = self.whole.copy()

    def remove_hit_by(self, rule: tuple[int, ...]) -> None:
        is_hit = np.zeros_like(self.is_left)
        for minimum in range(rule[3], len(MINIMUMS)):
            first = np.ravel_multi_index((*rule[:3], minimum, rule[4]), SHAPE)
            is_hit[self.partner[self.cell_starts[first] : self.cell_starts[first + len(THRESHOLDS) - rule[4]]]] = True
        is_hit &= self.is_left
        if is_hit.any():
            removed = np.flatnonzero(is_hit[self.partner])
            self.left -= rule_totals(self.cell[removed], self.loss[removed])
            self.is_left &= ~is_hit


def passes(totals: Array) -> bool:
    return bool(totals[0] == 0 or round(totals[1] / totals[0], 2) > 0)


def select(name: str, train: Sample, test: Sample) -> list[list[Any]]:
    period, bins, loss_period, minimum, threshold = np.indices(SHAPE).reshape(5, -1)
    triggers: list[list[Any]] = []
    while True:
        hits, loss = train.left.reshape(2, -1)
        average = np.round(np.divide(loss, hits, out=np.zeros_like(loss), where=hits > 0), 2)
        best = np.lexsort((loss_period, -threshold, bins, minimum, period, -hits, -average))[0]
        if average[best] <= 0:
            return triggers
        rule = tuple(int(step) for step in np.unravel_index(best, SHAPE))
        at, around = (slice(None), *rule), tuple(slice(max(step - 1, 0), step + 2) for step in rule)
        is_stable = bool(round(train.left[1][around].sum() - loss[best], 2) > 0) and passes(test.left[at])
        is_active = is_stable and passes(train.whole[at]) and passes(test.whole[at])
        axes = [PERIODS, BIN_COUNTS, LOSS_PERIODS, MINIMUMS.tolist(), THRESHOLDS.tolist()]
        values = [axis[step] for axis, step in zip(axes, rule, strict=True)]
        triggers.append([name, *values, int(hits[best]), int(test.left[at][0]), is_stable, is_active])
        train.remove_hit_by(rule)
        test.remove_hit_by(rule)


def main(path: str, answers: str) -> None:
    lender, triggers, metric_totals = Lender(path), [], np.zeros(4)
    for name, binned in sorted(lender.binned().items()):
        sample, *columns = observations(lender, binned, metric_totals)
        triggers += select(name, *(Sample(*(column[sample == each] for column in columns)) for each in (0, 1)))
    Path(answers).write_text(json.dumps({"metric_totals": metric_totals.tolist(), "triggers": triggers}))


if __name__ == "__main__":
    main(*sys.argv[1:])
