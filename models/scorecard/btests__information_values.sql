-- One row per candidate feature of the active run, or one predictor's part of it, and bin that `train` filled.
{{ config(enabled=btests.has_input('applications')) }}

with

active_run as (select * from {{ btests.from_view(ref('btests', 'int_btests__active_run')) }})

select
    run_id,
    feature,
    predictor,
    bin,
    lower_bound,
    upper_bound,
    honest_windows,
    fraud_windows,
    woe,
    information_value,
    sum(information_value) over (partition by feature, predictor) as total_information_value,
    status
from {{ btests.from_view(ref('btests', 'store_btests__scorecard_bins')) }}
where run_id = (select active_run.run_key from active_run) and honest_windows is not null
