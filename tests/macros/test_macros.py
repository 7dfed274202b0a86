"""Settings, the calendar and the public macros, against the papers' figures and outside libraries."""

from collections import Counter
from random import Random

import numpy as np
import pytest
from scipy import stats
from scipy.spatial import distance

from btests.messages.errors import InputError

AGE = {"age": {"type": "numeric", "column": "age"}}
BIG = {"name": "big", "sql": "amount > 5"}


def age_where(*conditions):
    return {"age": AGE["age"] | {"where": list(conditions)}}


@pytest.mark.parametrize(("step", "windows"), [(None, [52, 26, 12, 6]), (1, [358, 351, 335, 305])])
def test_a_year_holds_the_papers_96_and_1349_windows(macros, step, windows):
    year = """(
        select
            date '2015-01-01' as first_day, first_day as train_first_day, date '2015-12-30' as last_day,
            last_day as train_last_day, null::date as test_first_day, null::date as test_last_day
    )"""
    periods = [7, 14, 30, 60]
    predictors = [{"grid": {"period_days": periods}}]
    calendar = macros.project.macro("window_calendar", dates=year, predictors=predictors, step_days=step)
    assert Counter(row["period_days"] for row in macros.rows(calendar)) == dict(zip(periods, windows, strict=True))
    assert sum(windows) == (1349 if step else 96)


def value_of(macros, macro, **arguments):
    return macros.query(f"select {macros.project.macro(macro, **arguments)}")[1][0][0]


def test_the_three_metrics_on_paper(macros):
    shares = {"observed": ["0.5", "0", "0.5", "0"], "expected": ["0.25", "0.5", "0.25", "0"]}
    assert value_of(macros, "s_statistic", **shares) == 0.5
    assert value_of(macros, "ks_statistic", **shares) == 0.25
    assert value_of(macros, "chi_square_statistic", **shares) == 0.333333333


@pytest.mark.parametrize("seed", range(10))
def test_s_and_ks_agree_with_scipy(macros, seed):
    rng = Random(seed)
    bins = rng.randint(2, 11)
    counts = [[rng.randrange(5) for _ in range(bins - 1)] + [1] for _ in range(2)]
    observed, expected = ([count / sum(side) for count in side] for side in counts)
    shares = {"observed": list(map(str, observed)), "expected": list(map(str, expected))}
    cumulative = [[sum(side[: end + 1]) for end in range(bins)] for side in (observed, expected)]

    s, ks = value_of(macros, "s_statistic", **shares), value_of(macros, "ks_statistic", **shares)

    assert s == pytest.approx(distance.cityblock(observed, expected) / 2, abs=1e-9)
    assert ks == pytest.approx(distance.chebyshev(*cumulative), abs=1e-9)
    assert 0 <= ks <= s <= 1


@pytest.mark.filterwarnings("ignore:p-value", "ignore:Parameter `variant`")
@pytest.mark.parametrize("seed", range(20))
def test_anderson_darling_z_and_mad_agree_with_scipy(macros, seed):
    """On two equally large samples, which may each leave bins empty, also the first and the last."""
    rng, size, bins = Random(seed), 30, 2 + seed % 10
    samples = [[0, *rng.choices(rng.sample(range(bins), rng.randint(1, bins)), k=size - 1)] for _ in range(2)]
    samples[0][0] = 1
    counts = np.array([np.bincount(np.array(sample) + seed % 2, minlength=bins + 2) for sample in samples])
    shares = {"observed": list(map(str, counts[0] / size)), "expected": list(map(str, counts[1] / size))}
    filled = counts[:, counts.any(axis=0)]

    # scipy gives (A - 1) / sigma. Sigma depends on the sizes alone, and A is 0 for a sample against itself.
    standardised, of_zero = (
        stats.anderson_ksamp(pair, midrank=False).statistic for pair in (samples, [range(size)] * 2)
    )
    tables = [np.column_stack([one_bin, size - one_bin]) for one_bin in filled.T]
    expected = {
        "anderson_darling": (1 - standardised / of_zero) / (2 * size),
        "z": max(stats.contingency.association(table, correction=False) for table in tables),
        "mad": distance.cityblock(*filled / size) / filled.shape[1],
    }
    for name, value in expected.items():
        assert value_of(macros, f"{name}_statistic", **shares) == pytest.approx(value, abs=1e-9), name
        assert 0 <= value <= 1


@pytest.mark.parametrize("name", ["anderson_darling", "z", "mad"])
def test_rounding_noise_in_a_full_bin_is_no_distance(macros, name):
    shares = {"observed": ["1e0", "0"], "expected": ["0.7::double + 0.2 + 0.1", "0"]}
    assert value_of(macros, f"{name}_statistic", **shares) == 0


def test_s_lands_on_a_threshold_that_raw_floats_miss(macros):
    assert (abs(0.7 - 0.4) + abs(0.3 - 0.6)) / 2 < 0.3
    assert value_of(macros, "s_statistic", observed=["0.7", "0.3"], expected=["0.4", "0.6"]) == 0.3


@pytest.mark.parametrize(("defaulted", "loss"), [(1000, 1000), (50, 0), (240, 200), (0, -1000 / 19)])
def test_potential_loss_on_paper(macros, defaulted, loss):
    found = value_of(macros, "potential_loss", issued_amount="1000", defaulted_amount=str(defaulted))
    assert found == pytest.approx(loss)


def test_a_public_macro_checks_its_arguments(macros):
    with pytest.raises(InputError, match="s_statistic takes two lists of the same length"):
        macros.project.macro("s_statistic", observed=["a", "b"], expected=["c"])


