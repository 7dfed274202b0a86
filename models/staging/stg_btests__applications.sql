-- One row per application, mapped and typed by the current settings.
-- depends_on: {{ ref('btests', 'stg_btests__input') }}
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}
{% set relation, settings = btests.input_relation('applications'), btests.settings() %}

{{ btests.staged_applications(relation, btests.application_fields(relation, settings), settings) }}
