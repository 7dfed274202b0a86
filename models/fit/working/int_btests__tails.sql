-- One row per numeric B-test and segment: the values that the lowest and the highest tenth of its `train` applications
-- lie beyond. A large segment is sampled as in int_btests__sampled_answers, down to about 2,000.
{{ config(enabled=btests.has_input('applications')) }}
{% set numbers = btests.settings().predictors | selectattr('type', 'equalto', 'numeric') | list %}

with

train as {{ btests.not_materialized() }} (
    select
        applications.*,
        {{ btests.sampling_turn() }} as turn
    from {{ ref('btests', 'int_btests__binned_applications') }} as applications
    inner join {{ ref('btests', 'int_btests__fit') }} as fit
        on applications.applied_on between fit.train_first_day and fit.train_last_day
),

sizes as (
    select
        segment,
        {{ btests.as_bigint('floor(count(*) / 2e3)') }} + 1 as turns
    from train
    group by segment
),

sampled as {{ btests.materialized() }} (
    select train.* from train
    inner join sizes on train.segment = sizes.segment and mod(train.turn, sizes.turns) = 0
),

given as (
    {{ btests.literal_rows({'predictor': 'text', 'segment': 'text', 'given_number': 'double'}, []) }}
    {% for predictor in numbers %}
        union all
        select
            {{ btests.text(predictor.name) }} as predictor,
            segment,
            value_{{ predictor.number }} as given_number
        from sampled
        where value_{{ predictor.number }} is not null
    {% endfor %}
),

ranked as (
    select
        *,
        row_number() over (partition by predictor, segment order by given_number) as place,
        count(*) over (partition by predictor, segment) as total
    from given
)

select
    predictor,
    segment,
    min(case when 10 * place > total then given_number end) as low_cut,
    max(case when 10 * (total + 1 - place) > total then given_number end) as high_cut
from ranked
group by predictor, segment
