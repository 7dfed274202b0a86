-- One row per application with a plausible date, mapped and typed by today's settings.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}
{% set relation, settings = btests.input_relation('applications'), btests.settings() %}
{% set fields = btests.application_fields(relation, settings) %}

with

span as (select * from {{ ref('btests', 'stg_btests__input') }}),

typed as ({{ btests.select_fields(relation, fields) }})

select {{ btests.application_columns(fields, settings) }}
from typed
inner join span on typed.applied_on between span.first_day and span.last_day
