"""The listing in "Fraud Formalization and Detection" (Bhargava, Zhong and Lu), in its own names."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass


@dataclass
class Profile:
    tValue: float
    Wc: float
    Wd: float
    cPeriod: int
    sRest: int


def dip(
    ratings: Iterable[float],
    Wd: float = 0.1,
    Wc: float = 0.05,
    r1: float = 0.9,
    r2: float = 0.1,
    r3: int = 2,
    p: int = 10,
    fThreshold: float = 0.18,
    initial_trust: float = 0.5,
) -> Iterator[float]:
    """The DI-confidence after each rating. Periods are exact integers, however large they grow."""
    P = Profile(tValue=initial_trust, Wc=Wc, Wd=Wd, cPeriod=p, sRest=0)
    for R in ratings:
        if fThreshold >= R:
            P.Wd = P.Wd + r1 * (1 - P.Wd)
            P.Wc = r2 * P.Wc
            P.sRest = P.sRest + P.cPeriod
            P.cPeriod = r3 * P.cPeriod
        W = P.Wd if P.tValue >= R else P.Wc
        P.tValue = P.tValue * (1 - W) + R * W
        if P.sRest > 0 and fThreshold < R:
            P.sRest = P.sRest - 1
            if P.sRest == 0:
                P.Wd, P.Wc = Wd, Wc
        yield 1 - P.tValue
