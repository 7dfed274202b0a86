-- One row per application that lies in the days of an open case's alert or profile.
{{ config(enabled=btests.has_input('applications')) }}
{% set evidence = ref('btests', 'btests__case_evidence') %}

with

evidence as (select * from {{ evidence }}),

applications as (select * from {{ ref('btests', 'stg_btests__scoring_applications') }}),

-- Applications need no id, so their days are matched to the evidence first.
days as (
    select distinct
        partner_id,
        applied_on
    from applications
    where applied_on >= (select min(first_day) from evidence) and partner_id in (select entity_id from evidence)
),

covered_days as (
    select
        days.partner_id,
        days.applied_on,
        count(*) as evidence_count
    from days
    inner join evidence
        on days.partner_id = evidence.entity_id and days.applied_on between evidence.first_day and evidence.last_day
    where evidence.kind in ('trigger', 'score', 'profile')
    group by days.partner_id, days.applied_on
)

select
    applications.partner_id as entity_id,
    applications.application_id,
    applications.applied_on,
    applications.amount,
    applications.defaulted = 1 as defaulted,
    {{ btests.as_integer('covered_days.evidence_count') }} as evidence_count
from applications
inner join covered_days
    on applications.partner_id = covered_days.partner_id and applications.applied_on = covered_days.applied_on
