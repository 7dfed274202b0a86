"""Judge alerts and scores against the truth, in one year. It uses none of the package's own figures."""

from dataclasses import dataclass
from datetime import date

from btests.warehouse.connection import Row, Warehouse

HORIZON_DAYS = 60
BREAK_EVEN_RATE = 0.05
# The last invented applications stay in a window for a while, and an alert on them is still right.
GRACE_DAYS = 60
CASE_DAYS = 90
BANDS = [0, 0.01, 0.03, 0.1, 0.3, 0.5, 0.7, 0.9]


@dataclass(frozen=True)
class Year:
    """`truth` has a row for each fraud. Windows end every seventh day from `origin`."""

    warehouse: Warehouse
    applications: str
    truth: str
    origin: date
    first_day: date
    last_day: date
    investigation_cost: float

    def informant(self) -> str:
        """Alerts on the seventh day of each fraud, or of the year if the fraud began before it."""
        day = f"greatest(first_fraud_on, date '{self.first_day}') + 6"
        return f"select partner_id, {day} as alerted_on from {self.truth} where last_fraud_on >= {day}"

    def partners(self) -> int:
        query = f"select count(distinct partner_id) from {self.applications} where {self._has('applied_on')}"
        return int(self.warehouse.query(query)[1][0][0])

    def judge(self, alerts: str) -> Row:
        """`alerts` is a query with partner_id and alerted_on. A partner's first in the year counts."""
        (row,) = self.warehouse.rows(f"""
            with

            firsts as (
                select partner_id, min(alerted_on) as alerted_on
                from ({alerts})
                where {self._has("alerted_on")}
                group by partner_id
            ),

            judged as (
                select
                    (
                        select coalesce(sum(amount * (defaulted::int - {BREAK_EVEN_RATE})), 0)
                        from {self.applications} as loans
                        where loans.partner_id = firsts.partner_id
                            and loans.applied_on - firsts.alerted_on between 1 and {HORIZON_DAYS}
                    ) / (1 - {BREAK_EVEN_RATE}) - {self.investigation_cost} as saving,
                    (
                        select max(first_fraud_on) from {self.truth} as truth
                        where truth.partner_id = firsts.partner_id
                            and firsts.alerted_on between first_fraud_on and last_fraud_on + {GRACE_DAYS}
                    ) as began_on,
                    partner_id in (select partner_id from ({self.informant()})) as is_named,
                    alerted_on
                from firsts
            )

            select
                coalesce(sum(saving), 0)::double as net_saving,
                count(*) as alerted,
                count(began_on) as right_alerts,
                count(began_on) filter (is_named) as caught,
                coalesce(list_sort(list(alerted_on - began_on + 1) filter (began_on >= date '{self.first_day}')), [])
                    as days
            from judged
        """)
        return row

    def queue(self, alerts: str, probabilities: str) -> Row:
        """Every fourth week: the n who have cheated for two weeks and still do, and those in the first n cases.

        It replays btests__cases from `alerts` and a query of partner_id, window_end and probability.
        """
        (row,) = self.warehouse.rows(f"""
            with

            days as (
                select day from (select date '{self.origin}' + (28 * n - 1)::int as day from range(100) as numbers (n))
                where {self._has("day")}
            ),

            cheats as (
                select distinct day, partner_id from days
                inner join {self.truth} on day between first_fraud_on + 14 and last_fraud_on
            ),

            cases as (
                select distinct day, partner_id from days
                inner join ({alerts}) on day - alerted_on between 0 and {CASE_DAYS - 1}
            ),

            risks as (
                select cases.*, coalesce(scores.probability, 0) * (
                    select coalesce(sum(amount), 0) from {self.applications} as loans
                    where loans.partner_id = cases.partner_id
                        and cases.day - loans.applied_on between 0 and {HORIZON_DAYS - 1}
                ) as risk
                from cases
                left join ({probabilities}) as scores
                    on cases.partner_id = scores.partner_id and cases.day = scores.window_end
            ),

            ranked as (
                select *, row_number() over (partition by day order by risk desc, partner_id) as place from risks
            ),

            counted as (select *, count(*) over (partition by day) as n from cheats)

            select count(*) as cheating, count(*) filter (place <= n) as on_top
            from counted
            left join ranked using (day, partner_id)
        """)
        return row

    def calibration(self, probabilities: str) -> list[Row]:
        """For each band of probability: its partner-weeks, their summed probability, and those with fraud that week."""
        return self.warehouse.rows(f"""
            select
                list_max(list_filter({BANDS}, lambda bound: bound <= probability))::double as band,
                count(*) as weeks,
                sum(probability) as predicted,
                count(*) filter (exists (
                    select 1 from {self.truth} as truth
                    where truth.partner_id = scores.partner_id
                        and window_end between first_fraud_on and last_fraud_on + 6
                )) as cheating
            from ({probabilities}) as scores
            where {self._has("window_end")}
            group by 1
        """)

    def _has(self, day: str) -> str:
        return f"{day} between date '{self.first_day}' and date '{self.last_day}'"
