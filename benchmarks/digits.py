"""The digit tests on generated honest amounts: how their time grows, and how often they accuse.

python benchmarks/digits.py [--amounts 200000]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import numpy as np

ROOT = Path(__file__).resolve().parent.parent
SAMPLE_SIZES = (20, 100, 1000)
ENTITIES_OF_EACH_SIZE = 2000


def build(entity_ids: np.ndarray, directory: Path) -> tuple[Path, float]:
    """Test one Benford amount for each given id. Returns the database and the models' seconds."""
    directory.mkdir()
    database = directory / "digits.duckdb"
    cents = np.floor(10 ** np.random.default_rng(1).uniform(3, 8, len(entity_ids)))
    with duckdb.connect(database) as connection:
        connection.register("generated", {"entity_id": entity_ids, "amount": cents / 100})
        connection.execute("create table payments as select * from generated")
    command = [sys.executable, "-c", "from dbt.cli.main import cli; cli()", "run", "--quiet"]
    command += ["--select", "tag:btests_benford", "--vars", "{btests_amounts: payments}"]
    command += ["--target-path", str(directory), "--log-path", str(directory)]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"BTESTS_DUCKDB_PATH": str(database)}, check=True)
    results = json.loads((directory / "run_results.json").read_text())["results"]
    return database, sum(result["execution_time"] for result in results)


def measure_growth(usual_size: int, scratch: Path) -> None:
    print("   amounts  entities  digit rows  seconds")
    times = []
    for size in (usual_size, 10 * usual_size):
        # A few large entities and very many small ones, as in a real ledger.
        entity_ids = (size / 8 * np.random.default_rng(2).random(size) ** 4).astype(int)
        database, seconds = build(entity_ids, scratch / str(size))
        with duckdb.connect(database) as connection:
            query = "select count(distinct entity_id), count(*) from btests__benford_digits"
            [(entities, rows)] = connection.execute(query).fetchall()
        print(f"{size:>10,}{entities:>10,}{rows:>12,}{seconds:>9.1f}")
        times.append(seconds)
    print(f"Ten times the amounts and entities take {times[1] / times[0]:.1f} times as long.\n")


def measure_false_alarms(scratch: Path) -> None:
    sizes = np.repeat(SAMPLE_SIZES, ENTITIES_OF_EACH_SIZE)
    database, _ = build(np.repeat(np.arange(len(sizes)), sizes), scratch / "honest")
    query = """
        select test, n, avg((conformity = 'nonconforming')::int), avg((excess_mad_z > 4)::int),
            avg(excess_mad)
        from btests__benford_summary
        where entity_id is not null and test in ('first_digit', 'first_two_digits')
        group by all order by all
    """
    print("test                   n  nonconforming  excess_mad_z > 4  mean excess_mad")
    with duckdb.connect(database) as connection:
        for test, n, by_band, by_z, excess in connection.execute(query).fetchall():
            print(f"{test:<18}{n:>6}{by_band:>15.2%}{by_z:>18.2%}{excess:>17.5f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--amounts", type=int, default=200_000, help="the usual size")
    usual_size = parser.parse_args().amounts
    with tempfile.TemporaryDirectory() as scratch:
        measure_growth(usual_size, Path(scratch))
        measure_false_alarms(Path(scratch))


if __name__ == "__main__":
    main()
