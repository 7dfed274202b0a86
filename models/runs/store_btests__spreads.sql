-- One row per run of format 2 and predictor. It is part of such a run's record, and nothing scores by it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('spreads') }}
