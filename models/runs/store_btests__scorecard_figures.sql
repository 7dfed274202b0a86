-- One row per run and sample.
-- The driver writes it; no build changes it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('scorecard_figures') }}
