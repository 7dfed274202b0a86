-- The head of the queue, with the totals of all of it.
select
    case_rank, entity_id, is_alarm, expected_risk, fraud_confidence, di_confidence, estimated_cost, summary,
    evidence_kinds, evidence_count, last_evidence_on, last_verdict, last_closed_on,
    {% for name, column in facts.case_column_names.items() %}{{ column }} as {{ name }}, {% endfor %}
    max(as_of) over () as as_of,
    count(case when is_alarm then 1 end) over () as all_alarms,
    sum(case when is_alarm then expected_risk end) over () as all_risk,
    count(*) over () as total
from {{ ref('btests__cases') }}
order by case_rank
limit {{ limits.rows }}
