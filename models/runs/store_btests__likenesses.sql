-- One row per run and ordered pair of predictors. The driver writes it; no build changes it.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('likenesses') }}
