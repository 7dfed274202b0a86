"""The standard job: the paper's scale, its 14 B-tests and its grid, on the generated lender."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from btests.warehouse import standalone
from btests.warehouse.connection import connect

APPLICATIONS, PARTNERS = 2_000_000, 6000
# Two years of known outcomes, and the 120 days until a default shows.
DAYS = 850
SEGMENT_BY = ["region", "product"]
# Each of these presets reads the column of its own name.
NAMED_ALIKE = ["addresses_match", "age", "credit_score", "employer_branch", "gender", "job_position"]
NAMED_ALIKE += ["passport_issue_year", "passport_region", "passport_series_region", "passport_series_year"]
B_TESTS = [*NAMED_ALIKE, "income_digit_4", "income_digit_5", "passport_year_gap", "work_experience"]
COLUMNS = ["application_id", "partner_id", "applied_on", "amount", "defaulted", "income", "work_experience_years"]
COLUMNS += [*SEGMENT_BY, *NAMED_ALIKE]
LEVELS = {"employee": "employee_id", "chain": "chain_id"}

SETTINGS: dict[str, Any] = {
    "btests_segment_by": SEGMENT_BY,
    "btests_predictors": {name: {"preset": name} for name in B_TESTS},
    "btests_strategy": "published",
}
DEFAULT_SETTINGS = SETTINGS | {"btests_strategy": "recommended"}
UNIT_STEP_SETTINGS: dict[str, Any] = {
    "btests_predictors": {"age": {"preset": "age"}},
    "btests_grid": {
        "period_days": {"from": 7, "to": 60},
        "min_applications": {"from": 10, "to": 50},
        "bin_count": {"from": 3, "to": 10},
        "threshold": {"from": 0.05, "to": 0.9, "step": 0.01},
        "loss_period_days": {"from": 60, "to": 90},
    },
}
TRIGGERS = """
    select
        predictor, period_days, bin_count, loss_period_days, min_applications, threshold,
        hits, test_hits, is_stable, is_active
    from {} order by predictor, selection_order
"""


def generate(path: Path, scale: float, days: int = DAYS, seed: int = 1, columns: Sequence[str] = COLUMNS) -> None:
    """The demo lender as Parquet, with `scale` times the applications and partners."""
    size = {"applications": int(APPLICATIONS * scale), "partners": int(PARTNERS * scale), "days": days, "seed": seed}
    with standalone.staging_folder(path.parent) as staging:
        project = standalone.demo_project(staging, {"btests_demo": size})
        steps = [name for name in project.models() if name.startswith("int_btests_demo__")]
        steps += ["btests_demo__investigations", "btests_demo__applications"]
        with connect(project) as warehouse:
            project.build(f"Generating {size['applications']:,} applications", steps)
            warehouse.execute(f"copy (select {', '.join(columns)} from btests_demo__applications) to '{path}'")
