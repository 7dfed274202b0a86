"""Small seeded lenders, full of the cases on which two programs may disagree."""

from dataclasses import dataclass
from datetime import date, timedelta
from random import Random

from reference import flags

FIRST_DAY = date(2023, 1, 2)
AWKWARD_PARTNER_IDS = ["O'Neil & Sons", "back\\slash", 'say "hi"', "Салон №1", "007", "7", "shop", "SHOP"]
PURPOSES = [
    "phone",
    " Phone ",
    "TV",
    "tv",
    "Мебель",
    "мебель",
    "kid's bike",
    "a\\b",
    '12" pan',
    "家具",
    "other",
]
REGIONS = ["North", "north ", "Юг", "d'Or"]
ADDRESSES = ("registered", "actual", "work")


@dataclass
class Partner:
    partner_id: str
    regions: list
    volume: int
    office: tuple
    is_fraudster: bool
    fraud_from: date


def random_lender(seed, applications=4000, partners=16, fraudsters=4, days=540):
    """Applications in no order. Every other fraudster cheats from the start, the rest from a later day."""
    rng = Random(seed)
    shops = random_partners(rng, partners, fraudsters, days)
    rows = []
    for number, shop in enumerate(rng.choices(shops, [shop.volume for shop in shops], k=applications)):
        day = FIRST_DAY + timedelta(days=rng.randrange(days))
        is_fake = shop.is_fraudster and day >= shop.fraud_from and rng.random() < 0.75
        row = {
            "application_id": f"A{number:05}",
            "partner_id": f" {shop.partner_id}  " if rng.random() < 0.05 else shop.partner_id,
            "applied_on": day,
            "region": "Tiny" if rng.random() < 0.01 else sometimes_missing(rng, rng.choice(shop.regions)),
            "product": rng.choices(["pos", "POS", "cash", "card", None], [40, 10, 20, 29, 1])[0],
        }
        row |= outcome(rng, is_fake) | profile(rng, is_fake, day) | places(rng, is_fake, shop.office)
        rows.append(row | card(rng, is_fake, day) | identity(rng, is_fake, number))
    add_returning_applicants(rng, rows)
    return rows


def random_partners(rng, count, fraudsters, days):
    ids = [*AWKWARD_PARTNER_IDS, *(f"P{number}" for number in range(count))][:count]
    rng.shuffle(ids)
    return [
        Partner(
            partner_id=partner_id,
            regions=rng.sample(REGIONS, rng.choice([1, 1, 2, 3])),
            volume=6 if number < fraudsters else rng.choice([1, 3, 5, 8]),
            office=(rng.uniform(-60, 60), rng.uniform(-170, 170)),
            is_fraudster=number < fraudsters,
            fraud_from=FIRST_DAY + timedelta(days=rng.randrange(days) if number % 2 else 0),
        )
        for number, partner_id in enumerate(ids)
    ]


def sometimes_missing(rng, value, missing=None):
    return missing if rng.random() < 0.06 else value


def outcome(rng, is_fake):
    defaulted = sometimes_missing(rng, rng.random() < (0.55 if is_fake else 0.03))
    if rng.random() < 0.15:
        # Some systems write "not defaulted" on a declined application.
        return {"amount": None, "defaulted": rng.choice([None, False])}
    return {
        "amount": rng.choice([500.0, 1000.0, 1999.99, rng.randrange(10000, 300000) / 100]),
        "defaulted": defaulted,
    }


def profile(rng, is_fake, day):
    income = rng.choice([50000.0, 55000.0] if is_fake else [0.0, 999.5, -1200.0, *range(12000, 60000, 3500)])
    purposes = [*PURPOSES, "drone"] if day > FIRST_DAY + timedelta(days=400) else PURPOSES
    purpose = "kid's bike" if is_fake else rng.choice(purposes)
    return {
        "Monthly Income": sometimes_missing(rng, float(income)),
        "loan.purpose": sometimes_missing(rng, purpose, missing=rng.choice([None, "", "  "])),
        # Most values equal the largest, so that cuts move down and merge.
        "order": 1 if is_fake else rng.choice([1, 2, 3, 3, 3, 3]),
        "constant": 1,
        "sim_age_days": sometimes_missing(
            rng, rng.choice([0, 5, 30, 90] if is_fake else [30, 31, 90, 91, *range(200, 900, 50)])
        ),
    }


def places(rng, is_fake, office):
    columns = {"office_latitude": round(office[0], 5), "office_longitude": round(office[1], 5)}
    for address in ADDRESSES:
        spread = 0.3 if is_fake and address != "actual" else 0.03
        for axis, degrees in zip(("latitude", "longitude"), office, strict=True):
            columns[f"{address}_{axis}"] = sometimes_missing(rng, round(rng.gauss(degrees, spread), 5))
    return columns


def card(rng, is_fake, day):
    """Spending moves in tenths of the limit, so that it often lands exactly on a threshold."""
    limit, tenths = rng.choice([0.0, *[500.0, 1000.0, 3000.0] * 10]), 0
    columns = {"card_limit": limit, "card_activated_on": day + timedelta(days=rng.randrange(4))}
    for days in range(1, 11):
        tenths = min(10, tenths + rng.choice([2, 4, 6] if is_fake else [0, 0, 0, 1, 2]))
        columns[f"spent_by_day_{days}"] = limit * tenths / 10
    return columns if rng.random() < 0.8 else dict.fromkeys(columns)


