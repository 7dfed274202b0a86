"""The drill's calendar, casting and statistics, on figures that can be worked out on paper."""

from collections import Counter
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest

from btests.drill import catches, intervals, truth
from btests.drill.calendar import Calendar
from btests.drill.casting import STRENGTHS, Casting
from btests.drill.rehearsal import Copy
from btests.drill.schemes import SCHEMES, Field
from projects import btests

PRICE = Field({"number": 1, "type": "numeric"}, [float(price) for price in range(1000, 5000, 20)])
AGE = Field({"number": 2, "type": "numeric"}, [20.0 + place // 5 for place in range(200)])
JOB, HOME = (Field({"number": number, "type": "categorical"}, ["a", "b"]) for number in (3, 4))
BY_KIND = {scheme.kind: scheme for scheme in SCHEMES}


def calendar(last_day="2024-12-31", default_days=120):
    days = {"train_first_day": "2023-01-02", "first_day": "2023-01-02", "last_day": last_day}
    return Calendar.of(days | {"settings": {"scorecard_step_days": 7}}, default_days)


def casting(partners, days=None, fields=(PRICE, AGE, JOB)):
    days = days or calendar()
    activity = [
        {"partner_id": str(number), "period_number": period, "applications": 9 if number % 4 == 3 else 10}
        for number in range(partners)
        for period in range(days.periods)
    ]
    return Casting(np.random.default_rng(0), days, fields, activity)


def test_the_periods_end_with_the_runs_last_whole_week_and_a_month_is_planted_whole():
    years, month = calendar(), calendar("2023-01-31")
    assert (years.first_day, years.last_day, years.periods) == (date(2024, 1, 29), date(2024, 12, 29), 4)
    assert (month.first_day, month.last_day, month.periods) == (date(2023, 1, 2), date(2023, 1, 31), 1)
    assert [days.shows_defaults for days in (years, month, calendar(default_days=None))] == [True, False, False]


def test_an_eighth_cheat_at_once_each_once_and_only_the_busy():
    cheats = casting(200).cheats(0.5)
    assert max(Counter(period for cheat in cheats for period in cheat.periods).values()) == 25
    assert len({cheat.partner_id for cheat in cheats}) == len(cheats)
    assert [cheat for cheat in cheats if int(cheat.partner_id) % 4 == 3 or cheat.rise > 1 / 3] == []
    assert {cheat.scheme.kind: (cheat.judged_on - cheat.first_day).days + 1 for cheat in cheats} == dict.fromkeys(
        BY_KIND, 84
    ) | {"straw": 126 + 84, "lasting": 336}
    ring = [cheat for cheat in cheats if cheat.scheme.kind == "ring"][:6]
    assert {(id(cheat.method), cheat.for_sql()["false_share"]) for cheat in ring} == {(id(ring[0].method), 0.25)}


def test_nine_partners_try_every_kind_but_the_ring_in_six_copies():
    few = casting(9)
    assert {cheat.scheme.kind for strength in 2 * STRENGTHS for cheat in few.cheats(strength)} == {*BY_KIND} - {"ring"}
    assert few.obstacle(BY_KIND["ring"]) == "there are too few busy partners"


def test_numbers_are_rounded_to_their_own_scale_and_the_price_is_padded():
    rounded, padded = (BY_KIND[kind].method(None, [PRICE, AGE, JOB]).touches for kind in ("round", "padded"))
    assert [(touch["field"], touch["step"]) for touch in rounded] == [(1, 500), (2, 5)]
    assert [(touch["field"], touch["factor"], touch["step"]) for touch in padded] == [(1, 7 / 6, 1)]


def test_data_with_no_number_and_no_outcome_is_blind_to_three_kinds_and_is_told_what_would_help():
    days = calendar(default_days=None)
    rehearsal = SimpleNamespace(calendar=days, casting=casting(200, days, [JOB, HOME]), copies=[], has_past=True)
    helps = {kind["kind"]: kind["would_help"] for kind in catches.kinds(rehearsal, []) if kind["is_blind"]}
    assert helps.keys() == {"round", "padded", "straw"}
    assert "numeric predictor" in helps["round"]
    assert "`defaulted`" in helps["straw"]


def test_a_cheat_is_caught_only_in_its_own_days_and_a_lasting_one_only_in_its_last():
    days, cheats = calendar(), {cheat.scheme.kind: cheat for cheat in casting(200).cheats(0.5)}
    short, lasting = cheats["round"], cheats["lasting"]

    def fate(cheat, case_days, evidence):
        def row(number, **more):
            return {"partner_id": cheat.partner_id} | dict.fromkeys(["case_on", "applied_on"], day(number)) | more

        def day(number):
            return date.fromordinal(cheat.first_day.toordinal() + number)

        honest = [{"partner_id": f"h{n}", "seen_on": cheat.judged_on, "raw_evidence": n} for n in range(100)]
        own = [row(0, seen_on=cheat.judged_on, raw_evidence=evidence)]
        copy = Copy(0.5, [cheat], [*map(row, case_days)], own, [], [row(n, amount=10) for n in range(336)])
        (found,) = catches.fates(SimpleNamespace(calendar=days, standings=honest, copies=[copy]))
        return found.is_caught, found.days, found.lent, found.is_on_top

    assert fate(short, [-1, 20], 97.5) == (True, 21, 210, True)
    assert fate(short, [-1, 84], 96.5) == (False, None, 840, False)
    assert fate(lasting, [20, 251], 0) == (False, None, 3360, False)
    assert fate(lasting, [20, 252], 0) == (True, 21, 210, False)


def test_cheats_are_weighed_down_to_the_prior():
    """Ten of a hundred cheat. Eight of them have a case, and nine of the honest."""
    cheats = [SimpleNamespace(partner_id=number, periods=range(1)) for number in range(10)]
    everybody = [{"partner_id": number, "period_number": 0} for number in range(100)]
    bands = [
        row | {"band": 5 * is_high, "weeks": 2, "probabilities": 1.8 * is_high}
        for row in everybody
        for is_high in [2 <= row["partner_id"] < 19]
    ]
    rehearsal = SimpleNamespace(copies=[Copy(0.5, cheats, everybody[2:19], [], bands, [])], activity=everybody, seed=1)
    cases, (_, high) = truth.true_cases(rehearsal, 0.5, 0.01), truth.calibration(rehearsal, 0.01)
    assert (cases["planted_share"], cases["cases"], high["weeks"], high["stated"]) == (0.1, 17, 34, 0.9)
    for shares in (cases["share_true"], high["share_cheating"]):
        assert shares["as_planted"]["value"] == pytest.approx(8 / 17, abs=1e-4)
        assert shares["at_prior"]["value"] == pytest.approx(0.008 / (0.008 + 0.099), abs=1e-4)
        # Jeffreys' interval for 8 of 17.
        assert [shares["as_planted"][end] for end in ("low", "high")] == pytest.approx([0.254, 0.697], abs=0.03)


def test_the_intervals_are_those_of_the_tables():
    assert intervals.share(0, 10) == {"value": 0, "low": 0, "high": 0.3085}
    assert intervals.share(30, 60, together=6) == {"value": 0.5, "low": 0.1871, "high": 0.8129}
    assert intervals.rate(10, 2) == pytest.approx({"value": 5, "low": 4.795 / 2, "high": 18.39 / 2}, abs=1e-3)
    assert intervals.median(range(1, 11)) == {"value": 5.5, "low": 2, "high": 9}
    assert [intervals.median([3]), intervals.median([]), intervals.share(0, 0)] == [{"value": 3}, None, None]


def test_wrong_usage_is_refused(tmp_path):
    assert "Name the --out folder of `btests run`" in btests("drill", "--out", tmp_path, status=2)
    for flags in (["--seed", "-1"], ["--copies", "0"]):
        with pytest.raises(SystemExit, match="2"):
            btests("drill", *flags)
