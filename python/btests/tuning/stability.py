"""Whether a selected trigger holds up: near by, out of time, and as deployed."""

from dataclasses import dataclass

from btests.tuning.selection import Selected
from btests.tuning.targets import Target


@dataclass(frozen=True)
class Verdict:
    is_stable: bool
    is_active: bool
    status: str


def judge(trigger: Selected, target: Target) -> Verdict:
    unstable = _failures(
        ("in its neighbourhood", target.passes_as_neighbourhood(trigger.neighbourhood)),
        ("out of time", target.passes_or_is_untested(trigger.test)),
    )
    if unstable:
        return Verdict(False, False, f"unstable: fails {unstable}")
    undeployable = _failures(
        ("train", target.passes(trigger.deployed_train)),
        ("test", target.passes_or_is_untested(trigger.deployed_test)),
    )
    if undeployable:
        return Verdict(True, False, f"inactive: fails on all partners in {undeployable}")
    return Verdict(True, True, "active" if trigger.test.target_weight else "active: untested out of time")


def _failures(*checks: tuple[str, bool]) -> str:
    return " and ".join(name for name, passes in checks if not passes)
