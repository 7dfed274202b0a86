-- One row per B-test, segment and level of the run that scores, or of the last fit: the mix that is expected.
{{ config(enabled=btests.has_input('applications')) }}

{{ btests.part_of_run(
    'level_counts', ref('btests', 'int_btests__scope'),
    ref('btests', 'store_btests__level_counts'), ref('btests', 'int_btests__level_counts')
) }}
