-- One row per application, mapped and typed by the settings of the run that scores it. The report reads it.
{{ config(enabled=btests.has_input('applications')) }}
{% set relation, run = btests.input_relation('applications'), btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set fields = btests.application_fields(relation, run.settings) %}

with

typed as ({{ btests.select_fields(relation, fields) }})

select {{ btests.application_columns(fields, run.settings) }}
from typed
where {{ btests.is_in_span('applied_on', run) }}
