"""A stored scorecard as text for the terminal."""

from collections.abc import Sequence

from btests.messages.console import table
from btests.warehouse.connection import Row

_LABELS = {"loss": "a loss above the floor", "confirmed_fraud": "a confirmed fraud"}
_COLUMNS = {
    "Gini": "gini",
    "avg precision": "average_precision",
    "partners alerted": "partners_alerted",
    "net saving": "net_saving",
    "95% from": "net_saving_low",
    "to": "net_saving_high",
}


def scorecard_summary(trigger: Row, bins: Sequence[Row], figures: Sequence[Row]) -> str:
    lines = [f"The scorecard is {trigger['status']}."]
    if not trigger["is_active"]:
        lines[0] += " It raises no alerts. That is a result, not a failure."
    if not figures:
        return lines[0]

    train, test = sorted(figures, key=lambda row: row["is_held_out"])
    features = sorted({row["feature"] for row in bins if row["points"] is not None} - {"base"})
    cutoff = "" if trigger["threshold"] is None else f" Its cut-off is {trigger['threshold']:.0f} points."
    lines += [f"It scores {', '.join(features)}, and learnt from {_LABELS[train['label_kind']]}.{cutoff}", ""]
    rows = [
        [name, *(row[column] for column in _COLUMNS.values())]
        for name, row in [("train (chose it, so flatters)", train), ("test (held out)", test)]
    ]
    lines.append(table(["sample", *_COLUMNS], rows))
    if train["placebo_runs"]:
        lines.append(
            f"Placebo: retuned {train['placebo_runs']} times on outcomes shuffled between partners, it saves "
            f"{train['placebo_mean_saving']:,.0f} in train on average (p = {train['placebo_p_value']:.2f})."
        )
    if trigger["is_active"] and test["net_saving"] <= 0:
        lines.append("Warning: it saved nothing in test. Either test held no fraud, or the scorecard misses it.")
    return "\n".join(lines)
