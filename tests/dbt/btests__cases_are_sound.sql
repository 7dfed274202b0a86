-- Every case has its evidence, and figures that are in range.
{{ config(enabled=btests.has_cases()) }}

with

cases as (select * from {{ ref('btests', 'btests__cases') }}),

evidence as (
    select
        entity_id,
        count(case when description is not null and confidence between 0 and 1 then 1 end) as sound_pieces
    from {{ ref('btests', 'btests__case_evidence') }}
    group by entity_id
)

select coalesce(cases.entity_id, evidence.entity_id) as entity_id
from cases
full outer join evidence on cases.entity_id = evidence.entity_id
where not coalesce(
    cases.evidence_count = evidence.sound_pieces
    and coalesce(cases.fraud_confidence, 0) between 0 and 1
    and coalesce(cases.di_confidence, 0) between 0 and 1
    and coalesce(cases.estimated_cost, 0) >= 0
    and cases.summary != '',
    false
)
