"""The real month of dealers.csv.gz with 40 planted fraudsters, through `btests run`: who heads the watchlist?

python benchmarks/strategies/real_month.py [--seeds 101 102]
"""

import argparse
import json
import subprocess
import sys
import tempfile

import duckdb
import real_lender


def measure(seed: int) -> tuple[int, ...]:
    applications, truth = real_lender.planted_month(seed)
    with tempfile.TemporaryDirectory() as folder:
        applications.to_csv(f"{folder}/loans.csv", index=False)
        command = [sys.executable, "-m", "btests", "run", f"{folder}/loans.csv", "--out", folder]
        subprocess.run([*command, "--vars", json.dumps(real_lender.SETTINGS)], check=True, capture_output=True)
        with duckdb.connect(f"{folder}/btests.duckdb") as connection:
            connection.register("truth", truth)
            return connection.sql("""
                select
                    count(*),
                    count(truth.partner_id) filter (watch_rank <= 40),
                    count(cases.entity_id),
                    count(truth.partner_id) filter (cases.entity_id is not null)
                from btests__watchlist as watchlist
                left join btests__cases as cases using (entity_id)
                left join truth on watchlist.entity_id = truth.partner_id
            """).fetchall()[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs="+", default=[141, 142, 143])
    for seed in parser.parse_args().seeds:
        dealers, on_top, cases, right = measure(seed)
        print(f"Seed {seed}: {on_top} fraudsters in the first 40 of {dealers}; {cases} cases, {right} of them right.")


if __name__ == "__main__":
    main()
