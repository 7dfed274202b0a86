-- One row per run of format 2 and ordered pair of predictors. As store_btests__spreads, it is only a record.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('likenesses') }}
