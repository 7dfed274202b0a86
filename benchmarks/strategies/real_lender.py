"""A lender whose honest applicants are real: years of them, redrawn from one month of dealers.csv.gz.

Each dealer draws from its own applicants. Volumes grow, wander and follow the week and the season, and so does the
mix. Honest dealers run campaigns, and open outlets that change their clientele for good. Only the fraud is invented.
"""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

FIRST_DAY = np.datetime64("2021-01-01")
OUTCOME_LAG_DAYS = 120
NUMBERS = ["age", "ltv", "asset_cost", "bureau_score", "accounts"]
ANSWERS = ["born_on_1_january", "employment", "has_aadhar", "has_pan", "has_voter_id"]
SETTINGS = {
    "btests_segment_by": ["state", "maker"],
    "btests_predictors": {
        field: {"type": "numeric" if field in NUMBERS else "categorical", "column": field}
        for field in NUMBERS + ANSWERS
    },
}
SCHEMES = ["added", "flat", "first_day", "ramp", "cloned", "repeat"]
# The engine was designed on seeds below 100, which see only the first four states. The others see only the rest.
DESIGN_STATES, FINAL_STATES = ["S07", "S10", "S11", "S13"], ["S06", "S09", "S12", "S18"]
FIRST_FINAL_SEED = 100
_FEWEST_APPLICANTS = 15
_COLUMNS = ["partner_id", "applied_on", "amount", "state", "maker", *NUMBERS, *ANSWERS]

Rates = NDArray[np.float64]


@dataclass(frozen=True)
class RealLender:
    """`frauds_a_year` is the share of dealers who begin one. They last 45 to 200 days."""

    scheme: str
    frauds_a_year: float = 0.05
    partners: int = 200
    days: int = 1640
    pace: float = 0.4


@cache
def real_month() -> pd.DataFrame:
    folder = Path(os.environ.get("BTESTS_REAL_DATA", Path(__file__).parents[3] / "shared" / "data"))
    return pd.read_csv(folder / "dealers.csv.gz", parse_dates=["applied_on"]).rename(
        columns={"dealer_id": "partner_id"}
    )


