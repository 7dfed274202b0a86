"""Card behaviour patterns on real purchase cards: detection, cost, and agreement with the reference.

python benchmarks/cards.py [detection] [cost] [agreement]
"""

import argparse
import json
import os
import random
import string
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
from sklearn.ensemble import IsolationForest, RandomForestClassifier
from sklearn.metrics import average_precision_score

ROOT = Path(__file__).resolve().parents[1]
REAL_DATA = Path(os.environ.get("BTESTS_REAL_DATA", ROOT.parent / "shared" / "data"))
READ_CARDS = """
    select
        CARDNUM as account_id,
        strptime(DATE, '%d/%m/%Y') as occurred_at,
        cast(replace(replace(AMOUNT[2:], '.', ''), ',', '.') as decimal(18, 2)) as amount,
        MERCHDESCRIPTION as description,
        MERCHSTATE as place
    from read_csv(?, all_varchar = true)
"""

# Table 1 of the paper has two transactions of each kind.
ANOMALIES = ["description", "place", "date", "amount", "all"]
# The paper's event block of 41 needs 42 earlier transactions, and every method is judged on the same ones.
WARM_UP = 42
SHORTEST_HISTORY = 100

Row = dict[str, Any]


class Warehouse:
    """A DuckDB file that the package builds in, from its table `cards`."""

    def __init__(self, directory: Path, name: str) -> None:
        self.directory = directory
        self.path = directory / f"{name}.duckdb"

    def query(self, sql: str, *parameters: object) -> list[Row]:
        with duckdb.connect(self.path) as connection:
            result = connection.execute(sql, parameters)
            names = [column[0] for column in result.description]
            return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def load_real_cards(self) -> None:
        self.query(f"create table cards as {READ_CARDS}", str(REAL_DATA / "purchase_cards.csv.gz"))

    def load(self, rows: list[Row]) -> None:
        file = self.directory / "rows.json"
        file.write_text(json.dumps(rows, default=str))
        self.query("create table cards as from read_json(?, sample_size = -1)", str(file))

    def build(self, **settings: object) -> list[str]:
        """Returns the SQL of the models that ran."""
        variables = {"btests_transactions": "cards"} | {f"btests_card_{k}": v for k, v in settings.items()}
        target = self.directory / "target"
        command = [sys.executable, "-m", "dbt.cli.main", "--quiet", "run", "--select", "tag:btests_cards"]
        command += ["--vars", json.dumps(variables), "--target-path", str(target), "--log-path", str(target)]
        environment = os.environ | {"BTESTS_DUCKDB_PATH": str(self.path), "PYTHONWARNINGS": "ignore"}
        subprocess.run(command, cwd=ROOT, env=environment, check=True)
        results = json.loads((target / "run_results.json").read_text())["results"]
        return [result["compiled_code"] for result in results]

    def scores(self) -> list[Row]:
        return self.query("from btests__transaction_scores order by account_id, transaction_number")


def with_anomalies(history: list[Row], everything: list[Row], rng: random.Random) -> Iterator[Row]:
    """A card's transactions, and ten copies of them with the anomalous fields changed.

    A copy comes just before its original, so its other fields are as regular as can be. A silence cannot
    be put inside a real history: those anomalies replace the card's last transaction. Another card's merchant
    would be no anomaly, as a third of real purchases are at a new one: an odd description is of unused characters.
    """
    *kept, last = history
    places = {None, *(row["place"] for row in history)}
    characters = sorted(set(string.ascii_letters).difference(*(row["description"] or "" for row in history)))
    longest_gap = max(b["occurred_at"] - a["occurred_at"] for a, b in pairwise(history))
    for number, row in enumerate(kept):
        yield row | {"transaction_id": f"{row['account_id']}{number:05}b", "is_fraud": False, "kind": ""}
    for copy, kind in enumerate(ANOMALIES * 2):
        number = len(kept) if kind in ("date", "all") else rng.randrange(WARM_UP, len(kept))
        row = dict(history[number])
        if kind in ("description", "all"):
            row["description"] = "".join(rng.choices(characters, k=rng.randint(10, 25)))
        while kind in ("place", "all") and row["place"] in places:
            row["place"] = rng.choice(everything)["place"]
        if kind in ("amount", "all"):
            row["amount"] = round(float(max(real["amount"] for real in history)) * rng.uniform(2, 5), 2)
        if kind in ("date", "all"):
            row["occurred_at"] = last["occurred_at"] + longest_gap * rng.randint(2, 5)
        yield row | {
            "transaction_id": f"{row['account_id']}{number:05}{copy}",
            "is_fraud": True,
            "kind": kind,
        }


