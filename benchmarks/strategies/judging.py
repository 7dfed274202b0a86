"""Judge alerts against the truth, in one year. It uses none of the package's own figures."""

from dataclasses import dataclass
from datetime import date

from btests.warehouse.connection import Warehouse

HORIZON_DAYS = 60
BREAK_EVEN_RATE = 0.05
# The last invented applications stay in a window for a while, and an alert on them is still right.
GRACE_DAYS = 60


@dataclass(frozen=True)
class Year:
    warehouse: Warehouse
    applications: str
    truth: str
    first_day: date
    last_day: date
    investigation_cost: float

    def informant(self) -> str:
        """Alerts on the seventh day of each fraud, or of the year if the fraud began before it."""
        day = f"greatest(first_fraud_on, date '{self.first_day}') + 6"
        return f"select partner_id, {day} as alerted_on from {self.truth} where last_fraud_on >= {day}"

    def judge(self, alerts: str) -> dict[str, object]:
        """`alerts` is a query with partner_id and alerted_on. A partner's first in the year counts."""
        (row,) = self.warehouse.rows(f"""
            with

            firsts as (
                select partner_id, min(alerted_on) as alerted_on
                from ({alerts})
                where alerted_on between date '{self.first_day}' and date '{self.last_day}'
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
                    alerted_on between first_fraud_on and last_fraud_on + {GRACE_DAYS} as is_right,
                    partner_id in (select partner_id from ({self.informant()})) as is_named,
                    first_fraud_on >= date '{self.first_day}' as began_in_year,
                    alerted_on - first_fraud_on + 1 as days
                from firsts
                left join {self.truth} using (partner_id)
            )

            select
                coalesce(sum(saving), 0)::double as net_saving,
                count(*) as alerted,
                count(*) filter (is_right) as right_alerts,
                count(*) filter (is_right and is_named) as caught,
                coalesce(list(days order by days) filter (is_right and began_in_year), []) as days
            from judged
        """)
        return row
