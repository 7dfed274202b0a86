-- One row per run and number that its evidence rests on. Its first scoring adds them; no later build changes them.
{{ config(enabled=btests.has_input('applications'), tags=['btests_tuning']) }}

{{ btests.store_table('constants') }}
