-- One row per entity, week that this build weighs, span and signal that is not suspended: its counts beside those of
-- the past that ends before the longest span. A view, as these rows are many and are read once.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, first_week = btests.evidence_plan(run), btests.week_holding(run.recounted_from, run) %}
{% set counts = ['applications', 'separate_applications'] + btests.volume_columns() %}
{% for g in plan.groups %}{% do counts.append('expected_' ~ g) %}{% endfor %}

with

weeks as {{ btests.not_materialized() }} (
    select * from {{ btests.from_view(ref('btests', 'int_btests__weeks')) }}
    where week_number > {{ first_week - plan.spans[-1] }} and {{ btests.is_in_batch('entity_id') }}
),

pasts as (
    select * from {{ btests.from_view(ref('btests', 'int_btests__pasts')) }}
    where {{ btests.is_in_batch('entity_id') }}
),

suspensions as (select * from {{ btests.from_view(ref('btests', 'int_btests__suspensions')) }}),

-- A span is made of two of the next shorter, where that is half of it, or else of its weeks.
{% for span in plan.spans %}
    {% set part = loop.previtem if not loop.first and span == 2 * loop.previtem else 1 %}
    ages_{{ span }} as ({{ btests.integers(span // part) }}),

    spans_{{ span }} as (
        select
            {% for g in plan.groups %}
                sum(hits_{{ g }}) as hits_{{ g }},
            {% endfor %}
            {% for name in counts %}
                sum({{ name }}) as {{ name }},
            {% endfor %}
            parts.entity_id,
            parts.predictor_number,
            parts.week_number + {{ part }} * ages.n as week_number
        from {{ 'weeks' if part == 1 else 'spans_' ~ part }} as parts
        cross join ages_{{ span }} as ages
        group by parts.entity_id, parts.predictor_number, parts.week_number + {{ part }} * ages.n
    ),

{% endfor %}
spans as (
    {% for span in plan.spans %}
        {{ 'union all' if not loop.first }}
        select
            *,
            {{ span }} as span_weeks
        from spans_{{ span }}
    {% endfor %}
),

-- Today everybody is weighed, for the watchlist.
weighed as (
    select
        entity_id,
        week_number,
        first_week >= {{ plan.first_week + plan.spans[-1] }} as is_newcomer
    from weeks
    where
        predictor_number = 0
        and week_number >= {{ first_week }}
        and (window_applications >= {{ plan.fewest }} or week_number = {{ plan.last_week }})
)

-- Flags may be known in other weeks than their applications.
select
    {% for g in plan.groups %}
        least(spans.hits_{{ g }}, spans.applications) as hits_{{ g }},
    {% endfor %}
    {% for name in counts + ['entity_id', 'predictor_number', 'week_number', 'span_weeks'] %}
        spans.{{ name }},
    {% endfor %}
    weighed.is_newcomer,
    {{ btests.past_counts(plan) }}
from spans
left join pasts
    on
        spans.entity_id = pasts.entity_id
        and spans.predictor_number = pasts.predictor_number
        and {{ btests.period_of('spans.week_number + 1 - ' ~ plan.spans[-1], plan.block_weeks) }} - 1 = pasts.last_block
inner join weighed on spans.entity_id = weighed.entity_id and spans.week_number = weighed.week_number
left join suspensions
    on spans.predictor_number = suspensions.predictor_number and spans.week_number = suspensions.week_number
where spans.applications > 0 and suspensions.week_number is null