def planted_halves(real: list[Row], seed: int) -> list[list[Row]]:
    """Two sets of cards: one to tune and train on, one to be judged on."""
    rng = random.Random(seed)
    cards = defaultdict(list)
    for row in real:
        cards[row["account_id"]].append(row | {"amount": float(row["amount"])})
    histories = [history for history in cards.values() if len(history) >= SHORTEST_HISTORY]
    rng.shuffle(histories)
    return [
        [row for history in half for row in with_anomalies(history, real, rng)]
        for half in (histories[::2], histories[1::2])
    ]


def features(warehouse: Warehouse) -> np.ndarray:
    """What the forests see of each judged transaction: like the patterns, nothing but its account's past."""
    rows = warehouse.query("from main_btests_work.int_btests__card_variations order by account_id, transaction_number")
    table = []
    for _, history in groupby(rows, key=lambda row: row["account_id"]):
        largest, longest, descriptions = 1.0, 1, set()
        for row in history:
            amount, gap = float(row["amount"]), row["days_variation"] or 0
            if row["past_transactions"] >= WARM_UP:
                similarity = row["similarity_variation"] / 5342931457063200
                is_new_description = row["description"] not in descriptions
                table.append([amount / largest, gap / longest, similarity, is_new_description, row["is_new_place"]])
            if not row["is_fraud"]:
                largest, longest = max(largest, amount), max(longest, gap)
                descriptions.add(row["description"])
    return np.array(table, dtype=float)


def judged(warehouse: Warehouse, column: str) -> np.ndarray:
    return np.array([row[column] for row in warehouse.scores() if row["past_transactions"] >= WARM_UP])


def detection(directory: Path, seed: int) -> None:
    real, train, test = (Warehouse(directory, name) for name in ("detection", "train", "test"))
    real.load_real_cards()
    train_rows, test_rows = planted_halves(real.query("from cards order by occurred_at, rowid"), seed)
    train.load(train_rows)
    # With no honest labels, the judged half cannot tune itself.
    test.load([row | {"is_fraud": row["is_fraud"] or None} for row in test_rows])
    train.build()
    tuned = train.query("from btests__card_tuning where is_in_use")[0]
    kinds_by_id = {row["transaction_id"]: row["kind"] for row in test_rows}

    suspicion, flags = {}, {}
    for name, settings in {
        "tuned": {key: tuned[key] for key in ("event_block", "levels", "threshold")},
        "defaults": {},
        "the paper's": {"event_block": 41, "levels": 11},
    }.items():
        test.build(**settings)
        used = test.query("select event_block, levels, threshold from btests__transaction_scores limit 1")[0]
        label = f"Patterns, {name}: eb {used['event_block']}, d {used['levels']}"
        suspicion[label] = -judged(test, "reliability")
        flags[f"{label}, threshold {used['threshold']}"] = judged(test, "is_suspicious")

    known, labels, unseen = features(train), judged(train, "is_fraud"), features(test)
    forest = RandomForestClassifier(min_samples_leaf=3, random_state=seed).fit(known, labels)
    suspicion["Random forest"] = forest.predict_proba(unseen)[:, 1]
    suspicion["Isolation forest"] = -IsolationForest(random_state=seed).fit(known).score_samples(unseen)
    suspicion["Chance"] = np.zeros(len(unseen))

    kinds = np.array([kinds_by_id[name] for name in judged(test, "transaction_id")])
    is_planted = kinds != ""
    print(f"Average precision on {len(kinds):,} transactions, {is_planted.sum():,} of them planted")
    accounts = judged(test, "account_id")
    cards = [accounts == account for account in np.unique(accounts)]
    print_row("Method", "All ten", *ANOMALIES, f"Mean of {len(cards)} cards (worst to best)")
    for name, values in suspicion.items():
        subsets = [np.full(len(kinds), True)] + [np.isin(kinds, ["", kind]) for kind in ANOMALIES]
        pooled = [f"{average_precision_score(is_planted[s], values[s]):.2f}" for s in subsets]
        each = [average_precision_score(is_planted[card], values[card]) for card in cards]
        print_row(name, *pooled, f"{np.mean(each):.2f} ({min(each):.2f} to {max(each):.2f})")
    for name, flagged in flags.items():
        caught, false_alarms = flagged[is_planted].mean(), flagged[~is_planted].mean()
        print(f"{name}: flags {caught:.1%} of planted and {false_alarms:.2%} of real transactions")


