"""A lender's export whose columns are known, for the tests of `btests init`."""

import csv
import random
from datetime import date, timedelta

import yaml

from btests.init import draft_for_files


def applications():
    draw = random.Random(7)
    rows = []
    for number in range(1500):
        day, dealer = date(2022, 1, 1) + timedelta(draw.randrange(730)), draw.randrange(20)
        is_bad = draw.random() < 0.1
        rows.append(
            {
                "Birth Date": date(1960, 1, 1) + timedelta(draw.choice([draw.randrange(12_000), 366])),
                "Loan No": f"{number:06}",
                "Dealer Name": f"Shop {dealer}",
                "DealerID": f"{dealer:03}",
                "Application Date": day,
                "Monthly Income": draw.randrange(10_000, 90_000),
                "Loan Amount": draw.randrange(1, 50) * 100,
                "Status": "Written off" if is_bad else draw.choice(["Repaid", "Repaid", "Not paid yet"]),
                "Region": ["North", "South"][dealer % 2],
                "Children": draw.randrange(5),
                "Job: #1": draw.choice(["clerk", "driver", "nurse"]),
                "Contact": f"person{number}@example.com",
                "Full Name": f"Person {number}",
                "Months at address": draw.randrange(400),
                "x17": draw.gauss(5 * is_bad, 1),
                "Max DPD": draw.randrange(9),
                "Reviewed": day + timedelta(40),
                "Country": "FR",
                "Sex": draw.choice(["female", "male"]),
                "Hired": day - timedelta(draw.randrange(3_000)),
                "Clerk Code": f"C{dealer}-{draw.randrange(2)}",
                "Handled by": "agency" if is_bad and draw.random() < 0.3 else "branch",
            }
        )
    return rows


def save(folder, rows):
    path = folder / "loans.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def draft_of(folder, rows, ask=lambda question, answers: None, **given):
    return draft_for_files([save(folder, rows)], given, ask)


def settings_for(folder, rows, **given):
    return yaml.safe_load(draft_of(folder, rows, **given).text)
