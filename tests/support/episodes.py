"""A small seeded lender whose fraud starts and stops, with the awkward values that a scorecard must bin."""

from datetime import date, timedelta
from random import Random

from lenders import AWKWARD_PARTNER_IDS

FIRST_DAY = date(2022, 1, 3)
DAYS, FRAUD_DAYS = 840, 90
PARTNERS = [*AWKWARD_PARTNER_IDS, *(f"P{number}" for number in range(28))]
JOBS = ["clerk", "driver", "nurse", "kid's coach", "повар", "a\\b", "farmer"]
FRAUD_STARTS = dict(zip(PARTNERS, [70, 120, 170, 220, 270, 275, 330, 380, 520, 525, 600, 760], strict=False))


def day(number):
    return FIRST_DAY + timedelta(number)


TRAIN, TEST = (day(0), day(499)), (day(500), day(739))
FIELDS = {"age": "numeric", "job": "categorical"}
FLAGS = {
    "quick": [lambda row, most=most: row["spent_on"] if row["days_to_spend"] <= most else None for most in (3, 10)]
}
SETTINGS = {
    "btests_segment_by": ["region"],
    "btests_predictors": {
        **{name: {"type": kind, "column": name} for name, kind in FIELDS.items()},
        "quick": {
            "type": "concentration",
            "sql": "days_to_spend <= {most}",
            "known_on": "spent_on",
            "grid": {"most": [3, 10]},
        },
    },
    "btests_grid": {
        "period_days": [30],
        "min_applications": [10],
        "bin_count": [3, 6],
        "threshold": [0.4, 0.5],
        "loss_period_days": [90],
    },
    "btests_train": [str(each) for each in TRAIN],
    "btests_test": [str(each) for each in TEST],
    "btests_outcome_lag_days": 40,
    "btests_investigation_cost": 100,
}


def applications(seed, fraud_starts=FRAUD_STARTS):
    rng, rows = Random(seed), []
    for number, partner in enumerate(PARTNERS):
        opens = rng.choice([0, 0, 0, 200, 560]) if partner not in fraud_starts else 0
        regions = [["north"], ["south"], ["north", "south"]][number % 3]
        for _ in range(rng.choice([60, 200, 400])):
            if (applied := rng.randrange(DAYS)) >= opens:
                rows.append(application(rng, partner, regions, applied, None))
        for _ in range(50 if partner in fraud_starts else 0):
            if (applied := fraud_starts[partner] + rng.randrange(FRAUD_DAYS)) < DAYS:
                rows.append(application(rng, partner, regions, applied, habit=number))
    return rows


def application(rng, partner, regions, applied, habit):
    """A fraudster repeats an age, and one of: a job, no job, a job unseen in `train`, quick spending."""
    region, trick = rng.choice(regions), None if habit is None else habit % 4
    jobs = {0: [JOBS[3]], 1: [None], 2: [JOBS[4] if applied < 500 else "astronaut"]}.get(trick, JOBS)
    days_to_spend = rng.randrange(12 if trick == 3 else 90)
    age = rng.randint(20, 50) + 8 * (region == "south") if habit is None else 22 + 3 * habit
    is_issued = rng.random() < 0.85
    return {
        "partner_id": partner,
        "applied_on": day(applied),
        "region": region,
        "amount": rng.randrange(500, 3000) if is_issued else None,
        "defaulted": rng.random() < (0.03 if habit is None else 0.8) if is_issued else None,
        "age": None if rng.random() < 0.04 else age,
        "job": rng.choice(jobs),
        "days_to_spend": days_to_spend,
        "spent_on": day(applied + days_to_spend),
    }


def investigations():
    """Of the fraudsters in `train`, six are confirmed, one is cleared, and one is confirmed too late."""
    verdicts = [*["hard_fraud", "soft_fraud"] * 3, "no_fraud", "hard_fraud"]
    return [
        {
            "partner_id": partner,
            "closed_on": day(start + 200),
            "verdict": verdict,
            "blocked_on": day(start + 95),
        }
        for (partner, start), verdict in zip(FRAUD_STARTS.items(), verdicts, strict=False)
    ]
