-- One row per application that this build scores, mapped and typed by the settings of the run that scores it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_refresh']) }}
{% set relation, scope = btests.input_relation('applications'), btests.scope() %}
{% set fields = btests.application_fields(relation, scope.settings) %}

with

staged as (
    {{ btests.staged_applications(relation, fields, scope.settings, scope.input, since=scope.first_read_day) }}
)

select * from staged
where applied_on >= {{ btests.date(scope.first_read_day) }}
