-- One row per stored tuning run.
{{ config(enabled=btests.has_input('applications')) }}

with

runs as (select * from {{ btests.from_view(ref('btests', 'store_btests__runs')) }}),

active_run as (select * from {{ btests.from_view(ref('btests', 'int_btests__active_run')) }})

select
    runs.*,
    runs.run_id = active_run.run_key as is_active
from runs
cross join active_run
