-- One row per run and feature of the scorecard, or one predictor's part of it, and bin.
-- The driver writes it; no build changes it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('scorecard_bins') }}
