-- One row: the settings and sample dates of this build's fit, which a tuning run freezes.
{{ config(enabled=btests.has_input('applications')) }}
{% set input = btests.applications_input() %}

{{ btests.details_row({
    'fit_id': invocation_id,
    'settings': btests.settings_to_store(),
    'dates': btests.sample_dates(btests.settings(), input),
    'input': input,
} if input.applications else btests.unbuilt_fit()) }}
