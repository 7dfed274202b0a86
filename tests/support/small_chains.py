"""A small seeded lender with employees and chains, whose people are named after what they do."""

from datetime import date, timedelta
from functools import cache
from random import Random

DAYS = 364
TODAY = date(2024, 6, 30)
TRAIN = (TODAY - timedelta(DAYS - 1), TODAY - timedelta(90))
CLERK, OWNER = "<b>=Ann's \\ Анна</b>", "=Kim *`x`* @all"
# The first is one clerk's fraud, and the second the whole shop's, with the template of the third.
LONE, COPYCAT, CONFIRMED, CLEARED, UNDATED, CAMPAIGN = "lone clerk's", "=copycat", "confirmed", "cleared", "old", "fair"
ROVED = [f"roved {number}" for number in range(5)]
SHOPS = [LONE, COPYCAT, CONFIRMED, CLEARED, UNDATED, CAMPAIGN, *ROVED, *(f"shop {number}" for number in range(9))]
JOBS = ["clerk", "driver", "nurse", "cook", "farmer"]
FIELDS = {"age": "numeric", "job": "categorical", "goods": "categorical"}
LEVELS = {"employee": "clerk", "chain": "group"}
RING_PHONE = "+1 555 0199"
SETTINGS = {
    "btests_segment_by": ["region"],
    "btests_levels": LEVELS,
    "btests_passthrough_columns": ["Status"],
    "btests_predictors": {
        **{name: {"type": kind, "column": name} for name, kind in FIELDS.items()},
        "hits": {"preset": "bureau_hits", "grid": {"period_days": [30], "threshold": [0.5]}},
        "sim": {"type": "concentration", "sql": "sim_days <= {most}", "grid": {"most": [10, 60]}},
    },
    "btests_grid": {"period_days": [30], "min_applications": [10], "bin_count": [3, 6], "threshold": [0.5]},
    "btests_train": [str(day) for day in TRAIN],
    "btests_outcome_lag_days": 0,
}


def ago(days):
    return TODAY - timedelta(days)


@cache
def applications():
    rng, rows = Random(1), []

    def add(shop, days, clerk=None, **habits):
        number, place = len(rows), SHOPS.index(shop)
        staff = [f"{shop} a", f"{shop} b", "rover" if shop in ROVED else "honest rover" if place < 8 else None]
        rows.append(
            {
                "application_id": f"A{number}",
                "partner_id": shop,
                "applied_on": ago(days),
                "amount": rng.randrange(100, 900),
                "defaulted": bool(habits) and shop != CAMPAIGN if days > 100 else None,
                "region": ["north", "south"][place % 2],
                "clerk": clerk or rng.choice(staff),
                "group": f"G{place // 4}",
                "Status": f"status of {shop}",
                "age": rng.randint(20, 60),
                # Each shop has a clientele, so a change of job says little at any one of them.
                "job": rng.choice([*JOBS, *[JOBS[place % 5]] * 4]),
                "goods": rng.choice(["tv", "phone", "sofa", "bike"]),
                "sim_days": rng.randrange(900),
                "applicant_id": f"C{number}",
                "phone": "000" if number % 97 == 0 else f"+1 555 {number + 1000}",
                "bureau_flag": number % 53 == 0,
                "product": "pos",
                "is_invented": bool(habits),
            }
            | habits
        )

    for shop in SHOPS:
        for _ in range(330):
            add(shop, rng.randrange(DAYS))
    for number in range(45):
        add(
            LONE,
            rng.randrange(30),
            CLERK,
            age=58,
            job="cook",
            sim_days=5,
            **{"phone": RING_PHONE} if number < 4 else {},
        )
        add(COPYCAT, rng.randrange(30), age=22, goods="tv", **{"phone": RING_PHONE} if number < 3 else {})
        add(CONFIRMED, rng.randrange(150, 190), age=22, goods="tv")
        add(CLEARED, rng.randrange(150, 190), age=40, goods="tv")
        add(UNDATED, rng.randrange(200, 240), age=22, job="nurse")
    for number in range(35):
        add(ROVED[number % 5], rng.randrange(21), "rover", job="farmer")
    for _ in range(15):
        add(CAMPAIGN, rng.randrange(14), "honest rover", job="driver")
    for shop, days in [("shop 0", 9), ("shop 0", 8), ("shop 1", 7), ("shop 2", 363)]:
        add(shop, days, f"{shop} a")
        rows[-1] |= {"applicant_id": "regular", "phone": "+1 555 0100"}
    add("shop 3", 0)
    for row in rows:
        if row["partner_id"] == ("shop 8" if row["applied_on"] > ago(56) else "shop 6"):
            row["clerk"] = "mover"
    return rows


def investigations():
    blank = dict.fromkeys(["closed_on", "verdict", "opened_on", "owner", "fraud_from", "fraud_until"])
    dates = {"fraud_from": ago(189), "fraud_until": ago(150)}
    return [
        {"partner_id": name} | blank | row
        for name, row in [
            (CONFIRMED, {"closed_on": ago(120), "verdict": "hard_fraud", **dates}),
            (CLEARED, {"closed_on": ago(120), "verdict": "hard_fraud", **dates}),
            (CLEARED, {"closed_on": ago(100), "verdict": "no_fraud"}),
            (UNDATED, {"closed_on": ago(110), "verdict": "soft_fraud"}),
            (COPYCAT, {"opened_on": ago(2), "owner": OWNER, "verdict": "pending"}),
            ("shop 4", {"opened_on": ago(5)}),
            ("shop 5", {"opened_on": ago(9), "owner": "Lee"}),
            ("shop 5", {"opened_on": ago(9), "closed_on": ago(3), "verdict": "no_fraud"}),
        ]
    ]
