"""An honest lender whose fields go together, and frauds planted in its rows by code that the drill does not share."""

from datetime import date, timedelta

import numpy as np

FIRST_DAY, DAYS, DEFAULT_DAYS = date(2023, 1, 2), 48 * 7, 28
JOBS = ["clerk", "driver", "o'neil & {{ sons }}", "nurse"]
NUMBERS = ["age", "years_in_work", "income"]
SETTINGS = {
    "btests_segment_by": ["region"],
    "btests_predictors": {
        field: {"type": "numeric" if field in NUMBERS else "categorical", "column": field}
        for field in [*NUMBERS, "job"]
    },
    "btests_grid": {
        "period_days": [30],
        "min_applications": [50],
        "bin_count": [6],
        "threshold": [0.9],
        "loss_period_days": [30],
    },
    "btests_outcome_lag_days": 60,
}


def day(number):
    return FIRST_DAY + timedelta(int(number))


def _form(rng):
    age = int(rng.integers(20, 66))
    return {
        "age": age,
        "years_in_work": int((age - 18) * rng.uniform(0.5, 1)),
        "income": int(rng.lognormal(7 + age / 50, 0.2)),
        "job": JOBS[min(int((age - 20) / 12 * rng.uniform(0.6, 1.4)), 3)],
    }


def _application(rng, partner, number, form, risk):
    has_defaulted = rng.random() < risk and number + DEFAULT_DAYS < DAYS
    return form | {
        "partner_id": f"Shop '{partner}",
        "region": ["north", "<b>south"][partner % 2],
        "applied_on": day(number),
        "amount": 100,
        "defaulted": int(has_defaulted),
        "defaulted_on": day(number + DEFAULT_DAYS) if has_defaulted else None,
    }


def honest(partners):
    """Each has three applications a week."""
    rng = np.random.default_rng(0)
    return [
        _application(rng, partner, number, _form(rng), 0.03)
        for partner in range(partners)
        for number in np.repeat(range(DAYS), rng.poisson(3 / 7, DAYS))
    ]


def _inventor(rng, kind):
    """What makes a true form false."""
    sorted_answers = {field: sorted(_form(rng)[field] for _ in range(1000)) for field in NUMBERS}
    bands = {field: int(rng.integers(850)) for field in rng.permutation([*NUMBERS, "job"])[: rng.integers(2, 6)]}

    def habit(field):
        return JOBS[bands[field] % 4] if field == "job" else sorted_answers[field][bands[field] + rng.integers(150)]

    return {
        "habits": lambda form: form | {str(field): habit(field) for field in bands if rng.random() < 0.8},
        "wrong_ties": lambda form: {field: _form(rng)[field] for field in form},
        "round": lambda form: (
            form | {field: step * round(form[field] / step) for field, step in zip(NUMBERS, [10, 5, 500], strict=True)}
        ),
        "padded": lambda form: form | {"income": round(form["income"] * 7 / 6)},
        "straw": lambda form: form,
    }[kind]


def with_frauds(rows, cheats):
    """`cheats` gives a partner's number its kind and its days. Half of its applications are then false."""
    rng, names = np.random.default_rng(1), {f"Shop '{partner}": days for partner, (_, days) in cheats.items()}
    rows = [row for row in rows if (row["applied_on"] - FIRST_DAY).days not in names.get(row["partner_id"], ())]
    for partner, (kind, days) in cheats.items():
        invent, pace = _inventor(rng, kind), 3 / 7 * rng.uniform(1, 4 / 3)
        for number in np.repeat(days, rng.poisson(pace, len(days))):
            form, risk = (invent(_form(rng)), 0.6) if rng.random() < 0.5 else (_form(rng), 0.03)
            rows.append(_application(rng, partner, number, form, risk))
    return rows
