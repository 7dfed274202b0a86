"""A stored scorecard as text for the terminal."""

from collections.abc import Sequence

from btests.messages.console import table
from btests.warehouse.connection import Row

_COLUMNS = {
    "Gini": "gini",
    "avg precision": "average_precision",
    "partners alerted": "partners_alerted",
    "net saving": "net_saving",
    "95% from": "net_saving_low",
    "to": "net_saving_high",
}
_WHAT_OUTCOMES_ADD = (
    "A partner's own past starts to count after three months, and sharpens the evidence as it grows. "
    "A longer history with outcomes would also measure the saving, and refine the cut-off."
)
_SWITCHED_ON = "That was an earlier release's verdict. It now alerts from the default cut-off."


def scorecard_summary(trigger: Row, figures: Sequence[Row]) -> str:
    ending = f"It alerts from {trigger['threshold']:.0f} points." if trigger["is_active"] else _SWITCHED_ON
    lines = [f"The scorecard is {trigger['status']}. {ending}"]
    if not figures:
        return "\n".join([*lines, *[_WHAT_OUTCOMES_ADD] * trigger["is_active"]])

    train, test = sorted(figures, key=lambda row: row["is_held_out"])
    rows = [
        [name, *(row[column] for column in _COLUMNS.values())]
        for name, row in [("train (earlier days)", train), ("test (later days)", test)]
    ]
    lines += ["", table(["sample", *_COLUMNS], rows)]
    if train["placebo_runs"]:
        lines.append(
            f"Placebo: refined {train['placebo_runs']} times on outcomes shuffled between partners, it saves "
            f"{train['placebo_mean_saving']:,.0f} in train on average (p = {train['placebo_p_value']:.2f})."
        )
    if trigger["is_active"] and test["net_saving"] <= 0:
        lines.append("It saved nothing in test. Either test held no fraud, or the scorecard misses it.")
    return "\n".join(lines)
