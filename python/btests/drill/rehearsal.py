"""The drill's work in the warehouse: the data as it is, and then each planted copy, through the chain of evidence."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import cycle, islice

import numpy as np

from btests.drill.calendar import Calendar
from btests.drill.casting import FEWEST_APPLICATIONS, STRENGTHS, Casting, Cheat
from btests.drill.schemes import Field
from btests.messages.errors import InputError
from btests.warehouse.connection import Row, Warehouse
from btests.warehouse.trial import SCOPE, Trial, trial_of

PROBABILITY_BOUNDS = (0.01, 0.03, 0.1, 0.3, 0.7)
_STAGED = "stg_btests__scoring_applications"


@dataclass(frozen=True)
class Copy:
    """One planted copy, with the rows of the macro drill_queries, and each cheat's false lending by day."""

    strength: float
    cheats: list[Cheat]
    cases: list[Row]
    standings: list[Row]
    bands: list[Row]
    lending: list[Row]


@dataclass(frozen=True)
class Rehearsal:
    """`histories`, `activity` and `standings` are of the data as it is."""

    run: Row
    seed: int
    calendar: Calendar
    casting: Casting
    histories: list[Row]
    activity: list[Row]
    standings: list[Row]
    copies: list[Copy]

    @property
    def has_past(self) -> bool:
        """A past is made of whole windows."""
        days_before = (self.calendar.first_day - date.fromisoformat(self.run["first_day"])).days
        return bool(days_before >= self.run["settings"]["scorecard_window_days"])


def rehearse(warehouse: Warehouse, run_id: str, seed: int, copies: int) -> Rehearsal:
    project = warehouse.project
    # Only partners are judged, and their evidence owes nothing to the further levels.
    with trial_of(warehouse, run_id, btests_levels={}) as trial:
        trial.build("Scoring the data as it is", project.lineage("int_btests__finished_scope", _STAGED))
        run = project.macro("current_row", model_name=SCOPE)
        calendar = Calendar.of(run, _default_days(warehouse, run) if run["knows_outcomes"] else None)
        queries = project.macro("drill_queries", run=run, calendar=calendar.for_sql(), bounds=PROBABILITY_BOUNDS)
        histories, activity, standings = (
            warehouse.rows(queries[name]) for name in ("histories", "activity", "standings")
        )
        planter = _Planter(trial, run, calendar)
        casting = Casting(np.random.default_rng(seed), calendar, planter.fields(), activity)
        if not casting.has_candidates:
            raise InputError(
                f"No partner has {FEWEST_APPLICATIONS} applications in {calendar.period_days} days since "
                f"{calendar.first_day}, so there is nowhere to plant a fraud. Drill when there is more data."
            )
        scored = []
        for number, strength in enumerate(islice(cycle(STRENGTHS), copies), start=1):
            cheats = casting.cheats(strength)
            lending = planter.plant_and_score(f"Scoring planted copy {number} of {copies}", cheats, f"{seed} {number}")
            cases, ranked, bands = (warehouse.rows(queries[name]) for name in ("cases", "standings", "bands"))
            scored.append(Copy(strength, cheats, cases, ranked, bands, lending))
    return Rehearsal(run, seed, calendar, casting, histories, activity, standings, scored)


def _default_days(warehouse: Warehouse, run: Row) -> int:
    """A false application's default becomes known as soon as the median real one."""
    days, loans = warehouse.columns(warehouse.project.macro("drill_default_delays", run=run), [int, int])
    return int(np.median(np.repeat(days, loans)) if len(days) else run["settings"]["outcome_lag_days"])


class _Planter:
    def __init__(self, trial: Trial, run: Row, calendar: Calendar) -> None:
        self._trial, self._run, self._calendar = trial, run, calendar
        self._warehouse, self._project = trial.warehouse, trial.warehouse.project
        self._pool = trial.table("pool", self._project.macro("drill_pool", run=run, calendar=calendar.for_sql()))
        self._answers = trial.table("answers", self._project.macro("drill_answers", run=run, pool=self._pool))
        # The first copy turns the scope into a refresh of the planted days, and the others keep that.
        self._models = {SCOPE}

    def fields(self) -> list[Field]:
        """Those with more than one answer."""
        answers = defaultdict(list)
        for row in self._warehouse.rows(f"select * from {self._answers} order by field, place"):
            answers[row["field"]].append(float(row["amount"]) if row["category"] is None else row["category"])
        fields = [Field(each, answers[each["number"]]) for each in self._run["settings"]["predictors"]]
        return [field for field in fields if len(set(field.answers)) > 1]

    def plant_and_score(self, title: str, cheats: Sequence[Cheat], seed: str) -> list[Row]:
        """Returns the false applications and their amount, by partner and day."""
        project, staged, first_day = self._project, self._warehouse.relation(_STAGED), self._calendar.first_day
        query = project.macro(
            "planted_applications",
            run=self._run,
            calendar=self._calendar.for_sql(),
            pool=self._pool,
            answers=self._answers,
            cheats=[cheat.for_sql() for cheat in cheats],
            touches=[touch | {"partner_id": cheat.partner_id} for cheat in cheats for touch in cheat.method.touches],
            seed=seed,
        )
        planted = self._trial.table("planted", query)
        earlier = f"select *, false as is_false from {staged} where applied_on < cast('{first_day}' as date)"
        self._models |= project.lineage("int_btests__firings") & project.downstream("int_btests__scoring_applications")
        self._trial.build(
            title,
            self._models,
            _btests_planted=f"{earlier} union all select * from {planted}",
            btests_lookback_days=(date.fromisoformat(self._run["last_day"]) - first_day).days,
        )
        self._models.discard(SCOPE)
        return self._warehouse.rows(f"""
            select partner_id, applied_on, count(*) as applications, sum(amount) as amount
            from {planted}
            where is_false
            group by partner_id, applied_on
        """)
