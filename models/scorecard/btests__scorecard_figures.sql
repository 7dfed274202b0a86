-- One row per sample, `train` and `test`: how well the active run's scorecard ranks, and what it saves.
{{ config(enabled=btests.has_input('applications'), tags=['btests_refresh']) }}

{{ btests.active_stored_rows('scorecard_figures') }}
