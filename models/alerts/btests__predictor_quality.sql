-- One row per predictor: how far honest partners differ on it, and whether it is suspended today.
-- depends_on: {{ ref('btests', 'int_btests__active_run') }}
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.scoring_plan(run) %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

spreads as (select * from {{ ref('btests', 'int_btests__run_spreads') }}),

weights as ({{ btests.predictor_weights(ref('btests', 'int_btests__run_likenesses')) }}),

suspended as (
    select * from {{ ref('btests', 'int_btests__scoring_portfolio') }}
    where is_suspended and period_number = {{ plan.last_step }} and span = {{ plan.block_steps }}
),

phrases as ({{ btests.group_phrases(ref('btests', 'int_btests__run_bins'), run.settings.predictors) }})

select
    spreads.predictor,
    spreads.between_spread,
    spreads.within_spread,
    spreads.volume_spread,
    weights.weight,
    spreads.partners as partners_measured,
    suspended.predictor_number is not null as is_suspended,
    'At the average partner, ' || coalesce(phrases.phrase, 'one group') || ' went from '
    || {{ btests.percent_text('suspended.earlier_share') }} || ' to '
    || {{ btests.percent_text('suspended.recent_share') }}
    || '. That is no sign of fraud, so ' || spreads.predictor || ' is set aside; the other predictors keep watching.'
        as suspension_reason,
    scope.run_id,
    scope.last_day as as_of
from spreads
inner join scope on scope.applications > 0
inner join weights on spreads.predictor_number = weights.predictor_number
left join suspended on spreads.predictor_number = suspended.predictor_number
left join phrases
    on suspended.predictor_number = phrases.predictor_number and suspended.moved_group = phrases.group_number
