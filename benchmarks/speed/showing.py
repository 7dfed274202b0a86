"""Print what was measured."""

from collections.abc import Iterable, Sequence
from statistics import median

from measuring import Cost


def show(name: str, cost: Cost, other: Cost | None = None, other_name: str = "") -> None:
    line = f"{name}: {cost.seconds:.0f} s ({cost.cpu_seconds:.0f} s of CPU), {cost.peak_gb:.1f} GB"
    if other:
        line += (
            f", {cost.seconds / other.seconds:.2f}x {other_name} ({cost.cpu_seconds / other.cpu_seconds:.2f}x in CPU)"
        )
    print(line, flush=True)


def show_turns(name: str, turns: Iterable[Sequence[float]], other_name: str) -> None:
    """Each turn has the other program's seconds, and then ours."""
    theirs, ours = zip(*turns, strict=True)
    ratios = [own / other for own, other in zip(ours, theirs, strict=True)]
    print(f"{name}: {median(ratios):.2f}x {other_name} {median(theirs):.1f} s ({min(ratios):.2f} to {max(ratios):.2f})")


def show_profile(times: dict[str, tuple[float, float]]) -> None:
    steps = sorted(((wall, name) for name, (_, wall) in times.items()), reverse=True)
    rest = sum(wall for wall, _ in steps[8:])
    print("   ", ", ".join(f"{name} {wall:.1f}" for wall, name in [*steps[:8], (rest, "the rest")]), flush=True)
