-- One row per sample, `train` and `test`: how well the active run's scorecard ranks, and what it saves.
{{ config(enabled=btests.has_input('applications')) }}

with

active_run as (select * from {{ btests.from_view(ref('btests', 'int_btests__active_run')) }})

select {{ btests.store_columns('scorecard_figures') | join(', ') }}
from {{ btests.from_view(ref('btests', 'store_btests__scorecard_figures')) }}
where run_id = (select active_run.run_key from active_run)
