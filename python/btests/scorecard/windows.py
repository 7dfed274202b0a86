"""The bounded sample of `train` partner-windows that the scorecard is tuned on."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Outcomes:
    """What came of each window. `label` is -1 if unsure. The sample is thinned by outcome: hence `weight`."""

    weight: Floats
    label: Floats
    is_loss: Floats
    is_justified: Floats
    potential_loss: Floats
    target_sum: Floats
    target_weight: Floats

    def taken_from(self, rows: Integers) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True)
class Windows:
    """In order of partner, then day."""

    partner: Integers
    day_number: Integers
    applications: Integers
    score: Integers


def from_rows(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> tuple[Windows, Outcomes]:
    table = np.array(rows, np.float64).reshape(len(rows), len(names))
    columns = {name.lower(): table[:, number] for number, name in enumerate(names)}
    windows = Windows(
        partner=np.unique(columns["partner"], return_inverse=True)[1],
        day_number=columns["day_number"].astype(np.int64),
        applications=columns["applications"].astype(np.int64),
        score=columns["score"].astype(np.int64),
    )
    return windows, Outcomes(*(columns[field.name] for field in fields(Outcomes)))
