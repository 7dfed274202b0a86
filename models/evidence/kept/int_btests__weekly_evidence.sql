-- One row per entity and week that was weighed: its raw evidence, each feature's part of it, and its three strongest
-- reasons. The last week ends today, and may be unfinished.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_recounted(ref('btests', 'int_btests__scope')) }}"
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}

with

terms as {{ btests.not_materialized() }} (
    select * from {{ ref('btests', 'int_btests__terms') }}
    union all
    select * from {{ ref('btests', 'int_btests__ring_terms') }}
),

volumes as (
    select * from {{ ref('btests', 'int_btests__weeks') }}
    where predictor_number = 0
),

phrases as ({{ btests.group_phrases(ref('btests', 'int_btests__run_bins'), btests.counted_signals(run)) }}),

totals as (
    select
        {% for feature in btests.scorecard_features() %}
            {{ btests.rounded_share(
                'sum(case when ' ~ btests.feature_of(btests.counted_signals(run)) ~ " = '" ~ feature
                ~ "' then raw_evidence else 0 end)", 6
            ) }} as {{ feature }},
        {% endfor %}
        entity_id,
        week_number,
        max(span_days) as span_days,
        max(companion_id) as companion_id,
        {{ btests.rounded_share('sum(raw_evidence)', 6) }} as raw_evidence
    from terms
    group by entity_id, week_number
),

told as (
    select
        terms.entity_id,
        terms.week_number,
        {{ btests.as_text('terms.observed') }} || ' '
        || coalesce(
            'of ' || {{ btests.as_text('terms.applications') }} || ' ' || {{ btests.term_phrase() }}, 'applications'
        )
        || '; ' || {{ btests.expected_text('terms.expected') }} as reason,
        row_number() over (
            partition by terms.entity_id, terms.week_number order by terms.raw_evidence desc, terms.predictor_number asc
        ) as reason_number
    from terms
    left join phrases on terms.predictor_number = phrases.predictor_number and terms.group_number = phrases.group_number
    where terms.raw_evidence > 0
),

reasons as (
    select
        {% for number in [1, 2, 3] %}
            max(case when reason_number = {{ number }} then reason end) as reason_{{ number }},
        {% endfor %}
        entity_id,
        week_number
    from told
    group by entity_id, week_number
)

select
    totals.*,
    reasons.reason_1,
    reasons.reason_2,
    reasons.reason_3,
    {{ btests.as_integer('volumes.applications') }} as week_applications,
    {{ btests.as_integer('volumes.window_applications') }} as window_applications
from totals
inner join volumes on totals.entity_id = volumes.entity_id and totals.week_number = volumes.week_number
left join reasons on totals.entity_id = reasons.entity_id and totals.week_number = reasons.week_number
