"""btests.loan_outcomes against cases worked on paper: ledger.LOANS, with payments known to 30 June."""

from datetime import date

import pytest

from ledger import built

# matures_on, days_overdue, defaulted, first_payment_matures_on, first_payment_defaulted
ON_PAPER = {
    "on time": ("2024-04-30", 0, False, "2024-03-17", False),
    # 15 February to 30 April of a leap year: 14 + 31 + 30 days.
    "never pays": ("2024-04-30", 75, True, "2024-03-17", True),
    "pays only the first": ("2024-04-30", 46, True, "2024-03-17", False),
    "30 days": ("2024-04-30", 30, False, "2024-03-31", False),
    "31 days": ("2024-04-30", 31, True, "2024-03-31", True),
    "cured on the day": ("2024-04-30", 0, False, "2024-03-17", True),
    "cured a day late": ("2024-04-30", 46, True, "2024-03-17", False),
    "interest unpaid": ("2024-02-29", 61, True, "2024-01-30", True),
    "grace period": ("2024-04-30", 0, False, "2024-08-15", None),
    "just mature": ("2024-06-30", 61, True, "2024-05-31", True),
    "young and lost": ("2024-07-31", None, None, "2024-06-01", True),
    "first just known": ("2024-07-31", None, None, "2024-06-30", True),
    "young and repaid": ("2024-08-31", None, None, "2024-07-01", None),
}


@pytest.fixture(scope="module")
def project(engine, tmp_path_factory):
    return built(engine, tmp_path_factory)


def test_outcomes_match_those_worked_on_paper(project):
    rows = project.rows("outcomes")
    assert len(rows) == len(ON_PAPER)
    assert {
        row["loan_id"]: (
            row["matures_on"].isoformat(),
            row["days_overdue"],
            row["defaulted"],
            row["first_payment_matures_on"].isoformat(),
            row["first_payment_defaulted"],
        )
        for row in rows
    } == ON_PAPER


def test_ever_more_than_45_days_overdue_by_the_fourth_month(project):
    rows = {row["loan_id"]: row for row in project.rows("other_outcomes")}
    expected = {
        "on time": (16, False, False),
        "cured on the day": (75, True, True),
        "cured a day late": (47, True, False),
        "31 days": (62, True, False),
        "just mature": (None, None, True),
        "first just known": (None, None, None),
    }
    assert rows["on time"]["matures_on"] == date(2024, 5, 31)
    for loan, outcome in expected.items():
        row = rows[loan]
        assert (row["days_overdue"], row["defaulted"], row["first_payment_defaulted"]) == outcome, loan
