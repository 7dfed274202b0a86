"""A lender of real employees, dealers and branches, redrawn over time from dealers.csv.gz as in real_lender.py.

Each employee draws from its own applicants, at its own dealers. Two kinds of fraud are planted, both of which add half
to twice the honest volume, with a habit in two to five fields:

- employees with no more than half of their applicants at any one dealer, who have cheated for the last 21 days;
- pairs of dealers with one template. The first was confirmed months ago, and the second has used it for 28 days.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import real_lender
from real_lender import FIRST_DAY, RealLender

DAYS, EMPLOYEES, CHEATING_EMPLOYEES, TEMPLATES = 420, 300, 20, 10
EMPLOYEE_DAYS, COPY_DAYS, CONFIRMED_DAYS = 21, 28, range(DAYS - 180, DAYS - 120)
SETTINGS = real_lender.SETTINGS | {"btests_levels": {"employee": "employee_id", "branch": "branch_id"}}


@dataclass(frozen=True)
class StaffedLender:
    """`copies` maps each confirmed dealer to the one that now uses its template."""

    applications: pd.DataFrame
    invented: pd.DataFrame
    investigations: pd.DataFrame
    employees: list[str]
    copies: dict[str, str]


def generate(seed: int, pace: float) -> StaffedLender:
    """At a `pace` of 1, everyone has the volume of the real month."""
    rng, month = np.random.default_rng(seed), real_lender.real_month()
    is_design = seed < real_lender.FIRST_FINAL_SEED
    month = month[month.state.isin(real_lender.DESIGN_STATES if is_design else real_lender.FINAL_STATES)]
    pools = {name: pool for name, pool in month.groupby("employee_id") if len(pool) >= 15}
    names = list(rng.permutation(list(pools))[:EMPLOYEES])
    roving = [name for name in names if pools[name].partner_id.value_counts(normalize=True).max() <= 0.5]
    employees, kind, parts = roving[:CHEATING_EMPLOYEES], RealLender("added", days=DAYS, pace=pace), []
    states = {name: real_lender.state_of(pool) for name, pool in pools.items()}
    for name in names:
        neighbours = [pool for other, pool in pools.items() if other != name and states[other] == states[name]]
        episodes = [range(DAYS - EMPLOYEE_DAYS, DAYS)] if name in employees else []
        parts.append(real_lender.dealer_history(rng, kind, pools[name], neighbours, episodes).assign(employee_id=name))
    rows = pd.concat(parts, ignore_index=True)

    copies, forms = _templates(rng, rows, month, employees, pace)
    rows = pd.concat([rows, *forms], ignore_index=True).sample(frac=1, random_state=seed, ignore_index=True)
    rows = rows.assign(application_id=rows.index.astype(str), applied_on=FIRST_DAY + rows.day.to_numpy())
    investigations = pd.DataFrame({"partner_id": list(copies), "verdict": "hard_fraud"}).assign(
        fraud_from=FIRST_DAY + CONFIRMED_DAYS[0],
        fraud_until=FIRST_DAY + CONFIRMED_DAYS[-1],
        closed_on=FIRST_DAY + CONFIRMED_DAYS[-1] + 20,
    )
    return StaffedLender(
        rows.drop(columns=["day", "episode", "risk"]),
        rows.loc[rows.episode.notna(), ["application_id"]],
        investigations,
        [f"employee:{name}" for name in employees],
        copies,
    )


def _templates(
    rng: np.random.Generator, rows: pd.DataFrame, month: pd.DataFrame, cheats: list[str], pace: float
) -> tuple[dict[str, str], list[pd.DataFrame]]:
    """Among the dealers that have had 15 applicants a month throughout, and none from a cheating employee."""
    honest = rows[~rows.partner_id.isin(month.partner_id[month.employee_id.isin(cheats)])]
    spans = [CONFIRMED_DAYS, range(DAYS - COPY_DAYS, DAYS)]
    paces = pd.concat([honest[honest.day.isin(days)].partner_id.value_counts() / len(days) for days in spans], axis=1)
    dealers = rng.permutation(paces.index[(paces >= pace * 15 / 28).all(axis=1)].sort_values())
    copies, forms = dict(dealers[: 2 * TEMPLATES].reshape(-1, 2).tolist()), []
    for pair in copies.items():
        own = pd.concat(
            [honest[honest.partner_id == name].sample(500, replace=True, random_state=rng) for name in pair]
        )
        invented = real_lender.invented_forms(rng, own, month[month.state == real_lender.state_of(own)], 5000)
        for name, days, usual in zip(pair, spans, [paces.iloc[:, 0], paces.iloc[:, 1]], strict=True):
            taken = invented[invented.partner_id == name][: rng.poisson(usual[name] * len(days) * rng.uniform(0.5, 2))]
            forms.append(taken.assign(day=rng.choice(days, len(taken)), episode=0))
    return copies, forms
