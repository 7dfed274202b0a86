-- One row per ordered pair of predictors of the run that scores, or of the last fit: how alike they are.
-- A run of format 1 has none stored, and its watchlist uses a cautious default.
{{ config(enabled=btests.has_input('applications')) }}
{% set predictors = btests.row_of(ref('btests', 'int_btests__scope')).settings.predictors %}

with

predictors as ({{ btests.literal_rows({'number': 'integer'}, predictors) }}),

fitted as (
    {{ btests.part_of_run(
        'likenesses', ref('btests', 'int_btests__scope'),
        ref('btests', 'store_btests__likenesses'), ref('btests', 'int_btests__likenesses')
    ) }}
)

select
    one.number as predictor_number,
    other.number as other_number,
    coalesce(fitted.likeness, {{ btests.unfitted_likeness('one.number', 'other.number') }}) as likeness
from predictors as one
cross join predictors as other
left join fitted on one.number = fitted.predictor_number and other.number = fitted.other_number
