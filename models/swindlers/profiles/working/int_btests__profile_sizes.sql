-- One row per partner with an application in the current profile: how much each of its two profiles holds.
{{ config(enabled=btests.has_input('applications')) }}
{% set span = btests.profile_span(btests.row_of(ref('btests', 'int_btests__scope')).last_day) %}

with

applications as (
    select
        partner_id,
        applied_on,
        {{ btests.profile_weight(span) }} as weight
    from {{ ref('btests', 'int_btests__scoring_applications') }}
    where applied_on >= {{ btests.date(span.history[0]) }}
),

totals as (
    select
        partner_id,
        max(applied_on) as last_applied_on,
        count(case when weight > 0 then 1 end) as current_applications,
        count(case when weight = 0 then 1 end) as history_applications,
        {{ btests.as_double('sum(weight)') }} as weight,
        {{ btests.as_double('sum(weight * weight)') }} as squared_weight
    from applications
    group by partner_id
)

select
    partner_id,
    {{ btests.as_integer('row_number() over (order by partner_id)') }} as partner_number,
    last_applied_on,
    current_applications,
    history_applications,
    weight,
    -- Both profiles are samples, so their variances add. Unequal weights count as fewer applications (Kish).
    case
        when history_applications >= {{ btests.settings().profile_min_history }}
            then 1 / (squared_weight / (weight * weight) + {{ btests.ratio(1, 'history_applications') }})
    end as effective_applications
from totals
where current_applications > 0
