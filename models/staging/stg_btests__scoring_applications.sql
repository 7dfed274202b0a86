-- One row per application, mapped and typed by the settings of the run that scores it.
{{ config(enabled=btests.has_input('applications'), materialized='view', tags=['btests_refresh']) }}
{% set relation, settings = btests.input_relation('applications'), btests.scope().settings %}

{{ btests.staged_applications(relation, btests.application_fields(relation, settings), settings) }}
