-- One row per application, as the scoring run reads it but without its flags.
-- A flag may need a window over all applications, and a filter on days cannot pass through a window.
{{ config(enabled=btests.has_input('applications')) }}
{% set relation, run = btests.input_relation('applications'), btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set settings = dict(run.settings, predictors=btests.b_tests(run.settings.predictors)) %}
{% set fields = btests.application_fields(relation, settings) %}

with

typed as ({{ btests.select_fields(relation, fields) }})

select {{ btests.application_columns(fields, settings) }}
from typed
where {{ btests.is_in_span('applied_on', run) }}