def test_a_partial_grid_keeps_the_other_defaults(settings):
    own = {"age": AGE["age"] | {"grid": {"bin_count": [4]}}}
    (predictor,) = settings(predictors=own, grid={"period_days": [30, 7, 7], "bin_count": [5]})["predictors"]
    assert predictor["grid"]["period_days"] == [7, 30]
    assert predictor["grid"]["bin_count"] == [4]
    assert predictor["grid"]["loss_period_days"] == [60, 90]


def test_a_stored_sub_population_follows_a_renamed_column_and_shows_its_sql_on_import(macros, settings):
    settings(predictors=age_where(BIG))
    stored = macros.project.macro("settings_to_store")
    assert [sql for _, sql in macros.project.macro("expressions_of_run", settings=stored)] == ["amount > 5"]

    settings(predictors=age_where(BIG | {"sql": "principal > 5"}))
    for columns, changed in [(["age", "principal"], False), (["age", "principal", "amount"], True)]:
        followed = macros.project.macro("with_renamed_columns", frozen=stored, columns=dict.fromkeys(columns, "text"))
        assert bool(macros.project.macro("changed_settings", stored=followed)) == changed

    stored["predictors"][0]["where"][0]["number"] = "two"
    with pytest.raises(InputError, match="number in the run is 'two', but must be a whole number"):
        macros.project.macro("expressions_of_run", settings=stored)


SLIDES = {"bureau_hits": 0.15, "young_sim": 0.4, "distant_clients": 0.2, "quick_utilisation": 0.2, "age": 0.2}


@pytest.mark.parametrize(
    ("variables", "floors", "shared"),
    [
        ({"target": "default_rate"}, SLIDES, 0.15),
        # Both were possible before presets had floors, and must tune as they did.
        ({"target": "default_rate", "min_target": 0.3}, {}, 0.3),
        ({}, {}, 0),
    ],
)
def test_presets_take_the_slides_floors_only_where_no_other_is_set(settings, variables, floors, shared):
    presets = {name: {"preset": name} for name in SLIDES} | {"own": {"preset": "young_sim", "min_target": 0.5}}
    found = settings(predictors=presets, **variables)
    own = {each["name"]: each["min_target"] for each in found["predictors"] if "min_target" in each}
    assert (own, found["min_target"]) == (floors | {"own": 0.5}, shared)


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"segmet_by": []}, "Did you mean btests_segment_by?"),
        (
            {"metric": "chi2"},
            "is 'chi2', but must be one of s, ks, chi_square, anderson_darling, z, mad; the nearest is chi_square",
        ),
        ({"break_even_rate": 5}, "btests_break_even_rate is 5, but must be a number, at least 0 and below 1"),
        ({"outcome_lag_days": 1.5}, "btests_outcome_lag_days is 1.5, but must be a whole number"),
        ({"grid": {"threshold": [50]}}, "a value of btests_grid.threshold is 50"),
        ({"grid": {"periods": [7]}}, "Did you mean period_days?"),
        ({"grid": {"bin_count": []}}, "a list of at least one value"),
        ({"applications": "loans"}, "btests_predictors is empty"),
        ({"applications_columns": {"partner": "shop"}}, "Did you mean partner_id?"),
        ({"predictors": {"age": {"type": "number", "column": "age"}}}, "the nearest is numeric"),
        ({"predictors": {"age": {"type": "digit", "column": "age"}}}, "btests_predictors.age.position"),
        ({"predictors": {"age": {"type": "numeric"}}}, "needs either `column` or `sql`"),
        ({"predictors": {"old": {"type": "concentration", "sql": "age > {years}"}}}, "uses {years}"),
        (
            {"applications": "loans", "predictors": AGE, "passthrough_columns": ["Score"]},
            "names 'Score', and a BI table has a column of that name already",
        ),
        ({"target": "default_rate"}, "needs a floor. Set btests_min_target"),
        ({"target": "default_rate", "predictors": AGE}, "such as 0.2 for 20%, or a min_target for age."),
        (
            {"target": "default_rate", "predictors": {"sim": {"preset": "young_sim", "min_target": 40}}},
            "btests_predictors.sim.min_target is 40, but must be a number, at least 0 and below 1",
        ),
        ({"predictors": age_where("amount > 5")}, "btests_predictors.age.where is 'amount > 5', but must be a `name`"),
        ({"predictors": age_where({"name": "big"})}, "either `sql` or a yes-or-no `column`"),
        ({"predictors": age_where({"name": "big", "sql": ""})}, 'a column name or {sql: "an expression"}'),
        ({"predictors": age_where(BIG | {"gird": 1})}, "btests_predictors.age.where has an unknown key, gird"),
        ({"predictors": age_where(BIG, BIG)}, "makes a second predictor named 'age among big'"),
        (
            {"predictors": age_where(*(BIG | {"name": str(number)} for number in range(200)))},
            "201 predictors and sub-populations, and the limit is 200",
        ),
        ({"selection": "step"}, "btests_selection is 'step', but must be one of forward, stepwise"),
        ({"target": "blocked_share", "min_target": 0.2}, "Set btests_investigations"),
        ({"train": ["2023-01-01", "2023-02-30"]}, "holds '2023-02-30', which is not a date"),
        ({"train": ["2023-01-01", "2023-12-31"], "test": ["2023-12-22", "2024-06-30"]}, "overlap by 10 days"),
    ],
)
def test_a_wrong_setting_names_the_key_and_the_fix(settings, variables, message):
    with pytest.raises(InputError) as refusal:
        settings(**variables)
    assert message in str(refusal.value)
