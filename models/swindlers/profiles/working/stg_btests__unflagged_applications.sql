-- One row per application, as the scoring run reads it but without its flags.
-- A flag may need a window over all applications, and a filter on days cannot pass through a window.
{{ config(enabled=btests.has_input('applications')) }}
{% set relation, scope = btests.input_relation('applications'), btests.scope() %}
{% set settings = dict(scope.settings, predictors=btests.profile_predictors()) %}

{{ btests.staged_applications(relation, btests.application_fields(relation, settings), settings, scope.input) }}
