-- One row per application that lies in the days of some evidence of an open case.
{{ config(enabled=btests.has_input('applications')) }}

with

evidence as (
    select * from {{ ref('btests', 'btests__case_evidence') }}
    where applied_from is not null
),

applications as (
    select
        partner_id,
        application_id,
        applied_on,
        amount,
        defaulted
    from {{ ref('btests', 'stg_btests__unflagged_applications') }}
    where
        applied_on >= (select min(evidence.applied_from) from evidence)
        and partner_id in (select evidence.entity_id from evidence)
),

-- Applications need no id, so their days are matched to the evidence first.
days as (
    select distinct
        partner_id,
        applied_on
    from applications
),

covered_days as (
    select
        days.partner_id,
        days.applied_on,
        count(*) as evidence_count
    from days
    inner join evidence
        on
            days.partner_id = evidence.entity_id
            and days.applied_on between evidence.applied_from and evidence.applied_until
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
