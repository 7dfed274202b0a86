"""The data of the digit tests and of loan outcomes, and the one build that both share on each warehouse."""

import random
from datetime import date
from decimal import Decimal
from functools import cache

import yaml

from projects import Project, Recording

POSITIONS = ["first_digit", "second_digit", "first_two_digits", "first_three_digits", "last_two_digits"]

# An amount as it is written, and its digits at each of POSITIONS, read by eye.
HARD_AMOUNTS = {
    "0.29": (2, 9, 29, 290, None),
    "19.99": (1, 9, 19, 199, 99),
    "1000": (1, 0, 10, 100, 0),
    "100000000000": (1, 0, 10, 100, 0),
    "0.000007": (7, 0, 70, 700, None),
    "4.35": (4, 3, 43, 435, None),
    "5": (5, 0, 50, 500, None),
    "999.99": (9, 9, 99, 999, 99),
    "12345.67": (1, 2, 12, 123, 67),
    "30000000000000000": (3, 0, 30, 300, 0),
}
COLUMN_TYPES = {
    "as_double": "double precision",
    "as_real": "real",
    "as_decimal": "decimal(28, 6)",
    "as_integer": "bigint",
    "as_text": "text",
}

AS_OF = "2024-06-30"
# A loan's day of issue, and its instalments as (due, paid in full).
LOANS = {
    "on time": (
        "2024-01-15",
        [("2024-02-15", "2024-02-15"), ("2024-03-15", "2024-03-10"), ("2024-05-15", None)],
    ),
    "never pays": ("2024-01-15", [("2024-02-15", None), ("2024-03-15", None), ("2024-04-15", None)]),
    "pays only the first": ("2024-01-15", [("2024-02-15", "2024-02-14"), ("2024-03-15", None)]),
    "30 days": ("2024-01-31", [("2024-02-29", "2024-03-30"), ("2024-03-31", None)]),
    "31 days": ("2024-01-30", [("2024-02-29", "2024-03-31"), ("2024-03-30", None)]),
    "cured on the day": ("2024-01-15", [("2024-02-15", "2024-04-30"), ("2024-03-15", "2024-04-30")]),
    "cured a day late": ("2024-01-15", [("2024-02-15", "2024-02-15"), ("2024-03-15", "2024-05-01")]),
    "interest unpaid": ("2023-11-30", [("2023-12-30", "2023-12-30"), ("2023-12-30", None)]),
    "grace period": ("2024-01-15", [("2024-07-15", None)]),
    "just mature": ("2024-03-31", [("2024-04-30", None)]),
    "young and lost": ("2024-04-01", [("2024-05-01", None), ("2024-06-01", None)]),
    "first just known": ("2024-04-30", [("2024-05-30", "2024-07-02")]),
    "young and repaid": ("2024-05-01", [("2024-05-31", "2024-05-02")]),
}

_projects = {}


def benford_amount(draw):
    return Decimal(int(10 ** draw.uniform(3, 7))) / 100


@cache
def payments():
    """(entity, amount) pairs: honest entities of many sizes, two cheats, and every awkward case."""
    draw = random.Random(1)
    pairs = [(f"honest {size}", benford_amount(draw)) for size in (1, 2, 9, 50, 100, 950) for _ in range(size)]
    pairs += [("invents", Decimal(draw.randrange(10_000, 100_000)) / 100) for _ in range(200)]
    pairs += [("repeats", Decimal(amount)) for amount in ["4999.99"] * 30 + ["50"] * 3 + ["75.5"] * 3]
    pairs += [("paper", Decimal(amount)) for amount in ("10", "15", "20", "900")]
    pairs += [("007", Decimal(amount)) for amount in HARD_AMOUNTS]
    pairs += [(" 7 ", Decimal("0.29")), ("7", Decimal("0.29")), (None, Decimal(50)), ("", Decimal(50))]
    pairs += [("O'Neil", amount) for amount in (None, Decimal(-120), Decimal(-1), Decimal(0), Decimal("0.28"))]
    return pairs


def load_payments(project, extra=()):
    rows = [
        {"Invoice No": f"i{number // 2}", "vendor": entity, "Amount": None if amount is None else str(amount)}
        for number, (entity, amount) in enumerate([*payments(), *extra])
    ]
    return project.load("payments", rows)


def load_instalments(project):
    rows = [
        {"Contract No": loan, "issued_on": date.fromisoformat(issued), "due_on": due, "paid_on": paid}
        for loan, (issued, instalments) in LOANS.items()
        for due, paid in instalments
    ]
    return project.load("instalments", rows, {"paid_on": "date"})


def load_hard_amounts(project):
    rows = [
        {"written": text, **dict.fromkeys(COLUMN_TYPES, text), "as_integer": None if "." in text else text}
        for text in HARD_AMOUNTS
    ]
    # What arithmetic on floats leaves of 1,000.
    rows.append({**dict.fromkeys(rows[0]), "written": "noise", "as_double": "999.9999999999999"})
    return project.load("hard_amounts", rows, COLUMN_TYPES)


def built(engine, tmp_path_factory):
    if engine not in _projects:
        _projects[engine] = build(Project(tmp_path_factory.mktemp("ledger"), engine))
    return _projects[engine]


def build(project):
    project.configure(
        btests_amounts=load_payments(project),
        btests_amounts_columns={"amount_id": "invoice no", "entity_id": "vendor"},
        btests_benford_min_amount=0.29,
    )
    digits = [
        f"{{{{ btests.benford_digits('{column}', '{test}') }}}} as {column}_{test}"
        for column in COLUMN_TYPES
        for test in POSITIONS
    ]
    project.write("models/read_digits.sql", f"select written, {', '.join(digits)} from {load_hard_amounts(project)}")

    call = f"btests.loan_outcomes('{load_instalments(project)}', '{AS_OF}', {{'loan_id': 'contract no'}}"
    project.write("models/outcomes.sql", f"{{{{ {call}) }}}}")
    project.write("models/other_outcomes.sql", f"{{{{ {call}, overdue_days=45, month_on_book=4, ever=true) }}}}")

    check = {
        "name": "vendors_conform",
        "arguments": {"entity_column": "vendor"},
        # Stores the failures, and lets the build pass only with exactly two.
        "config": {"store_failures": True, "error_if": "<> 2", "warn_if": "<> 2", "schema": "checks"},
    }
    column = {"name": "Amount", "quote": True, "data_tests": [{"btests.conforms_to_benford": check}]}
    source = {
        "name": "raw",
        "schema": f"{project.schema}_raw",
        "tables": [{"name": "payments", "columns": [column]}],
    }
    project.write("models/sources.yml", yaml.safe_dump({"sources": [source]}))
    project.dbt("build", "--warn-error")
    parts = ("summary", "digits", "amounts", "duplicates", "coverage")
    project.built = Recording(project, *(f"btests__benford_{part}" for part in parts))
    return project
