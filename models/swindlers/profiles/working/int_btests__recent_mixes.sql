-- One row per entity, B-test that is not suspended, and group: its last window beside its own past. A view, which only
-- the search for look-alikes reads.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = dict(btests.scoring_plan(run), predictors=btests.b_tests(run.settings.predictors)) %}
{% set past_end = btests.day_after(run.last_day, -plan.window_days) %}

with

{{ btests.segment_lifts(ref('btests', 'int_btests__run_level_counts'), plan) }},

spreads as (select * from {{ ref('btests', 'int_btests__run_spreads') }}),

portfolio as (
    select * from {{ ref('btests', 'int_btests__scoring_portfolio') }}
    where period_number = {{ plan.last_step }} and span = {{ plan.spans[-1] }} and not is_suspended
),

phrases as ({{ btests.group_phrases(ref('btests', 'int_btests__run_bins'), plan.predictors) }}),

{% for name, days in {
    'past': [btests.day_after(past_end, 1 - plan.past_blocks * plan.window_days), past_end],
    'recent': [btests.day_after(past_end, 1), run.last_day],
}.items() %}
    {{ name }}_applications as {{ btests.not_materialized() }} (
        select
            *,
            0 as period_number
        from ({{ btests.by_entity(ref('btests', 'int_btests__scoring_applications')) }}) as copies
        where {{ btests.within('applied_on', days) }}
    ),

    {{ name }} as ({{ btests.group_hits(name ~ '_applications', plan, ['entity_id']) }}),
{% endfor %}

mean_lifts as ({{ btests.entity_lifts('recent_applications', plan) }}),

compared as (
    select
        recent.*,
        phrases.phrase,
        spreads.within_spread,
        coalesce(past.hits, 0) as past_hits,
        coalesce(past.applications, 0) as past_applications,
        1 / spreads.between_spread - 1 as segment_size,
        {{ btests.entity_segment_share('recent.group_number', plan) }} as segment_share
    from recent
    inner join phrases
        on recent.predictor_number = phrases.predictor_number and recent.group_number = phrases.group_number
    inner join portfolio on recent.predictor_number = portfolio.predictor_number
    inner join spreads on recent.predictor_number = spreads.predictor_number
    inner join mean_lifts
        on recent.entity_id = mean_lifts.partner_number and recent.predictor_number = mean_lifts.predictor_number
    left join past
        on
            recent.entity_id = past.entity_id
            and recent.predictor_number = past.predictor_number
            and recent.group_number = past.group_number
    {{ btests.computed_once() }}
)

select
    entity_id,
    predictor_number,
    group_number,
    phrase,
    hits,
    applications,
    {{ btests.own_share('past_hits', 'past_applications', 'segment_share') }} as own_share,
    {{ btests.own_size('past_applications') }} as own_size
from compared
