"""Whether a new run is plainly worse off for its data than the active one, which it must then not replace."""

import json
from dataclasses import dataclass

from btests.warehouse.connection import Row, Warehouse
from btests.warehouse.store import Store

# The mean over years of history hardly moves from one tuning to the next.
_LEAST_PACE = 2 / 3
_DAYS_CUT_BACK = 30


@dataclass(frozen=True)
class Verdict:
    """`fault` is what is wrong with a run's data. `kept_id` is the run that stays active for it."""

    fault: str | None
    kept_id: str | None

    def warnings(self, how_to_overrule: str) -> list[str]:
        if not self.fault:
            return []
        if not self.kept_id:
            return [f"Warning: {self.fault} Mend the data, and tune again."]
        return [
            f"Warning: the new run is stored, and not active. {self.fault}\n"
            f"Run {self.kept_id} stays active. Mend the data and tune again, or overrule: {how_to_overrule}"
        ]


def judge(warehouse: Warehouse, run_id: str, active_id: str | None) -> Verdict:
    store = Store(warehouse)
    fault = _outcome_fault(warehouse) if store.find(run_id)["test_last_day"] else None
    if active_id and not fault:
        fault = _shortfall(store, run_id, active_id)
    return Verdict(fault, active_id if fault else None)


def _outcome_fault(warehouse: Warehouse) -> str | None:
    """Why `train` and `test` cannot tell a good rule from a bad one, if they cannot."""
    samples = {row["sample_name"]: row for row in warehouse.rows(warehouse.project.macro("outcome_counts"))}
    if absent := [name for name in ("train", "test") if name not in samples]:
        return f"There is no application in {' or '.join(absent)}."
    for count, what, column in [("outcomes", "outcomes", "defaulted"), ("loans", "amounts", "amount")]:
        shares = {name: sample[count] / sample["applications"] for name, sample in samples.items()}
        if not any(shares.values()):
            return f"The {what} are gone: `{column}` is null in every application of train and test."
        poorer, richer = sorted(shares, key=shares.__getitem__)
        if shares[poorer] < shares[richer] / 4:
            return (
                f"Most {what} are gone: `{column}` is known for {shares[poorer]:.0%} of the applications in {poorer}, "
                f"and for {shares[richer]:.0%} in {richer}."
            )
    if not any(sample["defaults"] for sample in samples.values()):
        return "The outcomes look gone: no loan in train or test has defaulted."
    return None


def _shortfall(store: Store, run_id: str, active_id: str) -> str | None:
    """What a run lacks that the active one had."""
    run, active = store.find(run_id), store.find(active_id)
    last_day, active_last_day = run["last_application_day"], active["last_application_day"]
    # A run that a mistyped year misled had the later last day, but not the more applications.
    if (active_last_day - last_day).days > _DAYS_CUT_BACK and run["applications"] < 0.99 * active["applications"]:
        return f"The applications end on {last_day}, and the active run's went on to {active_last_day}."
    if active["test_last_day"] and not run["test_last_day"]:
        return "The outcomes are gone, or too few: the active run was checked on them, and this one could not be."
    settings, active_settings = json.loads(run["settings"]), json.loads(active["settings"])
    if settings["train"] == active_settings["train"] and _pace(run) < _LEAST_PACE * _pace(active):
        return f"There are {_pace(run):,.1f} applications a day, and the active run had {_pace(active):,.1f}."
    if settings == active_settings and _has_active_trigger(store, active_id) and not _has_active_trigger(store, run_id):
        return "With the same settings as the active run it has no active trigger, so it would alert nobody."
    return None


def _has_active_trigger(store: Store, run_id: str) -> bool:
    return any(trigger["is_active"] for trigger in store.read(run_id, "triggers"))


def _pace(run: Row) -> float:
    return float(run["applications"] / ((run["last_application_day"] - run["train_first_day"]).days + 1))
