-- One row per run and tuned trigger. The driver writes it; no build changes it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('triggers') }}
