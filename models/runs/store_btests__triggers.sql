-- One row per run and tuned trigger. `btests tune` writes it, as _runs.yml describes; no build changes it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('triggers') }}
