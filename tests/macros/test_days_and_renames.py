"""The macros that judge days and follow a renamed column, with no build."""

from random import Random

import pytest

from btests.messages.errors import InputError
from steady_lender import day


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"as_of": "yesterday"}, "must be a date, such as 2024-12-31, or {sql"),
        ({"as_of": "2024-02-30"}, "must be a date"),
        ({"time_zone": "Europe/Moskow"}, "the nearest is Europe/Moscow"),
    ],
)
def test_a_wrong_day_or_zone_is_refused(settings, given, message):
    with pytest.raises(InputError, match=message):
        settings(**given)


def kept_days(macros, sizes, as_of=None):
    """Of rows by day number, the day numbers that are not strays."""
    days = [{"day": str(day(number)), "number": number, "size": size} for number, size in sorted(sizes.items())]
    kept = macros.project.macro("without_strays", days=days, as_of=as_of and str(day(as_of)))
    return [each["number"] for each in kept]


BODY = dict.fromkeys(range(400), 20)


@pytest.mark.parametrize(
    ("sizes", "strays"),
    [
        # At 20 a day, 10 silent days would hold 200, and a fiftieth of that is 4.
        (BODY | {410: 4}, [410]),
        (BODY | {410: 5}, []),
        (BODY | {406: 1}, []),
        (BODY | {-30: 1}, []),
        (BODY | {-31: 1, -18000: 300, 700: 1, 701: 1, 760: 1}, [-18000, -31, 700, 701, 760]),
        (BODY | dict.fromkeys(range(460, 463), 20), []),
        (BODY | dict.fromkeys(range(460, 464), 1), []),
        (BODY | dict.fromkeys(range(700, 730), 1), range(700, 730)),
        ({30 * month: 600 for month in range(24)} | {-30: 1, 720: 1}, []),
        ({0: 1, 400: 1, 800: 1}, []),
        ({0: 500}, []),
    ],
    ids=[
        "few",
        "more",
        "near",
        "near before",
        "nested",
        "outage",
        "trickle",
        "wrong clock",
        "monthly",
        "sparse",
        "one day",
    ],
)
def test_a_stray_is_a_few_rows_behind_a_long_silence(macros, sizes, strays):
    assert kept_days(macros, sizes) == sorted(set(sizes) - set(strays))


def test_as_of_vouches_for_the_rows_of_its_week(macros):
    assert kept_days(macros, BODY | {500: 1, 900: 1}, as_of=502) == [*BODY, 500]


@pytest.mark.parametrize("seed", range(20))
def test_random_arrivals_hold_no_stray_and_a_mistyped_year_is_one(macros, seed):
    rng, sizes = Random(seed), {}
    for _ in range(rng.choice([400, 2000, 20000])):
        number = rng.randrange(700)
        sizes[number] = sizes.get(number, 0) + 1
    mistyped = {rng.randrange(700) + 365 * rng.choice([-10, -3, 3, 10]): 1 for _ in range(3)}
    assert kept_days(macros, sizes) == kept_days(macros, sizes | mistyped) == sorted(sizes)


@pytest.mark.parametrize(
    ("frozen", "today", "is_followed"),
    [
        ("old", "New", True),
        ("old", {"sql": "new"}, True),
        ({"sql": "old + 1 > old"}, {"sql": 'new+1 > "new"'}, True),
        (["kept", "old"], ["kept", "new"], True),
        ("kept", "new", False),
        ("old", "unknown", False),
        ({"sql": "old + 1"}, {"sql": "new + 2"}, False),
        ({"sql": "kept = 'old'"}, {"sql": "kept = new"}, False),
        ({"sql": "coalesce(kept, null)"}, {"sql": "coalesce(kept, new)"}, False),
    ],
)
def test_only_a_column_that_is_gone_counts_as_renamed(macros, frozen, today, is_followed):
    columns = {"kept": "text", "new": "text"}
    followed = macros.project.macro("followed_column", frozen=frozen, today=today, columns=columns)
    assert followed == (today if is_followed else frozen)