def generate(kind: RealLender, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The applications, and the first and last day of each fraud."""
    rng = np.random.default_rng([seed, SCHEMES.index(kind.scheme), round(1000 * kind.frauds_a_year)])
    month = real_month()
    month = month.loc[month.state.isin(DESIGN_STATES if seed < FIRST_FINAL_SEED else FINAL_STATES), _COLUMNS]
    pools = {name: pool for name, pool in month.groupby("partner_id") if len(pool) >= _FEWEST_APPLICANTS}
    fraudsters = round(kind.partners * kind.frauds_a_year * kind.days / 365)
    states, parts = {name: state_of(pool) for name, pool in pools.items()}, []
    for number, name in enumerate(rng.permutation(list(pools))[: kind.partners]):
        neighbours = [pool for other, pool in pools.items() if other != name and states[other] == states[name]]
        episodes = _episodes(rng, kind, number / fraudsters) if number < fraudsters else []
        parts.append(dealer_history(rng, kind, pools[name], neighbours, episodes).assign(partner_id=name))
    rows = pd.concat(parts, ignore_index=True)
    rows["applied_on"] = FIRST_DAY + rows.day.to_numpy()
    is_known = rows.day < kind.days - OUTCOME_LAG_DAYS
    rows["defaulted"] = np.where(is_known, rng.random(len(rows)) < rows.risk, np.nan)
    return rows[[*_COLUMNS, "defaulted"]], _truth(rows)


def state_of(pool: pd.DataFrame) -> str:
    return str(pool.state.iloc[0])


def _episodes(rng: np.random.Generator, kind: RealLender, place: float) -> list[range]:
    """Starts are spread evenly over the history. A repeat offender had cheated two to six months before."""
    start = int(place * (kind.days - 30) + rng.integers(30))
    episodes = [range(start, start + int(rng.integers(45, 200)))]
    if kind.scheme == "repeat":
        end = start - int(rng.integers(60, 180))
        episodes.insert(0, range(end - int(rng.integers(45, 120)), end))
    return episodes


def dealer_history(
    rng: np.random.Generator, kind: RealLender, own: pd.DataFrame, neighbours: list[pd.DataFrame], episodes: list[range]
) -> pd.DataFrame:
    day, pace = np.arange(kind.days), kind.pace * len(own) / 28
    opens = int(rng.integers(kind.days)) if rng.random() < 0.25 else 0
    if episodes:
        opens = episodes[0].start if kind.scheme == "first_day" else min(opens, max(0, episodes[0].start - 90))
    usual = _usual_rates(rng, kind.days, pace) * (day >= opens)
    sources = [(own, usual), *_honest_changes(rng, usual, neighbours)]

    effort = np.zeros(kind.days)
    for episode in episodes:
        ramp_days = 90 if kind.scheme == "ramp" else 1
        effort += np.clip((day - episode.start + 1) / ramp_days, 0, 1) * (day < episode.stop)
    if kind.scheme == "flat":
        replaced = effort * rng.uniform(0.4, 0.8)
        invented = replaced * sum(rates for _, rates in sources)
        sources = [(pool, rates * (1 - replaced)) for pool, rates in sources]
    else:
        invented = effort * usual * rng.uniform(0.5, 2)

    rows = pd.concat([_redrawn(rng, pool, rates) for pool, rates in sources]).assign(risk=rng.beta(6, 170))
    days = np.repeat(day, rng.poisson(invented))
    if not len(days):
        return rows
    state = pd.concat([own, *neighbours])
    forms = (_cloned if kind.scheme == "cloned" else invented_forms)(rng, own, state, len(days))
    episode_numbers = np.searchsorted([episode.stop for episode in episodes], days, side="right")
    return pd.concat([rows, forms.assign(day=days, episode=episode_numbers, risk=rng.uniform(0.4, 0.85))])


def _usual_rates(rng: np.random.Generator, days: int, pace: float) -> Rates:
    day = np.arange(days)
    trend = np.cumsum(rng.normal(0, 0.012, days)) + rng.normal(0.1, 0.15) * day / 365
    festival = np.where(abs(day % 365 - 300) < 15, rng.uniform(1.4, 2.2), 1)
    season = 0.2 * np.sin(day * 2 * np.pi / 365)
    return np.asarray(pace * np.exp(trend - trend.mean() + season) * festival * np.where(day % 7 < 2, 1.3, 0.88))


def _honest_changes(
    rng: np.random.Generator, usual: Rates, neighbours: list[pd.DataFrame]
) -> list[tuple[pd.DataFrame, Rates]]:
    """A campaign every other year and a new outlet in ten, each with the people of another dealer of the state.

    Half of the campaigns aim at one group of them: the young, the salaried or those with no loans.
    """
    day, years, changes = np.arange(len(usual)), len(usual) / 365, []
    for start in rng.integers(len(usual), size=rng.poisson(years / 2)):
        pool = neighbours[rng.integers(len(neighbours))]
        aims = [pool.age <= pool.age.median(), pool.employment == "Salaried", pool.accounts == 0]
        aimed = pool[aims[rng.integers(len(aims))]]
        is_running = (day >= start) & (day < start + rng.integers(7, 35))
        changes.append((aimed if rng.random() < 0.5 and len(aimed) >= 8 else pool, is_running * rng.uniform(0.5, 2)))
    for start in rng.integers(len(usual), size=rng.poisson(years / 10)):
        changes.append((neighbours[rng.integers(len(neighbours))], (day >= start) * rng.uniform(0.3, 1.2)))
    return [(pool, usual * rise) for pool, rise in changes]


def _redrawn(rng: np.random.Generator, pool: pd.DataFrame, rates: Rates) -> pd.DataFrame:
    """For half of the year the younger applicants come more often, and for the other half the older."""
    days = np.repeat(np.arange(len(rates)), rng.poisson(rates))
    first, second = rng.integers(len(pool), size=(2, len(days)))
    ages = pool.age.to_numpy()
    prefers_younger = rng.random(len(days)) < 0.5 + 0.15 * np.sin(days * 2 * np.pi / 365)
    return pool.iloc[np.where((ages[first] < ages[second]) == prefers_younger, first, second)].assign(day=days)


def invented_forms(rng: np.random.Generator, own: pd.DataFrame, state: pd.DataFrame, count: int) -> pd.DataFrame:
    """Forms like the dealer's own, but for two to five fields, where the inventor has a habit four times in five."""
    forms = own.iloc[rng.integers(len(own), size=count)].copy()
    for field in rng.permutation(NUMBERS + ANSWERS)[: rng.integers(2, 6)]:
        known = np.sort(state[field].dropna().to_numpy())
        if field in NUMBERS:
            habits = known[(rng.uniform(0, 0.85) * len(known) + rng.uniform(0, 0.15 * len(known), count)).astype(int)]
        else:
            habits = rng.choice(np.unique(known))
        forms[field] = np.where(rng.random(count) < 0.8, habits, forms[field])
    return forms


def _cloned(rng: np.random.Generator, own: pd.DataFrame, state: pd.DataFrame, count: int) -> pd.DataFrame:
    """Copies of two to five real applicants, with small changes to the age and the price."""
    models = state.iloc[rng.integers(len(state), size=rng.integers(2, 6))]
    forms = models.iloc[rng.integers(len(models), size=count)].assign(maker=own.maker.iloc[0])
    return forms.assign(
        age=forms.age + rng.integers(-1, 2, count), asset_cost=forms.asset_cost + rng.integers(-500, 501, count)
    )


def _truth(rows: pd.DataFrame) -> pd.DataFrame:
    invented = rows if "episode" in rows else rows.assign(episode=np.nan)
    spans = invented.groupby(["partner_id", "episode"]).applied_on.agg(first_fraud_on="min", last_fraud_on="max")
    return spans.reset_index().drop(columns="episode")
