-- One row per B-test and application of a sample of `train`, which is enough to learn patterns from. The sample has
-- every k-th day of each partner, in turns, and about 20,000 applications. It is the same on every warehouse.
{{ config(enabled=btests.has_input('applications')) }}
{% set b_tests = btests.b_tests(btests.settings().predictors) %}

with

train as {{ btests.not_materialized() }} (
    select
        applications.*,
        {{ btests.sampling_turn() }} as turn
    from {{ ref('btests', 'int_btests__binned_applications') }} as applications
    inner join {{ ref('btests', 'int_btests__fit') }} as fit
        on applications.applied_on between fit.train_first_day and fit.train_last_day
),

size as (select {{ btests.as_bigint('floor(count(*) / 2e4)') }} + 1 as turns from train),

sampled as {{ btests.materialized() }} (
    select
        train.*,
        row_number() over (order by train.turn) as sample_number
    from train
    inner join size on mod(train.turn, size.turns) = 0
),

fields as (
    {{ btests.literal_rows({'name': 'text', 'number': 'integer'}, b_tests) }}
)

select
    sampled.sample_number,
    fields.name as predictor,
    fields.number as predictor_number,
    {{ btests.level_of('fields.name', b_tests) }} as level_number,
    case fields.number
        {% for predictor in b_tests %}
            when {{ predictor.number }} then {{ btests.group_of(predictor) }}
        {% endfor %}
        when 0 then 0
    end as group_number,
    case fields.number
        {% for predictor in b_tests if predictor.type == 'numeric' %}
            when {{ predictor.number }} then {{ btests.as_double('sampled.value_' ~ predictor.number) }}
        {% endfor %}
        when 0 then {{ btests.as_double('null') }}
    end as given_number
from sampled
cross join fields
