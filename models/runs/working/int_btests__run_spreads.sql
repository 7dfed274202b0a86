-- One row per predictor of the run that scores, or of the last fit: how far honest partners differ on it.
-- A run of format 1 has none stored, and its watchlist uses cautious defaults.
{{ config(enabled=btests.has_input('applications')) }}
{% set predictors = btests.row_of(ref('btests', 'int_btests__scope')).settings.predictors %}

with

predictors as ({{ btests.literal_rows({'name': 'text', 'number': 'integer'}, predictors) }}),

fitted as (
    {{ btests.part_of_run(
        'spreads', ref('btests', 'int_btests__scope'),
        ref('btests', 'store_btests__spreads'), ref('btests', 'int_btests__spreads')
    ) }}
)

select
    predictors.name as predictor,
    predictors.number as predictor_number,
    {% for name, value in btests.evidence_constants().unfitted_spreads.items() %}
        coalesce(fitted.{{ name }}, {{ value }}) as {{ name }},
    {% endfor %}
    fitted.partners
from predictors
left join fitted on predictors.number = fitted.predictor_number
