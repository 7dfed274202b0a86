"""When frauds are planted and judged: in the last periods of twelve weeks, which end as the run's own weeks do."""

from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil
from typing import Any, Self

from btests.warehouse.connection import Row

MOST_PERIODS = 4
_PERIOD_DAYS = 84
# Where the data allows, so many periods stay as they are, to give the first cheats a past.
_PAST_PERIODS = 2


@dataclass(frozen=True)
class Calendar:
    first_day: date
    period_days: int
    periods: int
    week_days: int
    # From an application until its default is known. None without outcomes.
    default_days: int | None

    @classmethod
    def of(cls, run: Row, default_days: int | None) -> Self:
        """`run` is the scope. Less than a period of data is planted whole."""
        origin, first, last = (date.fromisoformat(run[name]) for name in ("train_first_day", "first_day", "last_day"))
        first, week = max(first, origin), run["settings"]["scorecard_step_days"]
        period = ceil(_PERIOD_DAYS / week) * week
        end = last - timedelta(((last - origin).days + 1) % week)
        whole_periods = ((end - first).days + 1) // period
        if whole_periods < 1:
            return cls(first, (last - first).days + 1, 1, week, default_days)
        periods = min(max(whole_periods - _PAST_PERIODS, 1), MOST_PERIODS)
        return cls(end - timedelta(periods * period - 1), period, periods, week, default_days)

    def start_of(self, period: int) -> date:
        return self.first_day + timedelta(period * self.period_days)

    def end_of(self, period: int) -> date:
        return self.start_of(period + 1) - timedelta(1)

    @property
    def last_day(self) -> date:
        return self.end_of(self.periods - 1)

    @property
    def lag_days(self) -> int:
        """The wait for a default, in whole weeks."""
        return ceil((self.default_days or 0) / self.week_days) * self.week_days

    @property
    def shows_defaults(self) -> bool:
        """Whether a fraud from the first day can be judged a whole period after its first defaults."""
        return self.default_days is not None and self.end_of(0) + timedelta(self.lag_days) <= self.last_day

    def for_sql(self) -> dict[str, Any]:
        lags = {0, self.lag_days}
        days = {self.end_of(period) + timedelta(lag) for period in range(self.periods) for lag in lags}
        judged = sorted(str(day) for day in days if day <= self.last_day)
        return {
            "first_day": str(self.first_day),
            "period_days": self.period_days,
            "judged_days": judged,
            "default_days": self.default_days,
        }
