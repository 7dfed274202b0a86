-- One row per partner with a fraud confidence.
{{ config(enabled=btests.has_input('applications')) }}

with

profiles as (select * from {{ ref('btests', 'btests__profiles') }}),

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

standings as (select * from {{ ref('btests', 'int_btests__standings') }})

select
    profiles.partner_id as entity_id,
    'profile' as kind,
    profiles.partner_id as source_id,
    profiles.last_applied_on as occurred_on,
    scope.last_day as as_of,
    profiles.current_from as applied_from,
    profiles.last_applied_on as applied_until,
    profiles.fraud_confidence as confidence,
    {{ btests.as_money('null') }} as amount,
    profiles.fraud_confidence >= {{ btests.settings().case_min_confidence }} as opens_case,
    coalesce(profiles.current_from > standings.closed_on, true) as is_fresh,
    profiles.reason || '.' as description
from profiles
cross join scope
left join standings on profiles.partner_id = standings.entity_id
where profiles.fraud_confidence is not null
