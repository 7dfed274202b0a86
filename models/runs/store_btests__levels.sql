-- One row per run, B-test and fitted level. The driver writes it; no build changes it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('levels') }}
