"""The nine kinds of fraud, as what the macro planted_applications is to do to a false application's fields."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import floor, log10
from typing import Any

import numpy as np
from numpy.random import Generator

from btests.warehouse.connection import Row

_HABIT_CHANCE = 0.8
_HABIT_WIDTH = 0.15
_TYPICAL_WIDTH = 0.3
_PADDING = 7 / 6
_RETYPING_ERROR = 0.02


@dataclass(frozen=True)
class Field:
    """A B-test. Its `answers` are a number's quantiles, or the common categories with the commonest first."""

    predictor: Row
    answers: Sequence[Any]

    @property
    def is_number(self) -> bool:
        return bool(self.predictor["type"] == "numeric")

    @property
    def unit(self) -> float:
        """The last decimal place that its numbers use."""
        places = (n for n in range(6) if np.allclose(np.round(self.answers, n), self.answers, rtol=0, atol=1e-9))
        return 10.0 ** -next(places, 6)

    def answered(self, first_place: int, places: int = 1, chance: float = 1) -> Row:
        """With that chance, the field gets one of these of its answers."""
        return {"field": self.predictor["number"], "first_place": first_place, "places": places, "chance": chance}

    def within(self, quantile: float, width: float, chance: float = 1) -> Row:
        return self.answered(int(quantile * len(self.answers)), max(int(width * len(self.answers)), 1), chance)

    def scaled(self, step: float, factor: float = 1, jitter: float = 0) -> Row:
        """The number is multiplied by `factor`, give or take `jitter`, and rounded to a multiple of `step`."""
        return {"field": self.predictor["number"], "factor": factor, "jitter": jitter, "step": step}


@dataclass(frozen=True)
class Method:
    """How one inventor fills in forms. With `files`, all begin as one of so many real ones, from `first_file` on."""

    touches: Sequence[Row] = field(default_factory=list)
    files: int = 0
    first_file: float = 0
    is_shuffled: bool = False


def _some(rng: Generator, fields: Sequence[Field], count: int) -> list[Field]:
    return [fields[place] for place in rng.permutation(len(fields))[:count]]


def _numbers(fields: Sequence[Field]) -> list[Field]:
    return [each for each in fields if each.is_number]


def _habits(rng: Generator, fields: Sequence[Field]) -> Method | None:
    touches = [
        each.within(rng.uniform(0, 1 - _HABIT_WIDTH), _HABIT_WIDTH, _HABIT_CHANCE)
        if each.is_number
        else each.answered(int(rng.integers(len(each.answers))), chance=_HABIT_CHANCE)
        for each in _some(rng, fields, int(rng.integers(2, 6)))
    ]
    return Method(touches) if touches else None


def _wrong_ties(_: Generator, fields: Sequence[Field]) -> Method | None:
    return Method(is_shuffled=True) if len(fields) > 1 else None


def _typical(_: Generator, fields: Sequence[Field]) -> Method | None:
    middle = (1 - _TYPICAL_WIDTH) / 2
    touches = [
        each.within(middle, _TYPICAL_WIDTH) if each.is_number else each.answered(0)
        for each in fields
        if each.predictor["type"] != "digit"
    ]
    return Method(touches) if touches else None


def _round(_: Generator, fields: Sequence[Field]) -> Method | None:
    """To the greatest 1 or 5 times a power of ten that is at most half of the field's interquartile range."""
    touches = []
    for each in fields:
        if each.is_number and (half := np.ptp(np.quantile(each.answers, [0.25, 0.75])) / 2) > 0:
            power = 10.0 ** floor(log10(half))
            step = 5 * power if 5 * power <= half else power
            touches += [each.scaled(step)] * (step > each.unit)
        elif each.predictor["type"] == "digit" and each.predictor["position"] <= 2 and "0" in each.answers:
            touches.append(each.answered(each.answers.index("0")))
    return Method(touches) if touches else None


def _padded(_: Generator, fields: Sequence[Field]) -> Method | None:
    """The number that is most like money: of those with nearly the most distinct values, the greatest."""
    if not (numbers := _numbers(fields)):
        return None
    most = max(len(set(each.answers)) for each in numbers)
    money = max((each for each in numbers if 2 * len(set(each.answers)) > most), key=lambda each: max(each.answers))
    return Method([money.scaled(money.unit, factor=_PADDING)])


def _retyped(rng: Generator, fields: Sequence[Field]) -> Method | None:
    touches = [each.scaled(each.unit, jitter=_RETYPING_ERROR) for each in _some(rng, _numbers(fields), 2)]
    return Method(touches, files=int(rng.integers(2, 6)), first_file=rng.random()) if fields else None


@dataclass(frozen=True)
class Scheme:
    """`method` gives none where the data has no field to plant it in. `would_help` is what shows it best."""

    kind: str
    title: str
    method: Callable[[Generator, Sequence[Field]], Method | None]
    would_help: str
    partners: int = 1
    is_lasting: bool = False
    shows_in_defaults: bool = False


_MORE_FIELDS = "more predictors that an inventor must make up, such as income, employer or job"
SCHEMES = [
    Scheme("habits", "Habits in some fields", _habits, _MORE_FIELDS),
    Scheme(
        "wrong_ties",
        "Right mixes, wrong ties",
        _wrong_ties,
        "predictors that go together, such as age and years in work",
    ),
    Scheme("typical", "Only typical answers", _typical, "several numeric predictors, such as age, income and price"),
    Scheme("round", "Round numbers", _round, "a numeric predictor that is seldom round, such as an exact income"),
    Scheme(
        "padded",
        "A number padded by a sixth",
        _padded,
        "a numeric predictor with a narrow range, such as price to list",
    ),
    Scheme(
        "straw",
        "Straw borrowers",
        lambda *_: Method(),
        "an outcome that is known early, such as a missed first payment, as `defaulted` and `defaulted_on`",
        shows_in_defaults=True,
    ),
    Scheme("retyped", "A few real files retyped", _retyped, "predictors with many values, such as income or postcode"),
    Scheme("lasting", "Habits kept for 11 months", _habits, _MORE_FIELDS, is_lasting=True),
    Scheme(
        "ring", "One inventor at six partners", _habits, f"{_MORE_FIELDS}, or the agent in btests_levels", partners=6
    ),
]
