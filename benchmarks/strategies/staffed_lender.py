"""The lender of real_lender.py with its real employees and branches, and every dealer of four states.

Beside each dealer's own campaigns and outlets, an employee takes two weeks' leave a year, which a colleague covers, and
leaves for good every third year. Every other year, for one to five weeks, a branch runs a campaign at all its dealers,
and an employee about doubles their sales. Each planted fraud adds half to twice the honest volume, with a habit in two
to five fields:

- employees with at most half of their applicants at any one dealer, of whom every other has cheated for just
  21 days, and the rest for 22 to 120;
- pairs of dealers with one template. The first was confirmed months ago, and the second has used it for 28 days.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import real_lender
from real_lender import FIRST_DAY, RealLender

DAYS, CHEATING_EMPLOYEES, TEMPLATES = 420, 40, 10
CONFIRMED_DAYS, COPY_DAYS = range(DAYS - 180, DAYS - 120), range(DAYS - 28, DAYS)
SETTINGS = real_lender.SETTINGS | {"btests_levels": {"employee": "employee_id", "branch": "branch_id"}}
_FEWEST_A_MONTH = 15


@dataclass(frozen=True)
class StaffedLender:
    """`employees` gives the days for which each has cheated. `copies` maps each confirmed dealer to its imitator."""

    applications: pd.DataFrame
    invented_ids: pd.Series
    investigations: pd.DataFrame
    employees: dict[str, int]
    copies: dict[str, str]


def generate(seed: int, pace: float) -> StaffedLender:
    """At a `pace` of 1, everyone has the volume of the real month."""
    rng, month = np.random.default_rng(seed), real_lender.real_month()
    is_design = seed < real_lender.FIRST_FINAL_SEED
    month = month[month.state.isin(real_lender.DESIGN_STATES if is_design else real_lender.FINAL_STATES)]
    honest = _with_staff_changes(rng, _with_drives(rng, _dealers(rng, month, pace)))
    lately = honest[honest.day >= DAYS - 84]

    def busy(column: str) -> list[str]:
        sizes = lately[column].value_counts().sort_index()
        return list(rng.permutation(sizes.index[sizes >= 3 * _FEWEST_A_MONTH * pace]))

    def invented(own: pd.DataFrame, count: int) -> pd.DataFrame:
        return real_lender.invented_forms(rng, own, month[month.state == real_lender.state_of(own)], count)

    def planted(forms: pd.DataFrame, own: pd.DataFrame, days: range) -> pd.DataFrame:
        taken = forms[: rng.poisson(len(own) / 84 * len(days) * rng.uniform(0.5, 2))]
        return taken.assign(day=rng.choice(days, len(taken)), is_invented=True)

    parts, employees = [honest.assign(is_invented=False)], {}
    for name in busy("employee_id"):
        own = lately[lately.employee_id == name]
        is_roving = own.partner_id.value_counts(normalize=True).max() <= 0.5 and own.day.max() >= DAYS - 7
        if is_roving and len(employees) < CHEATING_EMPLOYEES:
            employees[name] = int(rng.integers(22, 121)) if len(employees) % 2 else 21
            parts.append(planted(invented(own, 4 * len(own)), own, range(DAYS - employees[name], DAYS)))

    spoilt = lately.employee_id.isin(employees).groupby(lately.partner_id).mean()
    dealers = [name for name in busy("partner_id") if spoilt[name] < 0.1][: 2 * TEMPLATES]
    copies = dict(zip(dealers[::2], dealers[1::2], strict=False))
    for pair in copies.items():
        owns = [lately[lately.partner_id == name] for name in pair]
        forms = invented(pd.concat(own.sample(500, replace=True, random_state=rng) for own in owns), 10_000)
        for name, own, days in zip(pair, owns, [CONFIRMED_DAYS, COPY_DAYS], strict=True):
            parts.append(planted(forms[forms.partner_id == name], own, days))

    rows = pd.concat(parts).sample(frac=1, random_state=rng, ignore_index=True)
    rows = rows.assign(application_id=rows.index.astype(str), applied_on=FIRST_DAY + rows.day.to_numpy())
    investigations = pd.DataFrame({"partner_id": list(copies), "verdict": "hard_fraud"}).assign(
        fraud_from=FIRST_DAY + CONFIRMED_DAYS[0],
        fraud_until=FIRST_DAY + CONFIRMED_DAYS[-1],
        closed_on=FIRST_DAY + CONFIRMED_DAYS[-1] + 20,
    )
    return StaffedLender(
        rows.drop(columns=["day", "risk", "is_invented"]),
        rows.application_id[rows.is_invented],
        investigations,
        {f"employee:{name}": days for name, days in employees.items()},
        copies,
    )


def _dealers(rng: np.random.Generator, month: pd.DataFrame, pace: float) -> pd.DataFrame:
    pools = {name: pool for name, pool in month.groupby("partner_id") if len(pool) >= _FEWEST_A_MONTH}
    states, parts = {name: real_lender.state_of(pool) for name, pool in pools.items()}, []
    for name, pool in pools.items():
        neighbours = [each for other, each in pools.items() if other != name and states[other] == states[name]]
        rows = real_lender.dealer_history(rng, RealLender("added", days=DAYS, pace=pace), pool, neighbours, [])
        # The people of a campaign are another dealer's, and its staff is this one's.
        is_foreign, staff = (rows.partner_id != name).to_numpy(), ["employee_id", "branch_id"]
        rows.loc[is_foreign, staff] = pool[staff].sample(is_foreign.sum(), replace=True, random_state=rng).to_numpy()
        parts.append(rows.assign(partner_id=name))
    return pd.concat(parts, ignore_index=True)


def _with_drives(rng: np.random.Generator, rows: pd.DataFrame) -> pd.DataFrame:
    """A branch aims at the young, the salaried or those with no loans. A keen employee brings more of everyone."""
    parts = [rows]
    for column in ("branch_id", "employee_id"):
        for _, own in rows.groupby(column):
            for start in rng.integers(DAYS, size=rng.poisson(DAYS / 730)):
                aims = [own.age <= own.age.median(), own.employment == "Salaried", own.accounts == 0]
                aimed, more = (own[aims[rng.integers(3)]], 2) if column == "branch_id" else (own, 1)
                days = np.arange(start, min(DAYS, start + rng.integers(7, 35)))
                count = round(aimed.day.isin(days).sum() * more * rng.uniform(0.5, 1.5))
                came = aimed[aimed.day <= days[-1]].sample(count, replace=True, random_state=rng)
                parts.append(came.assign(day=rng.choice(days, count)))
    return pd.concat(parts, ignore_index=True)


def _with_staff_changes(rng: np.random.Generator, rows: pd.DataFrame) -> pd.DataFrame:
    """Whoever leaves is followed by a colleague or by a newcomer, at even odds."""
    employees, day = rows.employee_id.to_numpy().copy(), rows.day.to_numpy()
    for _, staff in rows.groupby("branch_id").employee_id.unique().items():
        for name in staff:
            for start in rng.integers(DAYS, size=rng.poisson(DAYS / 365)):
                employees[(employees == name) & (day >= start) & (day < start + 14)] = rng.choice(staff)
            successor = rng.choice([rng.choice(staff), f"{name}b"])
            employees[(employees == name) & (day >= rng.exponential(3 * 365))] = successor
    return rows.assign(employee_id=employees)
