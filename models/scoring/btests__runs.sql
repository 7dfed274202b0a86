-- One row per stored tuning run.
{{ config(enabled=btests.has_input('applications')) }}

with

runs as (select * from {{ btests.from_view(ref('btests', 'store_btests__runs')) }}),

active as ({{ btests.active_run(btests.from_view(ref('btests', 'store_btests__activations'))) }})

select
    runs.*,
    active.run_id is not null as is_active
from runs
left join active on runs.run_id = active.run_id
