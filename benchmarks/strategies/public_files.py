"""The default job on three public files with no planted fraud, beside an earlier release and plain rankings.

python benchmarks/strategies/public_files.py [--release FOLDER]
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

ROOT = Path(__file__).resolve().parents[2]
REAL_DATA = Path(os.environ.get("BTESTS_REAL_DATA", ROOT.parent / "shared" / "data"))
# The SBA said in December 2022 that it would investigate these. That is suspicion, and no proof.
INVESTIGATED = ["L010", "L038", "L061", "L110", "L175", "L197", "L251", "L255"]
SIZES = "select partner_id, count(*) as size from main_btests_work.stg_btests__applications group by partner_id"
BY_WATCHLIST = "select entity_id from btests__watchlist order by watch_rank"
G_TERMS = " + ".join(f"if(hits_{g} > 0, hits_{g} * ln(hits_{g} / expected_{g}), 0)" for g in range(1, 7))
# The G-test reads the whole file, and adds up all fields, each in the evidence's groups against the segments.
PLAIN_RANKINGS = {
    "size": f"select partner_id from ({SIZES}) order by size desc",
    "size in the last 56 days": """
        select partner_id from main_btests_work.stg_btests__applications
        where applied_on > (select max(as_of) - 56 from btests__watchlist)
        group by partner_id
        order by count(*) desc, partner_id
    """,
    "a G-test": f"""
        select entity_id
        from (
            select entity_id, sum(columns('^(hits|expected)_.*')) as '\\0'
            from main_btests_work.int_btests__weekly_counts
            where predictor_number in (
                select predictor_number from main_btests_work.int_btests__spreads where not is_flag
            )
            group by entity_id, predictor_number
        )
        group by entity_id
        order by sum({G_TERMS}) desc
    """,
}


def ids(database: Path, query: str) -> list[str]:
    with duckdb.connect(database, read_only=True) as connection:
        return [name for (name,) in connection.sql(query).fetchall()]


def places(database: Path, ranking: str) -> list[int]:
    return [place for place, name in enumerate(ids(database, ranking), 1) if name in INVESTIGATED]


def measure(checkout: Path, name: str, least_size: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = [str(REAL_DATA / f"{name}.csv.gz"), "--config", str(REAL_DATA / f"{name}.yml"), "--out", folder]
        environment = os.environ | {"PYTHONPATH": str(checkout / "python")}
        subprocess.run(
            [sys.executable, "-m", "btests", "run", *files], env=environment, check=True, capture_output=True
        )
        database = Path(folder, "btests.duckdb")
        alerted = set(ids(database, "select partner_id from btests__alerts"))
        counted = set(ids(database, f"select partner_id from ({SIZES}) where size >= {least_size}"))
        print(f"{checkout.name}, {name}: {len(alerted & counted)} of {len(counted)} alerted")
        if name == "ppp_loans":
            print(
                f"    of the investigated, {len(alerted & {*INVESTIGATED})}; places: {places(database, BY_WATCHLIST)}"
            )
            for ranking, query in PLAIN_RANKINGS.items() if checkout == ROOT else []:
                print(f"    by {ranking}: {places(database, query)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--release", type=Path, help="a checkout of an earlier release")
    for checkout in filter(None, [ROOT, parser.parse_args().release]):
        for name, least_size in {"ppp_loans": 1, "purchase_cards": 50, "microloans": 1}.items():
            measure(checkout, name, least_size)


if __name__ == "__main__":
    main()
