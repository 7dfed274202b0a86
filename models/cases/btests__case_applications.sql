-- One row per open case and application in the days of its evidence, with how likely it is to be invented.
{{ config(enabled=btests.has_input('applications')) }}

with

evidence as (select * from {{ ref('btests', 'btests__case_evidence') }}),

suspicions as (select * from {{ ref('btests', 'int_btests__suspicions') }})

select
    entity_id,
    application_id,
    applied_on,
    amount,
    defaulted = 1 as defaulted,
    evidence_count,
    suspicion,
    reason,
    partner_id
    {% for level in btests.entity_levels() %}
        || coalesce(', ' || {{ level.staged }}, '')
    {% endfor %} as handled_by
from suspicions
where entity_id in (select evidence.entity_id from evidence)
