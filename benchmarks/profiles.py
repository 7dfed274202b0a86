"""The profile detector and the queue on the demo lender, against those who really invented applications.

dbt build --vars '{btests_demo: {seed: 2}}' && python benchmarks/profiles.py [btests.duckdb]

The warehouse holds only the last day's profiles. Earlier days are replayed with the tests' reference, which
the SQL is tested to equal, and without mined rules.
"""

import argparse
import sys
from collections import Counter
from datetime import timedelta
from pathlib import Path

import duckdb

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from reference.profiles import Binned, change_confidence, compare

MIN_CONFIDENCE = 0.7
FIRST_REPLAY, REPLAY_STEP = timedelta(days=168), timedelta(days=28)
CURRENT_PROFILE = timedelta(days=84)


def binned_applications(connection: duckdb.DuckDBPyConnection) -> list[Binned]:
    """In the six bins of a profile on the default grid. Levels are columns in the order of predictors."""
    bins: dict[str, dict[int, int]] = {}
    for name, number, first, last in connection.execute(
        "select predictor, bin, first_level, last_level from main_btests_work.int_btests__bins"
        " where bin_count = 6 order by predictor"
    ).fetchall():
        bins.setdefault(name, {}).update(dict.fromkeys(range(first, last + 1), number))
    rows = connection.execute(
        "select partner_id, applied_on, columns('^level_') from main_btests_work.int_btests__binned_applications"
    ).fetchall()
    return [
        Binned(partner_id, day, {name: bins[name][level] for name, level in zip(bins, levels, strict=True)})
        for partner_id, day, *levels in rows
    ]


def replay(connection: duckdb.DuckDBPyConnection, history_days: int) -> None:
    applications = binned_applications(connection)
    truth = connection.execute("select partner_id, first_fraud_on, last_fraud_on from btests_demo__truth")
    episodes = {partner_id: (first, last) for partner_id, first, last in truth.fetchall()}
    first_day, last_day = (extreme(row.applied_on for row in applications) for extreme in (min, max))
    flags: Counter[str] = Counter()
    caught, looks = set(), 0
    today = first_day + FIRST_REPLAY
    while today <= last_day:
        known = [row for row in applications if row.applied_on <= today]
        for partner_id, comparisons in compare(known, today, history_days=history_days).items():
            looks += bool(comparisons)
            if comparisons and change_confidence(comparisons) >= MIN_CONFIDENCE:
                first, last = episodes.get(partner_id, (None, None))
                if first is None or today < first:
                    flags["honest"] += 1
                elif today < last + CURRENT_PROFILE:
                    flags["with fraud in the current profile"] += 1
                    caught.add(partner_id)
                else:
                    flags["with fraud in the history"] += 1
        today += REPLAY_STEP
    print(f"{looks} profiles compared, {flags.total()} flagged: {dict(flags)}")
    print(f"{len(caught)} of {len(episodes)} fraudsters flagged while their fraud was current")


def judge_queue(connection: duckdb.DuckDBPyConnection) -> None:
    connection.sql("""
        select
            evidence_kinds,
            count(*) as cases,
            count(truth.partner_id) as fraudsters,
            count(truth.partner_id) filter (case_rank <= 10) as fraudsters_in_top_10
        from btests__cases as cases
        left join btests_demo__truth as truth on cases.entity_id = truth.partner_id
        where cases.partner_id is not null
        group by rollup (evidence_kinds)
        order by evidence_kinds
    """).show()
    connection.sql("""
        select
            count(*) as fraudsters,
            count(blocked_on) as blocked,
            count(cases.entity_id) as in_queue,
            count(*) filter (blocked_on is null and cases.entity_id is null and verdict = 'soft_fraud')
                as confirmed_and_quiet
        from btests_demo__truth as truth
        left join btests_demo__investigations using (partner_id)
        left join btests__cases as cases on truth.partner_id = cases.entity_id
    """).show()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", nargs="?", default="btests.duckdb")
    parser.add_argument("--history-days", type=int, default=365)
    arguments = parser.parse_args()
    with duckdb.connect(arguments.database, read_only=True) as connection:
        judge_queue(connection)
        replay(connection, arguments.history_days)


if __name__ == "__main__":
    main()
