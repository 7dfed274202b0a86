"""A seeded lender whose answers go together, and whose dealers cheat in the ways that they are named after."""

from datetime import date, timedelta
from functools import cache
from random import Random

FIRST_DAY, DAYS, TRAIN_DAYS, LAG_DAYS = date(2023, 1, 2), 278, 168, 35
CHEATS_FROM = DAYS - 56
DEFAULTER, STEADY, CONFIRMED, HEIR = "defaulter", "large and steady", "confirmed", "heir's"
UNTIED, ORDINARY, ROUNDER, PADDER, TRIMMER, RETYPER = "untied", "ordinary", "rounder", "padder", "trimmer", "retyper"
HALVER, TRIPLER = "halver", "tripler"
RING, LONER, ALWAYS_ROUND = [f"ring {number}" for number in range(6)], "loner", "always round"
HONEST = [STEADY, ALWAYS_ROUND, *(f"dealer {number}" for number in range(16))]
CHEATS = [DEFAULTER, HEIR, UNTIED, ORDINARY, ROUNDER, PADDER, TRIMMER, RETYPER, LONER, *RING, HALVER, TRIPLER]
DEALERS = [*HONEST, CONFIRMED, *CHEATS]
WITH_CLERKS = [ROUNDER, *HONEST[2:6]]
JOBS, GOODS = ["student", "cook", "driver", "nurse", "clerk", "retired"], ["bike", "oven", "phone", "sofa", "tv", "van"]
FIELDS = dict.fromkeys(["age", "income", "price"], "numeric") | dict.fromkeys(["job", "goods"], "categorical")
LEVELS, IDENTITIES, BIN_COUNTS = {"clerk": "clerk"}, ["phone", "applicant_id"], [4, 6]
PLACEHOLDER = "000"


def day(number):
    return FIRST_DAY + timedelta(number)


TRAIN, TODAY = (day(0), day(TRAIN_DAYS - 1)), day(DAYS - 1)
SETTINGS = {
    "btests_segment_by": ["region"],
    "btests_levels": LEVELS,
    "btests_applications_columns": {"defaulted_on": "defaulted_on"},
    "btests_predictors": {
        **{name: {"type": kind, "column": name} for name, kind in FIELDS.items()},
        "hits": {"preset": "bureau_hits", "grid": {"period_days": [14], "threshold": [0.9]}},
    },
    "btests_grid": {
        "period_days": [14],
        "min_applications": [10],
        "bin_count": BIN_COUNTS,
        "threshold": [0.9],
        "loss_period_days": [30],
    },
    "btests_train": [str(each) for each in TRAIN],
    "btests_outcome_lag_days": LAG_DAYS,
}


def honest_answers(rng, region):
    """A job goes with an age, and a price with the goods."""
    job, goods = rng.randrange(6), rng.randrange(6)
    return {
        "age": 18 + 9 * job + rng.randrange(11),
        "income": round(rng.lognormvariate(10.3 + 0.3 * (region == "south"), 0.4), -1),
        "price": round(rng.lognormvariate(5 + 0.4 * goods, 0.25), 2),
        "job": JOBS[job],
        "goods": GOODS[goods],
    }


def false_answers(rng, dealer, answers, file):
    other = honest_answers(rng, "north")
    return {
        UNTIED: {"job": other["job"], "goods": other["goods"]},
        ORDINARY: {
            "age": rng.randint(38, 52),
            "income": rng.randrange(27_000, 41_000, 10),
            "price": rng.randint(270, 600) + 0.5,
        }
        | {"job": rng.choice(JOBS[2:4]), "goods": rng.choice(GOODS[2:4])},
        ROUNDER: {"income": round(answers["income"], -3)},
        PADDER: {"income": round(1.6 * answers["income"], -1)},
        TRIMMER: {"income": round(0.6 * answers["income"], -1)},
        HALVER: {"income": round(answers["income"] / 2, -1)},
        TRIPLER: {"income": 3 * answers["income"]},
        RETYPER: file,
        LONER: {"job": "retired", "age": rng.randint(66, 72)},
        **{
            member: {"job": "cook", "age": rng.randint(29, 35), "goods": "tv", "price": other["price"] % 100 + 700}
            for member in RING
        },
    }.get(dealer, {})


