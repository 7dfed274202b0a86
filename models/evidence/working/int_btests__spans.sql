-- One row per entity, week that this build weighs, span and signal that is not suspended: its counts beside those of
-- the past that ends before the longest span. A view, as these rows are many and are read once.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, first_week = btests.evidence_plan(run), btests.week_holding(run.recounted_from, run) %}
{% set reaches = [] %}
{% for span in plan.spans %}
    {% for age in range(span) %}{% do reaches.append({'span_weeks': span, 'age': age}) %}{% endfor %}
{% endfor %}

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

-- Today everybody is weighed, for the watchlist.
reaches as (
    select
        weeks.entity_id,
        weeks.week_number as last_week,
        weeks.week_number - reach.age as week_number,
        reach.span_weeks
    from weeks
    cross join ({{ btests.literal_rows({'span_weeks': 'integer', 'age': 'integer'}, reaches) }}) as reach
    where
        weeks.predictor_number = 0
        and weeks.week_number >= {{ first_week }}
        and (weeks.window_applications >= {{ plan.fewest }} or weeks.week_number = {{ plan.last_week }})
),

spans as (
    select
        weeks.entity_id,
        reaches.last_week as week_number,
        reaches.span_weeks,
        weeks.predictor_number,
        max(weeks.first_week) >= {{ plan.first_week + plan.spans[-1] }} as is_newcomer,
        {{ btests.summed_counts(plan) }}
    from reaches
    inner join weeks on reaches.entity_id = weeks.entity_id and reaches.week_number = weeks.week_number
    group by weeks.entity_id, reaches.last_week, reaches.span_weeks, weeks.predictor_number
    having sum(weeks.applications) > 0
)

select
    spans.*,
    {{ btests.past_counts(plan) }}
from spans
left join pasts
    on
        spans.entity_id = pasts.entity_id
        and spans.predictor_number = pasts.predictor_number
        and {{ btests.period_of('spans.week_number + 1 - ' ~ plan.spans[-1], plan.block_weeks) }} - 1 = pasts.last_block
left join suspensions
    on spans.predictor_number = suspensions.predictor_number and spans.week_number = suspensions.week_number
where suspensions.week_number is null
