"""A lender so regular that every figure can be worked out on paper.

24 partners make two loans of 100 a day, for a phone and a TV, for 120 days each of train, test and live.
A cheat's loans all have the purpose FAKE and a young SIM, and default. Three partners cheat in train, so
the segment's mix is 12.5% FAKE and 43.75% each of the others: a cheat's S is 87.5%, and the others' 12.5%.
"""

from datetime import date, timedelta

HOSTILE, FORMULA, FAKE = "</script><b>'\"", "=1+1", "@<img src=x onerror=alert(1)>"
CHEATING_DAYS = {FORMULA: range(360), "007": range(120, 240), HOSTILE: range(300, 360)}
CHEATING_DAYS |= {"a\\b #?&%s ${x} {{ y }}": range(360), "__proto__": range(360)}
PARTNERS = [*CHEATING_DAYS, "Салон №1", "honest", *(f"shop {number}" for number in range(17))]


def day(number):
    return date(2023, 1, 1) + timedelta(days=number)


SETTINGS = {
    "btests_passthrough_columns": ["shop name"],
    "btests_predictors": {
        "purpose": {"type": "categorical", "column": "purpose"},
        "sim": {
            "type": "concentration",
            "column": "young_sim",
            "grid": {"min_hits": [5], "threshold": [0.5, 0.8]},
        },
    },
    "btests_grid": {
        "period_days": [30],
        "min_applications": [10, 20, 30],
        "bin_count": [4],
        "threshold": [0.1, 0.5, 0.8],
        "loss_period_days": [60],
    },
    "btests_train": [str(day(0)), str(day(119))],
    "btests_test": [str(day(120)), str(day(239))],
    "btests_outcome_lag_days": 0,
    "btests_investigation_cost": 500,
    # At 1%, the cheats of `train` would pass for honest variety, and no score would quite reach the cut-off.
    "btests_expected_fraud_share": 0.125,
    "btests_manual_triggers": [
        {
            "predictor": "purpose",
            "period_days": 30,
            "min_applications": 20,
            "bin_count": 4,
            "threshold": 0.8,
            "loss_period_days": 60,
        },
        {"predictor": "sim", "period_days": 30, "min_hits": 5, "threshold": 0.5, "loss_period_days": 60},
    ],
    "btests_card_event_block": 2,
    "btests_card_levels": 5,
    "btests_card_threshold": 0.9,
    "btests_scenarios": [
        {
            "scenario": "bust-out",
            "from_state": "new",
            "action": "move",
            "to_state": "moved",
            "is_final": False,
        },
        {
            "scenario": "bust-out",
            "from_state": "moved",
            "action": "flee",
            "to_state": "gone",
            "is_final": True,
        },
    ],
}


def applications():
    return [
        {
            "application_id": f"A{index}-{number}-{purpose}",
            "partner_id": partner,
            "shop name": f"+{partner} & Co" if partner != "007" else "w" * 120,
            "applied_on": day(number),
            "amount": 100,
            "defaulted": int(is_fake),
            "purpose": FAKE if is_fake else purpose,
            "young_sim": int(is_fake),
        }
        for index, partner in enumerate(PARTNERS)
        for number in range(360)
        for is_fake in [number in CHEATING_DAYS.get(partner, ())]
        for purpose in ("phone", "tv")
    ]


def other_inputs():
    habits = [(10 + number % 3, "bread", "home") for number in range(20)]
    return {
        "amounts": [{"entity_id": "clerk", "amount": f"{10 ** (1 + step / 500):.2f}"} for step in range(1000)]
        + [{"entity_id": HOSTILE, "amount": "4950.00"}] * 60,
        "ratings": [
            {"entity_id": entity, "rated_at": day(350 + number), "rating": rating}
            for entity, ratings in [(HOSTILE, [1, 1, 0, 0]), ("honest", [1, 1])]
            for number, rating in enumerate(ratings)
        ],
        "events": [{"entity_id": HOSTILE, "occurred_at": day(355), "action": "move"}],
        "transactions": [
            {
                "account_id": "card",
                "occurred_at": day(339 + number),
                "amount": amount,
                "description": what,
                "place": place,
            }
            for number, (amount, what, place) in enumerate([*habits, (900, FAKE, "abroad")])
        ],
    }