def identity(rng, is_fake, number):
    phone = f"+1 555 {rng.randrange(12)}" if is_fake and rng.random() < 0.6 else f"+1 777 {number}"
    return {
        "applicant_id": sometimes_missing(rng, f"C{number}"),
        "phone": sometimes_missing(rng, phone),
        "surname": sometimes_missing(rng, f"surname {number}"),
        "home_address": sometimes_missing(rng, f"{number} High Street"),
        "bureau_flag": sometimes_missing(rng, rng.random() < (0.3 if is_fake else 0.03)),
    }


def add_returning_applicants(rng, rows):
    """Some applicants come back, often on the very edge of an identity rule's look-back."""
    by_day = {}
    for row in rows:
        by_day.setdefault(row["applied_on"], []).append(row)
    for first in rng.sample(rows, len(rows) // 20):
        for gap in rng.choices([0, 1, 6, 6, 7, 30, 31], k=rng.randint(1, 3)):
            if candidates := by_day.get(first["applied_on"] + timedelta(days=gap)):
                later = rng.choice(candidates)
                later["applicant_id"] = first["applicant_id"]
                for column in ("phone", "surname", "home_address"):
                    if rng.random() < 0.85:
                        later[column] = first[column]


def settings(**overrides):
    """Settings that fit `random_lender`, with a small grid. Overrides carry the `btests_` prefix."""
    return {
        "btests_segment_by": ["region", "product"],
        "btests_min_segment_applications": 100,
        "btests_predictors": {
            "income": {"type": "numeric", "column": "Monthly Income"},
            "income_digit": {"type": "digit", "column": "Monthly Income", "position": 4},
            "purpose": {"type": "categorical", "column": "loan.purpose"},
            "order": {
                "type": "numeric",
                "column": "order",
                "grid": {"bin_count": [2, 4], "period_days": [21]},
            },
            "constant": {"type": "numeric", "column": "constant", "grid": {"bin_count": [3]}},
        },
        "btests_grid": {
            "period_days": [14, 30],
            "min_applications": [5, 8, 12],
            "bin_count": [3, 6],
            "threshold": [0.2, 0.3, 0.4, 0.5],
            "loss_period_days": [30, 60],
        },
        "btests_outcome_lag_days": 60,
        "btests_break_even_rate": 0.08,
        "btests_saving_horizon_days": 45,
        "btests_investigation_cost": 250,
        "btests_strategy": "published",
    } | overrides


def concentration_predictors(rows):
    """The four presets with small grids, in the form that the reference takes."""
    grid = {"min_hits": [3, 5], "period_days": [14, 30], "threshold": [0.2, 0.5], "loss_period_days": [60]}
    predictors = {
        "bureau_hits": {"flag": flags.IdentityRules(rows).bureau_hit, "grid": grid},
        "young_sim": {"flag": flags.young_sim, "grid": grid | {"max_age_days": [30, 90]}},
        "distant_clients": {
            "flag": flags.distant_client,
            "grid": grid | {"address": list(ADDRESSES), "min_km": [5, 20]},
        },
        "quick_utilisation": {
            "flag": flags.quick_utilisation,
            "known_on": flags.quick_utilisation_known_on,
            "grid": grid | {"limit_share": [0.4, 0.8], "within_days": [2, 5, 10]},
        },
    }
    return {name: {"type": "concentration", **predictor} for name, predictor in predictors.items()}


def random_investigations(seed, rows):
    """A few investigations of each partner. Those with many defaults are blocked more often."""
    rng = Random(seed)
    by_partner = {}
    for row in rows:
        by_partner.setdefault(row["partner_id"].strip(), []).append(row)
    investigations = []
    for partner_id, own_rows in sorted(by_partner.items()):
        is_suspect = sum(bool(row["defaulted"]) for row in own_rows) > 0.12 * len(own_rows)
        days = sorted({row["applied_on"] for row in own_rows})
        for closed_on in rng.sample(days, min(len(days), 6 if is_suspect else rng.randrange(3))):
            weights = [1, 1, 8] if is_suspect else [6, 1, 1]
            verdict = rng.choices(["no_fraud", "soft_fraud", "hard_fraud"], weights)[0]
            blocked_on = closed_on + timedelta(days=rng.randrange(3)) if verdict == "hard_fraud" else None
            investigations.append(
                {
                    "partner_id": partner_id,
                    "closed_on": closed_on,
                    "verdict": verdict,
                    "blocked_on": blocked_on,
                }
            )
    return investigations


def quick_settings(**overrides):
    """One predictor and one flag, for tests of operation rather than of the method."""
    flag_grid = {"min_hits": [3, 5], "period_days": [14], "threshold": [0.5], "max_age_days": [30]}
    predictors = {
        "purpose": {"type": "categorical", "column": "loan.purpose"},
        "young_sim": {"preset": "young_sim", "grid": flag_grid},
    }
    return settings(btests_predictors=predictors) | overrides
