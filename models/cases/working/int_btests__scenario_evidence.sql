-- One row per entity and scenario in which a recent action has led to a warning.
{{ config(enabled=btests.has_scenarios()) }}

with

warnings as (
    select
        *,
        cast(occurred_at as date) as occurred_on
    from {{ ref('btests', 'btests__scenario_warnings') }}
    where warning is not null
),

today as (select cast(max(occurred_at) as date) as as_of from {{ ref('btests', 'stg_btests__events') }})

select
    warnings.entity_id,
    'scenario' as kind,
    warnings.scenario as source_id,
    warnings.occurred_on,
    today.as_of,
    cast(null as date) as applied_from,
    cast(null as date) as applied_until,
    {{ btests.faded_probability('1 + 19 * warnings.danger', 'warnings.occurred_on', 'today.as_of') }} as confidence,
    {{ btests.as_money('null') }} as amount,
    true as opens_case,
    true as is_strong,
    true as is_fresh,
    warnings.warning as description
from warnings
cross join today
where {{ btests.is_recent('warnings.occurred_on', 'today.as_of') }}
