"""Two baselines that are too slow to run whole: each is timed on a sample, checked, and scaled up.

Usage: slow_programs.py FILE.parquet RESULTS.json
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from evidently.legacy.calculations.stattests.tvd_stattest import _total_variation_distance
from numpy_program import (
    BIN_COUNTS,
    MINIMUMS,
    SHAPE,
    THRESHOLDS,
    Lender,
    metrics,
    observations,
    rule_totals,
)

SAMPLED_WINDOWS, SAMPLED_RULES = 300, 40


def evidently_seconds(lender: Lender, bins: np.ndarray, predictors: int) -> float:
    """The metric step: the distance alone, without the permutation test that Evidently's public call adds."""
    windows, k = lender.windows[1], BIN_COUNTS[1]
    expected = metrics(windows, bins, lender.segment_shares(bins, k))[0]
    in_one_segment = np.flatnonzero(np.diff(windows.segment_mix.indptr) == 1)
    seconds = 0.0
    for window in np.random.default_rng(1).choice(in_one_segment, SAMPLED_WINDOWS):
        members = windows.members[windows.window_of == window]
        is_peer = lender.is_train & (lender.pooling[lender.segment[members[0]]][lender.segment] > 0)
        reference, current = pd.Series(bins[is_peer]), pd.Series(bins[members])
        start = time.perf_counter()
        distance = _total_variation_distance(reference, current)
        seconds += time.perf_counter() - start
        assert abs(distance - expected[window]) < 1e-8
    histograms = sum(len(each.size) for each in lender.windows) * len(BIN_COUNTS) * predictors
    return seconds / SAMPLED_WINDOWS * histograms


def rule_loop_seconds(lender: Lender, binned: list[np.ndarray], predictors: int) -> float:
    """The paper's way to one matrix: for each rule, go through the partner-windows and compute S anew."""
    sample, _, cell, loss = observations(lender, binned, np.zeros(4))
    expected = rule_totals(cell[sample == 0], loss[sample == 0])
    start = time.perf_counter()
    for rule in np.random.default_rng(1).integers(SHAPE, size=(SAMPLED_RULES, len(SHAPE))):
        period, k_step, loss_step, minimum, threshold = rule
        windows, bins = lender.windows[period], binned[k_step]
        s = metrics(windows, bins, lender.segment_shares(bins, BIN_COUNTS[k_step]))[0]
        is_hit = (windows.sample == 0) & (windows.size >= MINIMUMS[minimum]) & (s >= THRESHOLDS[threshold])
        assert np.count_nonzero(~np.isnan(windows.losses[loss_step][is_hit])) == expected[0][tuple(rule)]
    return float((time.perf_counter() - start) / SAMPLED_RULES * np.prod(SHAPE) * predictors)


def main(path: str, results: str) -> None:
    lender = Lender(path)
    binned = lender.binned()
    seconds = {
        "evidently": evidently_seconds(lender, binned["age"][1], len(binned)),
        "rule_loop": rule_loop_seconds(lender, binned["age"], len(binned)),
    }
    Path(results).write_text(json.dumps(seconds))


if __name__ == "__main__":
    main(*sys.argv[1:])
