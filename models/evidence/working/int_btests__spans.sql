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

reach as ({{ btests.literal_rows({'span_weeks': 'integer', 'age': 'integer'}, reaches) }}),

-- Each week is part of the spans that end with it and with the next ones.
spans as (
    select
        weeks.entity_id,
        weeks.predictor_number,
        weeks.week_number + reach.age as week_number,
        reach.span_weeks,
        {{ btests.summed_counts(plan) }}
    from weeks
    cross join reach
    where weeks.week_number + reach.age between {{ first_week }} and {{ plan.last_week }}
    group by weeks.entity_id, weeks.predictor_number, weeks.week_number + reach.age, reach.span_weeks
),

-- Today everybody is weighed, for the watchlist.
weighed as (
    select
        entity_id,
        week_number,
        first_week >= {{ plan.first_week + plan.spans[-1] }} as is_newcomer,
        {{ btests.period_of('week_number + 1 - ' ~ plan.spans[-1], plan.block_weeks) }} - 1 as last_block
    from weeks
    where predictor_number = 0 and (window_applications >= {{ plan.fewest }} or week_number = {{ plan.last_week }})
)

select
    spans.*,
    weighed.is_newcomer,
    {{ btests.past_counts(plan) }}
from spans
inner join weighed on spans.entity_id = weighed.entity_id and spans.week_number = weighed.week_number
left join pasts
    on
        spans.entity_id = pasts.entity_id
        and spans.predictor_number = pasts.predictor_number
        and weighed.last_block = pasts.last_block
left join suspensions
    on spans.predictor_number = suspensions.predictor_number and spans.week_number = suspensions.week_number
where spans.applications > 0 and suspensions.week_number is null