# A longer history goes on with other cards' years, so that it keeps setting records and adding patterns.
SIZES = {
    "The real file": "from real",
    "10 times the accounts": """
        select real.* replace (account_id || '-' || n as account_id) from real, range(10) t(n)
    """,
    "Histories 10 times as long": """
        with sizes as (
            select account_id, row_number() over (order by count(*), account_id) - 1 as size_rank
            from real group by account_id
        )
        select real.* replace (
            size_rank // 10 * 10 + (size_rank + n) % 10 as account_id,
            occurred_at + to_years(n::int) as occurred_at
        )
        from real join sizes using (account_id), range(10) t(n)
    """,
}


def cost(directory: Path, seed: int) -> None:
    print_row("Input", "Transactions", "Longest history", "CPU seconds", "Ratio")
    first = None
    for number, (name, query) in enumerate(SIZES.items()):
        warehouse = Warehouse(directory, f"cost_{number}")
        warehouse.load_real_cards()
        warehouse.query(f"alter table cards rename to real; create table cards as {query}")
        models = warehouse.build()
        # Run again without dbt, whose fixed cost would flatter the ratio.
        start = time.process_time()
        for sql in models:
            warehouse.query(f"create temporary table timed as {sql}")
        seconds = time.process_time() - start
        first = first or seconds
        sizes = [row["n"] for row in warehouse.query("select count(*) as n from cards group by account_id")]
        print_row(name, f"{sum(sizes):,}", f"{max(sizes):,}", f"{seconds:.1f}", f"{seconds / first:.1f}")


def agreement(directory: Path, seed: int) -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    from reference.cards import reliabilities

    warehouse = Warehouse(directory, "agreement")
    warehouse.load_real_cards()
    warehouse.build()
    scores = warehouse.scores()
    expected = reliabilities(warehouse.query("from cards"), scores[0]["event_block"], scores[0]["levels"])
    pairs = [(row["reliability"], expected.pop((row["account_id"], row["transaction_number"]))) for row in scores]
    differences = [abs(ours - theirs) for ours, theirs in pairs if ours is not None and theirs is not None]
    unmatched = len(expected) + sum((ours is None) != (theirs is None) for ours, theirs in pairs)
    print(f"{len(differences):,} of {len(pairs):,} scored by both, {unmatched} by one only")
    print(f"Largest difference: {max(differences):.1e}")
    print(f"Suspicious: {sum(row['is_suspicious'] for row in scores):,}")
    scored = [row for row in scores if row["status"] == "scored"]
    for low, high in pairwise([0, 10, 20, WARM_UP, float("inf")]):
        flags = [row["is_suspicious"] for row in scored if low <= row["past_transactions"] < high]
        print(f"With {low} to {high - 1} past transactions: {np.mean(flags):.2%}")


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (detection, cost, agreement)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help="all three unless some are named")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}; choose from {', '.join(parts)}")
    if not (REAL_DATA / "purchase_cards.csv.gz").exists():
        parser.error(f"no purchase_cards.csv.gz in {REAL_DATA}; set BTESTS_REAL_DATA")
    with tempfile.TemporaryDirectory() as directory:
        for name in arguments.parts or parts:
            parts[name](Path(directory), arguments.seed)


if __name__ == "__main__":
    main()
