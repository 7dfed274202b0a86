-- One row per B-test and level of the run that scores, or of the last fit until there is a run.
{{ config(enabled=btests.has_input('applications')) }}

{{ btests.part_of_run(
    'levels', ref('btests', 'int_btests__scope'),
    ref('btests', 'store_btests__levels'), ref('btests', 'int_btests__levels')
) }}
