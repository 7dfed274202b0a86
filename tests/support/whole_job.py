"""A lender with every input, and all that a team does with it: build, tune, refresh, report."""

import re
from collections import Counter
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import permutations
from random import Random

import lenders
from agreement import with_presets
from projects import Project

RUN_ID = r"\d{8}-\d{6}-[0-9a-f]{4}"
# When a thing was done, and the ids that hold that time.
OF_THE_RUN = {"run_id", "trigger_id", "alert_id", "evidence_id", "source_id", "tuned_at", "raised_at", "activated_at"}
ROWS = lenders.random_lender(seed=3, applications=3000, partners=12, fraudsters=3, days=500)
LAST_DAY = max(row["applied_on"] for row in ROWS)
PARTNERS = sorted({row["partner_id"].strip() for row in ROWS})
MANUAL_TRIGGER = {"predictor": "purpose", "period_days": 14, "min_applications": 6, "bin_count": 3, "threshold": 0.45}
SCENARIO = [("new", "move", "moved", False), ("moved", "borrow", "in debt", False), ("in debt", "flee", "gone", True)]
TERMS = {
    "price": {"type": "number", "better": "lower", "intention": "testifying"},
    "paid_by": {"type": "date", "tolerance": 4},
    "quality": {"type": "grade", "grades": {"A": 1, "B": 0.5}},
    "returns": {"type": "predicate"},
}
PROMISES = {"price": ["10", "12.5"], "paid_by": ["2024-01-01", "2024-01-03"], "quality": "AB", "returns": ["yes", "no"]}


def applications(until=LAST_DAY):
    """Each partner has two employees of its own, and one who roves."""
    rng = Random(1)
    staffed = [row | {"clerk": rng.choice(["rover", *(row["partner_id"].strip() + n for n in "12")])} for row in ROWS]
    return [row for row in staffed if row["applied_on"] <= until]


def other_inputs():
    rng = Random(2)

    def moment():
        return datetime.combine(LAST_DAY, datetime.min.time()) - timedelta(seconds=rng.randrange(80 * 86400))

    def rows(count, **draws):
        return [{name: draw() for name, draw in draws.items()} for _ in range(count)]

    def one_of(values):
        return lambda: rng.choice(values)

    partner = one_of(PARTNERS)
    return {
        "investigations": lenders.random_investigations(3, ROWS),
        "amounts": rows(600, entity_id=partner, amount=lambda: round(10 ** rng.uniform(1, 4), 2)),
        "ratings": rows(60, entity_id=partner, rated_at=moment, rating=one_of([0.0, 0.3, 0.9, 1.0])),
        "events": rows(90, entity_id=partner, occurred_at=moment, action=one_of(["move", "borrow", "flee", "pay"])),
        "commitments": [
            {"entity_id": entity, "commitment_id": f"order {number}", "settled_at": settled_at, "term": term}
            | {"promised": rng.choice(values), "actual": rng.choice(values)}
            for number, (entity, settled_at) in enumerate((partner(), moment()) for _ in range(12))
            for term, values in PROMISES.items()
        ],
        "transactions": rows(
            120,
            account_id=one_of(["card 1", "card 2", "O'Neil"]),
            occurred_at=moment,
            amount=one_of([9.99, 12.5, 14.0, 900.0]),
            description=one_of(["bread", "Bread rolls", "хлеб", "petrol"]),
            place=one_of(["home", "home", "abroad"]),
        ),
    }


def settings(parts):
    predictors = {
        "purpose": {"type": "categorical", "column": "loan.purpose"},
        "income": {"type": "numeric", "column": "Monthly Income"},
    }
    given = lenders.settings(btests_manual_triggers=[MANUAL_TRIGGER | {"loss_period_days": 60}])
    given |= {"btests_predictors": predictors, "btests_strategy": "recommended", "btests_expected_fraud_share": 0.15}
    if parts == "core":
        return given
    predictors["income_digit"] = {"type": "digit", "column": "Monthly Income", "position": 4}
    names = ("from_state", "action", "to_state", "is_final")
    given = with_presets(ROWS, given)[0]
    if parts == "redshift's":
        given["btests_predictors"]["bureau_hits"]["columns"] = {"applicant_id": None}
        given["btests_transactions_columns"] = {"description": {"sql": "''"}}
    return given | {
        "btests_levels": {"employee": "clerk"},
        "btests_passthrough_columns": ["region"],
        "btests_agreed_default_rate": 0.05,
        "btests_commitment_terms": TERMS,
        "btests_scenarios": [{"scenario": "bust-out", **dict(zip(names, step, strict=True))} for step in SCENARIO],
        "btests_card_event_block": 2,
        "btests_card_levels": 5,
        "btests_card_threshold": 0.9,
    }


def whole_job(directory, engine, parts="all"):
    """Tunes on all but the last three weeks, and then refreshes with them.

    `parts` is "all", "core" for the applications alone, or "redshift's" for all that Redshift can do.
    """
    project = Project(directory, engine)
    inputs = {
        "applications": applications(LAST_DAY - timedelta(days=21)),
        **({} if parts == "core" else other_inputs()),
    }
    project.configure(
        **settings(parts), **{f"btests_{name}": project.load(name, rows) for name, rows in inputs.items()}
    )
    project.printed = re.sub(RUN_ID, "RUN", project.btests("tune"))
    project.load("applications", applications())
    project.dbt("build", "--select", "tag:btests_refresh")
    project.btests("report", "--out", project.directory / "report.html")
    return project


def comparable(names, rows):
    def plain(value):
        if isinstance(value, int | float | Decimal):
            return float(f"{float(value):.9g}") if abs(value) > 1e-9 else 0
        return str(value) if isinstance(value, date) else value

    return Counter(
        tuple((name, plain(value)) for name, value in zip(names, row, strict=True) if name not in OF_THE_RUN)
        for row in rows
    )


def differences(expected, actual):
    """For each table that differs, the cells of one missing row that the nearest extra row lacks, and the reverse."""
    found = []
    for name in expected:
        missing, extra = (list(map(set, one[name] - other[name])) for one, other in permutations([expected, actual]))
        if missing or extra:
            row = missing[0] if missing else set()
            nearest = max(extra, key=lambda other: len(row & other), default=set())
            found.append(f"{name}: {len(missing)} missing, {len(extra)} extra: {row - nearest}, {nearest - row}")
    return "\n".join(found)
