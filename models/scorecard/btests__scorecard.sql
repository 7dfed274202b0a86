-- One row per feature of the active run's scorecard and bin, and one for the base points.
{{ config(enabled=btests.has_input('applications'), tags=['btests_refresh']) }}

select
    run_id,
    feature,
    bin,
    lower_bound,
    upper_bound,
    points
from ({{ btests.active_stored_rows('scorecard_bins') }}) as bins
where points is not null
