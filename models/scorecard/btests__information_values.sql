-- One row per candidate feature of the active run, or one predictor's part of it, and bin that `train` filled.
{{ config(enabled=btests.has_input('applications'), tags=['btests_refresh']) }}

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
from ({{ btests.active_stored_rows('scorecard_bins') }}) as bins
where honest_windows is not null
