-- One row per application, with its segment and each predictor as a small integer.
{{ config(enabled=btests.has_input('applications')) }}

{{ btests.binned_applications(
    ref('btests', 'stg_btests__applications'),
    ref('btests', 'int_btests__levels'),
    '(select distinct segment from ' ~ ref('btests', 'int_btests__segments') ~ ')',
    btests.fit().settings
) }}
