"""Worse conduct never ranks lower, and crowds that come together are no fraud."""

from itertools import pairwise

import numpy as np
import pytest

from shops import ANSWERS, PREDICTORS, TRADES, Shops, by_entity, day, watchlist_of


def is_rising(values):
    return all(less < more for less, more in pairwise(values))


def test_blatant_mixes_rank_in_order(tmp_path):
    """In one month of shops that differ widely, so that nobody has a past and no mix is very surprising."""
    shops, shares = Shops(1), [45, 60, 75, 90, 100]

    def add(name, counts):
        for trade, count in zip(TRADES, counts, strict=True):
            shops.add(name, shops.rng.integers(28, size=count), trade=trade)

    for number in range(120):
        add(f"shop {number}", shops.rng.multinomial(200, shops.rng.dirichlet([1.5] * 6)))
    for share in shares:
        add(f"{share}% bakers", [2 * share, *[2 * (100 - share) // 5] * 5])
    watchlist = watchlist_of(shops.project(tmp_path, btests_predictors={"trade": PREDICTORS["trade"]}))
    assert list(watchlist)[:2] == ["100% bakers", "90% bakers"]
    assert is_rising(watchlist[f"{share}% bakers"]["evidence"] for share in shares)
    assert watchlist["100% bakers"]["reason"].startswith("200 of 200 applications with trade baker; ")


def test_floods_rank_in_order_and_a_newcomers_flood_has_a_case(tmp_path):
    """Among shops whose pace halves and doubles from month to month."""
    shops, floods = Shops(2), [20, 80, 400, 2000]
    for number in range(50):
        shops.add(f"shop {number}", shops.days(np.repeat(shops.rng.lognormal(-1, 0.7, 14), 28), 0, 392))
    quiet_year = shops.applicants(range(5, 378, 18))
    for size in floods:
        shops.give(f"flood of {size}", quiet_year + shops.applicants(shops.rng.integers(378, 392, size)))
    shops.add("newcomer", shops.rng.integers(364, 392, 1200))
    shops.add("modest newcomer", shops.days(0.4, 364, 392))
    project = shops.project(tmp_path)
    project.btests("tune")

    watchlist, cases = (by_entity(project.rows(f"btests__{name}")) for name in ("watchlist", "cases"))
    assert is_rising(watchlist[f"flood of {size}"]["evidence"] for size in floods)
    assert {"flood of 2000", "flood of 400", "flood of 80", "newcomer"} <= cases.keys()
    assert "modest newcomer" not in cases
    terms = {(row["entity_id"], row["as_of"], row["signal"]): row for row in project.rows("btests__evidence_terms")}
    volume = terms["newcomer", watchlist["newcomer"]["as_of"], "(Volume)"]
    assert volume["compared_with"] == "other newcomers"


def test_orders_of_groups_on_one_day_alert_few(tmp_path):
    """At every shop, one applicant in a hundred brings 4 to 24 colleagues, who answer alike."""
    shops = Shops(3)
    for number in range(160):
        for row in shops.applicants(shops.days(0.4, 0, 420)):
            size = shops.rng.integers(5, 26) if shops.rng.random() < 0.01 else 1
            shops.give(f"shop {number}", [row | {"amount": 500 + 10 * place} for place in range(size)])
    project = shops.project(tmp_path)
    project.btests("tune")
    assert len({row["partner_id"] for row in project.rows("btests__scores")}) == 160
    assert len({row["partner_id"] for row in project.rows("btests__alerts")}) <= 0.05 * 160


def test_a_field_that_is_given_three_times_counts_once(tmp_path):
    shops = Shops(4)
    for number in range(60):
        shops.add(f"shop {number}", shops.days(2, 0, 28), trade=TRADES + TRADES[: number % 6])
    shops.add("shop 0", shops.days(1, 0, 28), trade="welder")
    once, thrice = (
        watchlist_of(shops.project(tmp_path / names[-1], btests_predictors=dict.fromkeys(names, PREDICTORS["trade"])))
        for names in (["trade"], ["trade", "job", "calling"])
    )
    assert once["shop 0"]["evidence"] > 0
    assert {shop: row["evidence"] for shop, row in thrice.items()} == pytest.approx(
        {shop: row["evidence"] for shop, row in once.items()}, abs=1e-4
    )


def test_a_tail_adds_nothing_where_a_field_tells_of_the_same_applications(tmp_path):
    """Half of one shop's applicants are 18 to 26, in the lowest sixth, and so about a third in the lowest tenth."""
    shops = Shops(5)
    for number in range(60):
        shops.add(f"shop {number}", shops.days(2, 0, 28))
    shops.add("shop 0", shops.days(2, 0, 28), age=list(range(18, 27)))
    with_tails, without = (
        watchlist_of(shops.project(tmp_path / str(len(signals)), btests_derived_signals=signals))["shop 0"]
        for signals in (["low_numbers"], [])
    )
    assert with_tails["evidence"] == without["evidence"] > 1


def test_a_change_in_everyones_field_accuses_nobody_through_a_signal_that_reads_it(tmp_path):
    """One shop always rounds its prices. That shows in the instalment only once every shop sells for one payment."""
    shops = Shops(6)
    for number in range(60):
        prices = list(range(1000, 9000, 7 if number else 100))
        shops.add(f"shop {number}", shops.days(1.5, 0, 280), price=prices, payments=[7, 9, 11, 13])
        shops.add(f"shop {number}", shops.days(1.5, 280, 336), price=prices, payments=1)
    numbers = {"payments": "payments", "instalment": "price / payments"}
    project = shops.project(
        tmp_path,
        btests_predictors=PREDICTORS | {name: {"type": "numeric", "sql": sql} for name, sql in numbers.items()},
        btests_train=[str(day(0)), str(day(279))],
    )
    assert watchlist_of(project)["shop 0"]["fraud_probability"] < 0.02


FAMILIES, DAYS = 40, 280
INVENTED, TIMES = [0, 5, 10, 20, 40, 80, 160, 640], [1, 2, 3, 5, 10, 30]


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    """The twins of a family have the same applications, and each has more of the same addition than the one before.

    Families differ in their pace, clientele and age, and in their inventor's habits and days.
    """
    shops = Shops(4)
    rng = shops.rng
    for number in range(300):
        shops.add(f"shop {number}", shops.days(0.5, 0, DAYS))
    for family in range(FAMILIES):
        clientele = {"trade": TRADES + [rng.choice(TRADES).item()] * rng.integers(6)}
        opens, starts = rng.choice([0, 0, 140, DAYS - 40]), DAYS - rng.choice([7, 14, 28, 40])
        honest = shops.applicants([*shops.days(rng.choice([0.1, 0.4, 1.5]), opens, DAYS), DAYS - 1], **clientele)
        fields = rng.choice(list(ANSWERS), rng.integers(1, 4), replace=False).tolist()
        habits = {name: rng.choice(ANSWERS[name]).item() for name in fields}
        invented = shops.applicants(rng.integers(starts, DAYS, INVENTED[-1]), **clientele | habits)
        for count in INVENTED:
            shops.give(f"{family} invents {count}", honest + invented[:count])
        recent = [row for row in honest + invented[:10] if (honest[-1]["applied_on"] - row["applied_on"]).days < 56]
        for times in TIMES:
            shops.give(f"{family} times {times}", honest + invented[:10] + recent * (times - 1))
    # Only with outcomes can `train` end before the additions.
    # The ids say that equal rows are different people.
    shops.rows = [row | {"defaulted": False, "application_id": f"A{place}"} for place, row in enumerate(shops.rows)]
    train = [str(day(0)), str(day(DAYS - 64))]
    project = shops.project(tmp_path_factory.mktemp("twins"), btests_train=train, btests_outcome_lag_days=0)
    return {name: row["evidence"] for name, row in watchlist_of(project).items()}


@pytest.mark.parametrize("family", range(FAMILIES))
def test_more_volume_of_the_same_mix_never_lowers_the_evidence(twins, family):
    assert is_rising([twins[f"{family} times {times}"] for times in TIMES])


@pytest.mark.parametrize("family", range(FAMILIES))
def test_more_invented_applicants_never_lower_the_evidence_once_they_show(twins, family):
    """Until then they may thin out some other group, which chance or the shop's clientele had overfilled."""
    evidence = [twins[f"{family} invents {count}"] for count in INVENTED]
    honest = evidence[0]
    shows_from = next(place for place, value in enumerate(evidence) if value > max(honest, 0))
    assert INVENTED[shows_from] <= 40
    assert is_rising(evidence[shows_from:])
    assert honest > 0 or min(evidence) > honest - 0.25


def test_a_chain_that_is_odd_for_one_shop_leaves_the_case_to_that_shop(tmp_path):
    """Two chains have bought an honest shop, one of them with older customers. A third has a shop that invents."""
    shops = Shops(6)
    for number in range(40):
        shops.add(f"shop {number}", shops.days(0.3, 0, 392), chain=f"chain {number // 2}")
    shops.add("bought", shops.days(4, 0, 300), chain="seller", age=60)
    shops.add("bought", shops.days(4, 300, 392), chain="chain 0", age=60)
    shops.add("bought too", shops.days(4, 0, 300), chain="other seller")
    shops.add("bought too", shops.days(4, 300, 392), chain="chain 2")
    shops.add("shop 2", shops.days(1.5, 350, 392), chain="chain 1", age=21, trade="welder")
    project = shops.project(tmp_path, btests_levels={"chain": "chain"})
    project.btests("tune")

    watchlist = by_entity(project.rows("btests__watchlist"))
    assert all(watchlist[f"chain:chain {number}"]["fraud_probability"] > 0.4 for number in (0, 1))
    assert watchlist["chain:chain 2"]["fraud_probability"] < 0.05
    assert by_entity(project.rows("btests__cases")).keys() == {"shop 2"}
