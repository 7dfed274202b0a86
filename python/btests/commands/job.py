"""One tuning, from building the matrix to a stored run."""

import hashlib
import json
import secrets
from collections.abc import Collection, Mapping
from datetime import UTC, datetime
from typing import Any

from btests import __version__
from btests.messages.errors import BtestsError, InputError
from btests.scorecard.recommended import recommended_parts
from btests.tuning.published import published_triggers
from btests.tuning.selection import MatrixChangedError
from btests.warehouse.connection import Row, Warehouse
from btests.warehouse.store import Store

_FITTED_PARTS = ("levels", "bins", "level_counts", "patterns")
_SCOPE = "int_btests__scope"
_REBUILT = "Another build replaced the tuning tables while they were read. Nothing was stored; tune again."


def build_matrix(warehouse: Warehouse) -> list[str]:
    """Build all that tuning reads, and return the names of what was built."""
    project = warehouse.project
    names = [*project.models("btests_demo") | project.models("btests_tuning")]
    project.build("Building the distributions and the rule matrix", names)
    return names


def current_fit(warehouse: Warehouse) -> dict[str, Any]:
    return dict(warehouse.project.macro("current_row", model_name="int_btests__fit"))


def why_not_tunable(fit: Mapping[str, Any]) -> str | None:
    """Only the published strategy needs outcomes."""
    lack = _lack_of_outcomes(fit)
    if not lack or fit["settings"]["strategy"] == "recommended":
        return None
    return (
        f"Tuning is skipped: {lack}. The metrics are built, and manual triggers still raise alerts. To tune, name the "
        "column in btests_applications_columns, or use btests_strategy: recommended, which needs none."
    )


def _lack_of_outcomes(fit: Mapping[str, Any]) -> str | None:
    needed = {"defaulted": fit["has_outcome"]}
    if fit["settings"]["target"] == "potential_loss":
        needed["amount"] = fit["has_amount"]
    missing = " and no ".join(f"`{column}`" for column, is_there in needed.items() if not is_there)
    if missing:
        return f"the applications have no {missing} column"
    return None if fit["test_last_day"] else "too few days have known outcomes"


def tune(warehouse: Warehouse, fit: Mapping[str, Any], built: Collection[str]) -> str:
    """Select triggers from the `built` matrix, store them as a run that is not yet active, and return its id."""
    if reason := why_not_tunable(fit):
        raise InputError(reason)
    lack = _lack_of_outcomes(fit)
    try:
        parts = {"triggers": [] if lack else published_triggers(warehouse, fit)}
    except MatrixChangedError:
        raise BtestsError(_REBUILT) from None

    store, run = Store(warehouse), _run_row(warehouse, fit)
    score_draft(warehouse, run["run_id"], fit, built)
    if fit["settings"]["strategy"] == "recommended":
        parts = recommended_parts(warehouse, fit["settings"], parts["triggers"], lack)
    for part, rows in parts.items():
        store.add(run["run_id"], part, rows)
    if current_fit(warehouse)["fit_id"] != fit["fit_id"] or not _is_drafted(warehouse, run["run_id"]):
        raise BtestsError(_REBUILT)
    store.add(run["run_id"], "runs", [run])
    return str(run["run_id"])


def score_draft(
    warehouse: Warehouse, run_id: str, fit: Mapping[str, Any], built: Collection[str], **variables: object
) -> None:
    """Weigh the evidence of the fit under a new run's id, which also stores that run's bins and constants."""
    project, store = warehouse.project, Store(warehouse)
    for part in _FITTED_PARTS:
        store.copy_fitted(run_id, part)
    is_judged = fit["settings"]["strategy"] == "recommended" and not _lack_of_outcomes(fit)
    names = project.lineage("int_btests__scorecard_evidence" if is_judged else "int_btests__scorecard_scores")
    variables |= {"_btests_draft_run": run_id, "_btests_tuned_fit": fit["fit_id"]}
    project.build("Weighing the evidence", [*names - {*built}], variables)


def drafted_models(warehouse: Warehouse, run_id: str | None) -> set[str]:
    """What scoring with a run need not build again, if the last build was its draft."""
    if not _is_drafted(warehouse, run_id):
        return set()
    return warehouse.project.lineage("int_btests__scorecard_scores") - {_SCOPE}


def _is_drafted(warehouse: Warehouse, run_id: str | None) -> bool:
    scope = warehouse.project.macro("current_row", model_name=_SCOPE) or {}
    return bool(scope.get("is_draft") and scope["run_id"] == run_id)


def put_draft_away(warehouse: Warehouse, built: Collection[str]) -> None:
    """The report and `btests explain` read the working tables, so those go back to the run that stays active."""
    names = warehouse.project.lineage("int_btests__constants") - {*built}
    warehouse.project.build("Weighing with the active run again", [*names])


def require_active_runs_tables(warehouse: Warehouse) -> None:
    """Another run's bins and evidence must not be shown beside the active run's alerts."""
    project = warehouse.project
    scope = _SCOPE in project.models() and project.macro("current_row", model_name=_SCOPE)
    if scope and scope.get("run_id") and scope["run_id"] != Store(warehouse).active_run_id():
        raise InputError(
            "A tuning or an activation is under way, or was cut short. "
            "Wait for it, or run `dbt build --select tag:btests_refresh` first."
        )


def _run_row(warehouse: Warehouse, fit: Mapping[str, Any]) -> Row:
    now = datetime.now(UTC)
    return {
        "run_id": f"{now:%Y%m%d-%H%M%S}-{secrets.token_hex(2)}",
        "format_version": warehouse.project.facts["format_version"],
        "package_version": __version__,
        "tuned_at": f"{now:%Y-%m-%d %H:%M:%S}",
        "strategy": fit["settings"]["strategy"],
        **{day: fit[day] for day in ("train_first_day", "train_last_day", "test_first_day", "test_last_day")},
        "last_application_day": fit["last_day"],
        "applications": fit["applications"],
        "data_fingerprint": _fingerprint(warehouse, fit),
        "settings": json.dumps(fit["settings"], ensure_ascii=False, sort_keys=True),
    }


def _fingerprint(warehouse: Warehouse, fit: Mapping[str, Any]) -> str:
    """Equal for equal `train` and `test` applications, on every warehouse and in any order of rows."""
    checksums = [
        sorted([partner, *(int(term or 0) for term in terms)] for partner, *terms in warehouse.query(query)[1])
        for query in warehouse.project.macro("fingerprint_queries", fit=fit)
    ]
    return hashlib.sha256(json.dumps(checksums).encode()).hexdigest()[:16]