@cache
def applications():
    rng, rows = Random(1), []
    for place, dealer in enumerate(DEALERS):
        region, files = ["north", "south"][place % 2], []
        pace = 80 if dealer == STEADY else 1.5
        for applied in sorted(rng.choices(range(DAYS), k=round(pace * DAYS))):
            number, answers = len(rows), honest_answers(rng, region)
            false_share = 0.5 if dealer in RING else 0.7
            is_false = dealer in CHEATS and applied >= CHEATS_FROM and rng.random() < false_share
            if is_false:
                answers |= false_answers(rng, dealer, answers, rng.choice(files[-8:]))
            files.append(answers)
            if dealer == ALWAYS_ROUND:
                answers["income"] = round(answers["income"], -3)
            is_issued = rng.random() < 0.9
            defaulted = is_issued and rng.random() < {DEFAULTER: 0.34, STEADY: 0.08}.get(dealer, 0.03)
            # Half of the defaults are dated, and some of those too late to be early.
            defaulted_on = day(applied + rng.randint(10, LAG_DAYS + 5)) if defaulted and number % 2 else None
            rows.append(
                {
                    "application_id": f"A{number:05}",
                    "partner_id": dealer,
                    "applied_on": day(applied),
                    "region": region,
                    "clerk": f"{dealer} {'ab'[number % 2]}" if dealer in WITH_CLERKS else None,
                    "amount": rng.randrange(100, 900) if is_issued else None,
                    "defaulted": defaulted if is_issued else None,
                    "defaulted_on": defaulted_on,
                    **{name: None if rng.random() < 0.02 else answer for name, answer in answers.items()},
                    "applicant_id": f"C{number}",
                    "phone": PLACEHOLDER if number % 59 == 0 else f"+1 555 {number}",
                    "bureau_flag": number % 53 == 0,
                    "product": "pos",
                    "is_false": is_false,
                }
            )
    for row in rows[::701]:
        row["job"] = f"misspelt {row['application_id']}"

    def between(dealer, first, last):
        return [row for row in rows if row["partner_id"] == dealer and day(first) <= row["applied_on"] <= day(last)]

    heirs = [row for row in between(HEIR, CHEATS_FROM, DAYS) if row["is_false"]]
    for place, (row, old) in enumerate(zip(heirs, between(CONFIRMED, 100, 160), strict=False)):
        column = IDENTITIES[place % 4 == 0]
        row[column] = old[column]
    # Honest people shop around: with those of the fraud's days, of its other days, of a cleared dealer, and of the
    # dealer whose one clerk is a fraud.
    for dealer, first, last in [
        (CONFIRMED, 161, 170),
        (CONFIRMED, 60, 70),
        ("dealer 1", 100, 110),
        ("dealer 2", 100, 110),
    ]:
        for old in between(dealer, first, last):
            rng.choice(between(rng.choice(HONEST[6:]), 171, DAYS))["phone"] = old["phone"]
    return rows


def investigations():
    blank = dict.fromkeys(["fraud_from", "fraud_until"])
    return [
        {"partner_id": name, "closed_on": day(closed), "verdict": verdict} | blank | dates
        for name, closed, verdict, dates in [
            (CONFIRMED, DAYS - 16, "hard_fraud", {"fraud_from": day(100), "fraud_until": day(170)}),
            ("dealer 1", 150, "no_fraud", {}),
            ("clerk:dealer 2 a", 150, "soft_fraud", {}),
            ("clerk:dealer 2 a", 225, "no_fraud", {}),
        ]
    ]
