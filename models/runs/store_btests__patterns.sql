-- One row per run and number that its derived signals rest on. The driver writes it; no build changes it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('patterns') }}
