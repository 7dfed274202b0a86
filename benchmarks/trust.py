"""The time that the deceiving-intention predictor takes at a usual size and at ten times it, as ratios.

python benchmarks/trust.py [--engine duckdb|postgres|spark] [--entities N]
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

from engines import started
from projects import Project

# Ratings are spread evenly from 0.15 to 1, so about one in thirty is a foul.
RATINGS = """
    {{ config(materialized='table') }}
    select
        entities.n as entity_id,
        {{ btests.add_days(btests.date('2000-01-01'), 'floor(places.n / 10)') }} as rated_at,
        places.n as rating_id,
        0.15 + mod((entities.n * 7919 + places.n) * (places.n + 104729), 851) / 1000.0 as rating
    from ENTITIES as entities cross join PLACES as places
"""


def numbers(project: Project, name: str, count: int) -> str:
    return str(project.load(name, [{"n": n} for n in range(count)]))


def seconds(project: Project, entities: int, length: int) -> float:
    """The best of three runs of the part's SQL, without dbt's own time."""
    sql = RATINGS.replace("ENTITIES", numbers(project, "entities", entities))
    project.write("models/ratings.sql", sql.replace("PLACES", numbers(project, "places", length)))
    project.dbt("run", "--select", "+btests__trust")
    queries = [run.node.compiled_code for run in project.result.result if run.node.package_name == "btests"]

    # DuckDB runs in this process, so its processor time can be taken, which other work disturbs less.
    clock = time.process_time if project.engine.name == "duckdb" else time.perf_counter
    totals = []
    for _ in range(3):
        start = clock()
        for query in queries:
            project.engine.query(project, f"create table {project.schema}.timed as {query}")
            project.engine.query(project, f"drop table {project.schema}.timed")
        totals.append(clock() - start)
    return min(totals)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", choices=["duckdb", "postgres", "spark"], default="duckdb")
    parser.add_argument("--entities", type=int, default=2000, help="the usual number of entities")
    options = parser.parse_args()
    entities = options.entities
    sizes = {
        "usual": (entities, 100),
        "ten times the entities": (10 * entities, 100),
        "ten times the length": (entities, 1000),
        "as many ratings, in one sequence": (1, 100 * entities),
    }

    with started(options.engine) as engine, tempfile.TemporaryDirectory() as folder:
        project = Project(folder, engine)
        project.configure(btests_ratings="ref('ratings')")
        usual = None
        print("| Size | Entities | Ratings each | Seconds | Ratio |\n|---|---|---|---|---|")
        for name, (count, length) in sizes.items():
            taken = seconds(project, count, length)
            usual = usual or taken
            print(f"| {name} | {count:,} | {length:,} | {taken:.2f} | {taken / usual:.1f} |", flush=True)


if __name__ == "__main__":
    main()
