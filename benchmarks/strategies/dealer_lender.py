"""A second generated lender, built unlike the demo so that a strategy cannot be fitted to one generator.

It is small, with five fields, no flags and no investigations. Volumes wander and follow the week and season.
Honest dealers run sales and change their clientele for good, and one field is recoded for everyone at once.
Fraud builds up slowly or starts at once, lasts one to ten months, and may begin on a dealer's first day.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

FIRST_DAY = np.datetime64("2021-01-01")
OUTCOME_LAG_DAYS = 120
CHANNELS = ["town", "city", "online"]
# Each field is drawn as one of some classes; age and income then get a value inside their class.
CLASSES = {"age": 12, "income": 12, "occupation": 8, "education": 4, "housing": 3}

Columns = dict[str, NDArray[np.generic]]


@dataclass(frozen=True)
class Dealers:
    applications: int = 45_000
    partners: int = 150
    days: int = 1216
    fraud_share: float = 0.08
    invented_fields: tuple[int, int] = (1, 4)
    flat_volume_share: float = 0.4


@dataclass(frozen=True)
class _Episode:
    first_day: int
    last_day: int
    ramp_days: int
    is_flat: bool


def generate(kind: Dealers, seed: int) -> tuple[Columns, Columns]:
    """The applications, and each fraudster's first and last day of fraud."""
    rng = np.random.default_rng(seed)
    mixes = {
        field: rng.dirichlet(60 * rng.dirichlet(np.full(count, 5.0)), len(CHANNELS)) + 0.005
        for field, count in CLASSES.items()
    }
    sizes = rng.gamma(1.2, 1, kind.partners) + 0.1
    pace = sizes / sizes.sum() * kind.applications / kind.days / 0.85
    fraudsters = round(kind.partners * kind.fraud_share)
    parts = [
        _dealer(rng, kind, number, pace[number], mixes, _episode(rng, kind) if number < fraudsters else None)
        for number in range(kind.partners)
    ]
    rows = {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
    names = np.array([f"D{number:04}" for number in rng.permutation(kind.partners)])
    return _applications(rng, kind, rows, names), _truth(rows, names)


def _episode(rng: np.random.Generator, kind: Dealers) -> _Episode:
    first_day = int(rng.integers(0, kind.days - 30))
    return _Episode(
        first_day=first_day,
        last_day=first_day + int(30 * 10 ** rng.random()),
        ramp_days=int(rng.choice([1, 30])),
        is_flat=rng.random() < kind.flat_volume_share,
    )


def _daily_rates(rng: np.random.Generator, days: int, pace: float) -> NDArray[np.float64]:
    day = np.arange(days)
    wander = np.cumsum(rng.normal(0, 0.015, days))
    rates = pace * np.exp(wander - wander.mean() + 0.25 * np.sin(day * 2 * np.pi / 365))
    rates *= np.where(day % 7 < 2, 1.4, 0.84)
    for start in rng.integers(0, days, rng.poisson(days / 500)):
        rates[start : start + rng.integers(5, 25)] *= rng.uniform(1.5, 3)
    return np.asarray(rates)


def _dealer(
    rng: np.random.Generator,
    kind: Dealers,
    number: int,
    pace: float,
    mixes: dict[str, NDArray[np.float64]],
    episode: _Episode | None,
) -> Columns:
    day = np.arange(kind.days)
    opens = int(rng.integers(0, kind.days)) if rng.random() < 0.3 else 0
    honest, invented = _daily_rates(rng, kind.days, pace), np.zeros(kind.days)
    if episode:
        opens = min(opens, episode.first_day)
        effort = np.clip((day - episode.first_day + 1) / episode.ramp_days, 0, 1) * (day <= episode.last_day)
        if episode.is_flat:
            invented = effort * honest * rng.uniform(0.3, 0.8)
            honest = honest - invented
        else:
            invented = effort * max(pace, kind.applications / kind.days / kind.partners) * rng.uniform(0.5, 2.5)
    real_days, invented_days = (np.repeat(day, rng.poisson(rate * (day >= opens))) for rate in (honest, invented))
    days = np.concatenate([real_days, invented_days])
    is_invented = np.arange(len(days)) >= len(real_days)

    channel = int(rng.integers(len(CHANNELS)))
    likeness = rng.choice([12, 80], p=[0.15, 0.85])
    moves_on = rng.integers(kind.days) if rng.random() < 0.15 else kind.days
    faked = rng.permutation(list(CLASSES))[: rng.integers(*kind.invented_fields, endpoint=True)]
    columns: Columns = {}
    for field, count in CLASSES.items():
        before, after = rng.dirichlet(likeness * mixes[field][channel], 2)
        values = np.where(
            days < moves_on, rng.choice(count, len(days), p=before), rng.choice(count, len(days), p=after)
        )
        if field in faked:
            habit = np.exp(-np.abs(np.arange(count) - rng.integers(count)) * rng.uniform(4, 14) / count)
            values = np.where(is_invented, rng.choice(count, len(days), p=habit / habit.sum()), values)
        columns[field] = values
    risk = np.where(is_invented, rng.uniform(0.35, 0.85), rng.beta(6, 170))
    constants = {"dealer": np.full(len(days), number), "channel": np.full(len(days), channel)}
    return {**columns, **constants, "day": days, "is_invented": is_invented, "risk": risk}


def _applications(rng: np.random.Generator, kind: Dealers, rows: Columns, names: NDArray[np.str_]) -> Columns:
    day, count = rows["day"], len(rows["day"])
    is_issued = rng.random(count) < 0.75
    is_known = is_issued & (day < kind.days - OUTCOME_LAG_DAYS)
    # A new form folds the first two kinds of housing into one, for every dealer on the same day.
    housing = np.where((day >= rng.integers(kind.days)) & (rows["housing"] == 0), 1, rows["housing"])
    income = 1000 * np.exp((rows["income"] + rng.random(count)) / 6 + 0.06 * day / 365)
    return {
        "partner_id": names[rows["dealer"]],
        "applied_on": FIRST_DAY + day,
        "amount": np.where(is_issued, np.round(rng.lognormal(8.5, 0.6, count)), np.nan),
        "defaulted": np.where(is_known, rng.random(count) < rows["risk"], np.nan),
        "channel": np.array(CHANNELS)[rows["channel"]],
        "age": 19 + 4 * rows["age"] + rng.integers(0, 4, count),
        "income": np.round(income, -1),
        "occupation": np.char.add("occupation ", rows["occupation"].astype(str)),
        "education": np.char.add("education ", rows["education"].astype(str)),
        "housing": np.array(["owns", "rents", "family"])[housing],
    }


def _truth(rows: Columns, names: NDArray[np.str_]) -> Columns:
    dealers, days = rows["dealer"][rows["is_invented"]], rows["day"][rows["is_invented"]]
    fraudsters = np.unique(dealers)
    return {
        "partner_id": names[fraudsters],
        "first_fraud_on": FIRST_DAY + np.array([days[dealers == dealer].min() for dealer in fraudsters], int),
        "last_fraud_on": FIRST_DAY + np.array([days[dealers == dealer].max() for dealer in fraudsters], int),
    }
