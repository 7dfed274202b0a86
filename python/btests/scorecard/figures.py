"""How well a scorecard ranks, and how sure its saving is."""

from collections.abc import Sequence

import numpy as np

from btests.warehouse.connection import Row

_RESAMPLES = 2000


def ranking_figures(counts: Sequence[Row]) -> Row:
    """From the number of windows with each score and label. With one class there is nothing to rank."""
    from sklearn.metrics import average_precision_score, roc_auc_score

    labels, scores, weights = ([int(row[name]) for row in counts] for name in ("label", "score", "window_count"))
    figures: Row = {"labelled_windows": sum(weights), "fraud_windows": int(np.dot(labels, weights))}
    if len(set(labels)) == 2:
        figures["gini"] = round(2 * float(roc_auc_score(labels, scores, sample_weight=weights)) - 1, 6)
        precision = average_precision_score(labels, scores, sample_weight=weights)
        figures["average_precision"] = round(float(precision), 6)
    return figures


def saving_figures(savings: Sequence[float]) -> Row:
    """From each alerted partner's net saving. A Poisson bootstrap lets their number vary too."""
    rng, totals = np.random.default_rng(0), np.zeros(_RESAMPLES)
    for saving in savings:
        totals += saving * rng.poisson(1, _RESAMPLES)
    low, high = np.quantile(totals, [0.025, 0.975]).tolist()
    return {
        "partners_alerted": len(savings),
        "net_saving": round(float(sum(savings)), 2),
        "net_saving_low": round(low, 2),
        "net_saving_high": round(high, 2),
    }
