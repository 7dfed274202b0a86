"""Ranges and limits of grids."""

import json

import pytest

from btests.messages.errors import InputError
from btests.warehouse.project import DbtOptions
from btests.warehouse.project import Project as Parsed
from projects import Project


@pytest.fixture(scope="module")
def grid_of(tmp_path_factory):
    """The whole grid that the settings make of a btests_grid. The project is parsed once for all."""
    directory = str(Project(tmp_path_factory.mktemp("grids")).directory)
    parsed = Parsed(DbtOptions(directory, directory))

    def checked(grid, predictors=1):
        given = {f"x{number}": {"type": "numeric", "column": "x"} for number in range(predictors)}
        settings = {"applications": "x", "grid": grid, "predictors": given}
        return parsed.macro("checked_predictors", settings=settings)[0]["grid"]

    return checked


UNIT_STEPS = {
    "period_days": {"from": 7, "to": 60},
    "min_applications": {"from": 10, "to": 50},
    "bin_count": {"from": 3, "to": 10},
    "threshold": {"from": 0.05, "to": 0.9, "step": 0.01},
    "loss_period_days": {"from": 60, "to": 90},
}


def test_a_range_gives_the_decimals_that_one_would_write(grid_of):
    grid = grid_of(UNIT_STEPS)
    assert grid["threshold"] == [float(f"0.{percent:02}") for percent in range(5, 91)]
    assert json.dumps(grid["bin_count"]) == "[3, 4, 5, 6, 7, 8, 9, 10]"
    assert grid_of({"period_days": {"from": 7, "to": 7}})["period_days"] == [7]


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"threshold": {"from": 0.05, "to": 0.9}}, "does not get from 0.05 to 0.9 in whole steps of 1"),
        ({"period_days": {"from": 7, "to": 60, "step": 7}}, "does not get from 7 to 60 in whole steps of 7"),
        ({"period_days": {"from": 60, "to": 7}}, "period_days.to is 7, but must be a number, at least 60"),
        ({"period_days": {"to": 7}}, "period_days.from is None"),
        ({"period_days": {"from": 7, "to": 8, "step": 0}}, "period_days.step is 0"),
        ({"period_days": {"from": 7, "to": 8, "step": 0.5}}, "is 7.5, but must be a whole number"),
        ({"period_days": {"from": 7, "to": 8, "steps": 1}}, "Did you mean step"),
        ({"threshold": {"from": 0, "to": 1, "step": 1e-9}}, "asks for 1,000,000,001 values"),
        (UNIT_STEPS | {"threshold": {"from": 0.05, "to": 0.9, "step": 0.001}}, "15,072,912 rules of one"),
    ],
)
def test_a_wrong_range_or_an_absurd_grid_is_refused(grid_of, grid, message):
    with pytest.raises(InputError, match=message):
        grid_of(grid)


def test_too_many_unit_step_grids_are_refused(grid_of):
    with pytest.raises(InputError, match="1,038,844,224 rules, and the limit is 1,000,000,000"):
        grid_of(UNIT_STEPS, predictors=22)
