"""From a case to the person, the applications and the look-alikes, on planted frauds, through `btests run`.

python benchmarks/strategies/investigating.py [--seeds 101 102] [--pace 1] [--honest]
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import duckdb
import pandas as pd
import staffed_lender
from sklearn.metrics import roc_auc_score
from staffed_lender import StaffedLender

_LOWER_BAR, _LATELY = 0.1, pd.Timedelta(days=56)


def build(lender: StaffedLender, folder: Path) -> None:
    lender.applications.to_csv(folder / "loans.csv", index=False)
    lender.investigations.to_csv(folder / "verdicts.csv", index=False)
    command = [sys.executable, "-m", "btests", "run", folder / "loans.csv", "--out", folder]
    command += ["--input", f"investigations={folder / 'verdicts.csv'}", "--vars", json.dumps(staffed_lender.SETTINGS)]
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL)


def measure(lender: StaffedLender, database: Path) -> dict[str, float]:
    with duckdb.connect(database, read_only=True) as connection:
        cases, evidence, applications, alike, watched = (
            connection.sql(f"from btests__{name}").df()
            for name in ("cases", "case_evidence", "case_applications", "look_alikes", "watchlist")
        )
    applications["is_invented"] = applications.application_id.isin(lender.invented_ids)
    true_cases = applications[applications.entity_id.isin([*lender.employees, *lender.copies.values()])]
    mixed = true_cases[true_cases.groupby("entity_id").is_invented.transform("nunique") == 2]
    areas = [roc_auc_score(rows.is_invented, rows.suspicion) for _, rows in mixed.groupby("entity_id")]
    first_ten = true_cases.sort_values("suspicion", ascending=False, kind="stable").groupby("entity_id").head(10)
    first_three = alike[(alike.likeness_rank <= 3) & (alike.entity_id.map(lender.copies) == alike.like_entity_id)]
    named = evidence.source_id[evidence.description.str.contains("accounts for it")]
    is_false = applications.groupby("entity_id").is_invented.sum() == 0
    false_levels = cases.entity_level[cases.entity_id.map(is_false).fillna(True).astype(bool)]
    of_employees = evidence.source_id.isin(lender.employees) & evidence.source_id.isin(cases.entity_id)
    repeated = evidence[of_employees & evidence.description.str.contains("accounts for it")]
    beginners = {name for name, days in lender.employees.items() if days == 21}
    longer = lender.employees.keys() - beginners
    rows = lender.applications
    spoilt = rows[rows.application_id.isin(lender.invented_ids) & (rows.applied_on > rows.applied_on.max() - _LATELY)]
    staff = watched[watched.entity_level == "employee"]
    doubtful = staff.entity_id[staff.fraud_probability >= _LOWER_BAR]
    return {
        "employees cheating for 21 days": len(beginners),
        "... with a case of their own": cases.entity_id.isin(beginners).sum(),
        "... or said to account for one": len({*cases.entity_id, *named} & beginners),
        "... at the lower bar on the watchlist": doubtful.isin(beginners).sum(),
        "employees cheating for longer": len(longer),
        "... with a case of their own ": cases.entity_id.isin(longer).sum(),
        "... or said to account for one ": len({*cases.entity_id, *named} & longer),
        "... at the lower bar on the watchlist ": doubtful.isin(longer).sum(),
        "honest employees at the lower bar": (~doubtful.isin("employee:" + spoilt.employee_id)).sum(),
        "true cases with invented and real applications": len(areas),
        "... mean AUC": sum(areas) / len(areas),
        "... least AUC": min(areas),
        "... AUC of all their applications": roc_auc_score(true_cases.is_invented, true_cases.suspicion),
        "... invented, of all": true_cases.is_invented.mean(),
        "... invented, of the first ten": first_ten.is_invented.mean(),
        "... mean suspicion": true_cases.suspicion.mean(),
        "templates": len(lender.copies),
        "... whose second user has a case": cases.entity_id.isin(lender.copies.values()).sum(),
        "... whose second user is in the first three": len(first_three),
        "cases": len(cases),
        "... of dealers, for what an employee with a case did": repeated.entity_id.nunique(),
        **{
            f"{level} {what}": (levels == level).sum()
            for level in ("partner", "employee", "branch")
            for what, levels in (("ids watched", watched.entity_level), ("cases with no invention", false_levels))
        },
    }


def measure_without_fraud(lender: StaffedLender, database: Path) -> dict[str, float]:
    with duckdb.connect(database, read_only=True) as connection:
        cases, watched = (connection.sql(f"from btests__{name}").df() for name in ("cases", "watchlist"))
    return {
        "employees who would have cheated": len(lender.employees),
        "... with a case": cases.entity_id.isin(lender.employees).sum(),
        **{
            f"{level} {what}": (rows.entity_level == level).sum()
            for level in ("partner", "employee", "branch")
            for what, rows in (("ids watched", watched), ("cases", cases))
        },
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs="+", default=[151, 152, 153])
    parser.add_argument("--pace", type=float, default=1, help="the share of the real volume")
    parser.add_argument("--honest", action="store_true", help="leave out all invented applications")
    parser.add_argument("--folder", type=Path, help="keep the results here")
    options, figures = parser.parse_args(), {}
    for seed in options.seeds:
        lender = staffed_lender.generate(seed, options.pace)
        if options.honest:
            rows = lender.applications
            lender = replace(lender, applications=rows[~rows.application_id.isin(lender.invented_ids)])
        with tempfile.TemporaryDirectory() as scratch:
            folder = (options.folder or Path(scratch)) / str(seed)
            folder.mkdir(parents=True, exist_ok=True)
            build(lender, folder)
            figures[seed] = (measure_without_fraud if options.honest else measure)(lender, folder / "btests.duckdb")
    print(pd.DataFrame(figures).to_string(float_format="{:.3g}".format))


if __name__ == "__main__":
    main()
