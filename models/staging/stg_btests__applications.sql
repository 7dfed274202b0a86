-- One row per application, mapped and typed by the current settings.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}
{% set relation, settings = btests.input_relation('applications'), btests.settings() %}
{% set input = btests.applications_input() %}

{{ btests.staged_applications(relation, btests.application_fields(relation, settings), settings, input) }}
