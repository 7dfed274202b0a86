-- One row per predictor: how far honest partners differ on it, and whether it is suspended today.
-- depends_on: {{ ref('btests', 'int_btests__active_run') }}
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.evidence_plan(run) %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

spreads as (select * from {{ ref('btests', 'int_btests__spreads') }}),

suspended as (
    select * from {{ ref('btests', 'int_btests__suspensions') }}
    where week_number = {{ plan.last_week }}
),

phrases as ({{ btests.group_phrases(ref('btests', 'int_btests__run_bins'), run.settings.predictors) }})

select
    spreads.predictor,
    spreads.between_spread,
    spreads.within_spread,
    volume.within_spread as volume_spread,
    spreads.weight,
    {{ btests.as_integer('spreads.partners') }} as partners_measured,
    suspended.predictor_number is not null as is_suspended,
    'At the average partner, ' || coalesce(phrases.phrase, 'blank or unlisted answers') || ' went from '
    || {{ btests.percent_text('suspended.earlier_share') }} || ' to '
    || {{ btests.percent_text('suspended.recent_share') }}
    || '. That is no sign of fraud, so ' || spreads.predictor || ' is set aside.'
        as suspension_reason,
    scope.run_id,
    scope.last_day as as_of
from spreads
inner join scope on scope.applications > 0
inner join spreads as volume on volume.predictor_number = 0
left join suspended on spreads.predictor_number = suspended.predictor_number
left join phrases
    on suspended.predictor_number = phrases.predictor_number and suspended.group_number = phrases.group_number
where spreads.predictor_number between 1 and {{ run.settings.predictors | length }}
