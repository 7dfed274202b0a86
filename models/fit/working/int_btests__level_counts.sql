-- One row per B-test, segment and level that `train` applications fall in. A segment counts its narrower ones too.
{{ config(enabled=btests.has_input('applications')) }}

with

applications as (select * from {{ ref('btests', 'int_btests__binned_applications') }}),

segments as (select * from {{ ref('btests', 'int_btests__segments') }}),

fit as (select * from {{ ref('btests', 'int_btests__fit') }}),

train as (
    select applications.*
    from applications
    inner join fit on applications.applied_on between fit.train_first_day and fit.train_last_day
),

own_counts as (
    {{ btests.literal_rows(btests.store_parts().level_counts, []) }}
    {% for predictor in btests.b_tests(btests.settings().predictors) %}
        union all
        select
            {{ btests.text(predictor.name) }} as predictor,
            segment,
            level_{{ predictor.number }} as level_number,
            count(*) as applications
        from train
        group by segment, level_{{ predictor.number }}
    {% endfor %}
)

select
    own_counts.predictor,
    segments.containing_segment as segment,
    own_counts.level_number,
    cast(sum(own_counts.applications) as bigint) as applications
from own_counts
inner join segments on own_counts.segment = segments.segment
group by own_counts.predictor, segments.containing_segment, own_counts.level_number
