"""Which features go into the scorecard: those that inform, and do not repeat a better one."""

from collections.abc import Mapping

import numpy as np

from btests.scorecard.windows import Floats

CHOSEN = "chosen"

_LEAST_INFORMATION = 0.02
_MOST_CORRELATION = 0.9
# An honest partner with an odd clientele always differs from the segment, so that view must win clearly.
_HANDICAPS = {"mix_gap": 1.25}
_SAME_APPLICATIONS = {"mix_change", "mix_gap"}


def choose_features(information: Mapping[str, float], evidence: Mapping[str, Floats]) -> dict[str, str]:
    """Each feature's status, best first: CHOSEN, or why it is left out."""
    statuses: dict[str, str] = {}
    for name in sorted(information, key=lambda name: (-information[name] / _HANDICAPS.get(name, 1), name)):
        chosen = [other for other, status in statuses.items() if status == CHOSEN]
        if information[name] < _LEAST_INFORMATION or not np.ptp(evidence[name]):
            statuses[name] = f"left out: Information Value under {_LEAST_INFORMATION}"
        elif twin := next((other for other in chosen if _repeats(name, other, evidence)), None):
            statuses[name] = f"left out: repeats {twin}"
        else:
            statuses[name] = CHOSEN
    return statuses


def _repeats(name: str, other: str, evidence: Mapping[str, Floats]) -> bool:
    correlation = np.corrcoef(evidence[name], evidence[other])[0, 1]
    return {name, other} == _SAME_APPLICATIONS or bool(correlation > _MOST_CORRELATION)
