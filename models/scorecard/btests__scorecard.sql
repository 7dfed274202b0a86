-- One row per feature of the active run's scorecard and bin, and one for the base points.
{{ config(enabled=btests.has_input('applications')) }}

with

active_run as (select * from {{ btests.from_view(ref('btests', 'int_btests__active_run')) }})

select
    run_id,
    feature,
    bin,
    lower_bound,
    upper_bound,
    points
from {{ btests.from_view(ref('btests', 'store_btests__scorecard_bins')) }}
where run_id = (select active_run.run_key from active_run) and points is not null
