"""Who cheats in one copy, how and when. Few do at once, so that the portfolio's norms hold."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil

from numpy.random import Generator

from btests.drill.calendar import MOST_PERIODS, Calendar
from btests.drill.schemes import SCHEMES, Field, Method, Scheme
from btests.warehouse.connection import Row

# The shares of a cheat's applications that are false. Each copy has one, in this order.
STRENGTHS = (0.5, 0.25, 0.75)
FEWEST_APPLICATIONS = 10
DEFAULT_RATE = 0.6
_MOST_RISE = 1 / 3
_MOST_AT_ONCE = 1 / 8
# More would only lengthen the statements.
_MOST_OF_A_KIND = 24


@dataclass(frozen=True)
class Cheat:
    partner_id: str
    scheme: Scheme
    strength: float
    method: Method
    rise: float
    periods: range
    first_day: date
    last_day: date
    judged_on: date

    def for_sql(self) -> Row:
        return {
            "partner_id": self.partner_id,
            "first_day": str(self.first_day),
            "last_day": str(self.last_day),
            "false_share": _false_share(self.scheme, self.strength),
            "rise": self.rise,
            "default_rate": DEFAULT_RATE,
            "files": self.method.files,
            "first_file": self.method.first_file,
            "is_shuffled": self.method.is_shuffled,
        }


def _false_share(scheme: Scheme, strength: float) -> float:
    return strength / 2 if scheme.partners > 1 else strength


class Casting:
    def __init__(self, rng: Generator, calendar: Calendar, fields: Sequence[Field], activity: Sequence[Row]) -> None:
        self._rng, self._calendar, self._fields = rng, calendar, fields
        active = Counter(row["period_number"] for row in activity)
        self._room = {period: max(int(count * _MOST_AT_ONCE), 1) for period, count in active.items()}
        busy = [row for row in activity if row["applications"] >= FEWEST_APPLICATIONS]
        self._busy = [{row["partner_id"] for row in busy if row["period_number"] == n} for n in range(calendar.periods)]
        self._planted: Counter[tuple[float, str]] = Counter()

    @property
    def has_candidates(self) -> bool:
        return any(self._busy)

    def lacks_fields(self, scheme: Scheme) -> bool:
        return scheme.method(self._rng.spawn(1)[0], self._fields) is None

    def obstacle(self, scheme: Scheme) -> str | None:
        """Why a scheme cannot be planted in this data."""
        if self.lacks_fields(scheme):
            return "the run has no predictor to plant it in"
        if scheme.is_lasting and self._calendar.periods < MOST_PERIODS:
            return "it takes 17 months of data"
        if not self._openings(scheme, self._room, set()):
            return "there are too few busy partners"
        return None

    def cheats(self, strength: float) -> list[Cheat]:
        """Of one more copy. The kind that has had the fewest at this strength goes next, while there is room."""
        room, cheats = dict(self._room), list[Cheat]()
        waiting = [SCHEMES[place] for place in self._rng.permutation(len(SCHEMES)) if not self.obstacle(SCHEMES[place])]
        while waiting:
            scheme = min(waiting, key=lambda one: self._turn(one, strength))
            openings = self._openings(scheme, room, {cheat.partner_id for cheat in cheats})
            if not openings or sum(cheat.scheme is scheme for cheat in cheats) >= _MOST_OF_A_KIND:
                waiting.remove(scheme)
                continue
            periods = max(openings, key=lambda span: (min(room[period] for period in span), self._rng.random()))
            cheats += self._inventors_partners(scheme, strength, periods, openings[periods])
            room |= {period: room[period] - scheme.partners for period in periods}
            self._planted[strength, scheme.kind] += scheme.partners
        return cheats

    def _turn(self, scheme: Scheme, strength: float) -> tuple[int, ...]:
        """Of equals, what takes much room must find it before the others have scattered."""
        at_any = sum(self._planted[each, scheme.kind] for each in STRENGTHS)
        return self._planted[strength, scheme.kind], min(at_any, 1), -scheme.partners, -self._span(scheme)

    def _lag(self, scheme: Scheme) -> int:
        return self._calendar.lag_days if scheme.shows_in_defaults and self._calendar.shows_defaults else 0

    def _span(self, scheme: Scheme) -> int:
        return MOST_PERIODS if scheme.is_lasting else 1 + ceil(self._lag(scheme) / self._calendar.period_days)

    def _openings(self, scheme: Scheme, room: Mapping[int, int], taken: set[str]) -> dict[range, set[str]]:
        """The runs of periods that have room for a scheme, each with the partners who are free and busy throughout."""
        length = self._span(scheme)
        spans = [range(first, first + length) for first in range(self._calendar.periods - length + 1)]
        free = {span: set.intersection(*(self._busy[period] for period in span)) - taken for span in spans}
        return {
            span: partners
            for span, partners in free.items()
            if min(len(partners), *(room.get(period, 0) for period in span)) >= scheme.partners
        }

    def _inventors_partners(self, scheme: Scheme, strength: float, periods: range, free: set[str]) -> Iterator[Cheat]:
        method, share, names = scheme.method(self._rng, self._fields), _false_share(scheme, strength), sorted(free)
        assert method
        first_day, last_day = self._calendar.start_of(periods[0]), self._calendar.end_of(periods[-1])
        judged_on = last_day if scheme.is_lasting else self._calendar.end_of(periods[0]) + timedelta(self._lag(scheme))
        for place in self._rng.choice(len(names), scheme.partners, replace=False):
            # All that it adds is false.
            rise = self._rng.uniform(0, min(_MOST_RISE, share / (1 - share)))
            yield Cheat(names[place], scheme, strength, method, rise, periods, first_day, last_day, judged_on)
