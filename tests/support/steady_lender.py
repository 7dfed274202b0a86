"""A lender whose applications come every day, for tests of running the package rather than of its method.

Fourteen dealers sell for 1,000 days. Each in turn adds young applicants, who mostly default, for 70 days.
"""

from datetime import date, timedelta
from random import Random

DAYS = 1000
DEALERS = [f"D{number:02}" for number in range(14)]
FRAUD_STARTS = dict(zip(DEALERS, range(20, DAYS, 75), strict=True))
JOBS = ["cook", "clerk", "driver", "nurse"]
SETTINGS = {
    "btests_passthrough_columns": ["dealer_name"],
    "btests_predictors": {
        "age": {"type": "numeric", "column": "age"},
        "job": {"type": "categorical", "sql": "lower(job)"},
    },
    "btests_grid": {
        "period_days": [14, 30],
        "min_applications": [10],
        "bin_count": [4],
        "threshold": [0.4, 0.5],
        "loss_period_days": [60],
    },
    "btests_outcome_lag_days": 60,
    "btests_strategy": "published",
}


def day(number):
    return date(2021, 1, 4) + timedelta(days=number)


def _applications():
    rng, rows = Random(1), []
    for number in range(DAYS):
        for dealer, start in FRAUD_STARTS.items():
            invented = [True] * rng.choice([1, 2]) if start <= number < start + 70 else []
            for is_invented in [False] * (rng.random() < 0.6) + invented:
                row = {"application_id": f"A{len(rows):05}", "partner_id": dealer, "applied_on": day(number)}
                row["dealer_name"] = f"Dealer {dealer}"
                row["age"] = rng.randint(19, 25 if is_invented else 65)
                row["job"] = rng.choice(JOBS)
                row["amount"] = rng.randrange(5, 15) * 100
                rows.append(row | {"defaulted": rng.random() < (0.6 if is_invented else 0.03)})
    return rows


ROWS = _applications()


def rows_of(first=0, last=DAYS - 1):
    """The applications of some days, by their numbers."""
    return [row for row in ROWS if day(first) <= row["applied_on"] <= day(last)]


def misdated(applied_on, number=0):
    """One more application, with a date that cannot be right."""
    return ROWS[0] | {"application_id": f"X{number}", "applied_on": applied_on}


def burst(number):
    """So many young applicants in one day that their window would raise an alert, even before it has ended."""
    return [ROWS[0] | {"application_id": f"B{each}", "applied_on": day(number), "age": 20} for each in range(40)]
