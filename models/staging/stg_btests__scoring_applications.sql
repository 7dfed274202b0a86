-- One row per application, mapped and typed by the settings of the run that scores it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_refresh']) }}
{% set relation, scope = btests.input_relation('applications'), btests.scope() %}

{{ btests.staged_applications(
    relation, btests.application_fields(relation, scope.settings), scope.settings, scope.input
) }}
