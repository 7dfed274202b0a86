-- One row per B-test alert and bin: the partner's mix beside the expected one, in the active run's bins.
{{ config(enabled=btests.has_input('applications')) }}

with

active_run as (select * from {{ btests.from_view(ref('btests', 'int_btests__active_run')) }}),

alerts as (
    select * from {{ btests.from_view(ref('btests', 'int_btests__alerts')) }}
    where run_key = (select active_run.run_key from active_run)
),

bins as (select * from {{ btests.from_view(ref('btests', 'int_btests__alert_bins')) }})

select
    alerts.alert_id,
    bins.bin,
    bins.bin_label,
    bins.applications,
    bins.share,
    bins.expected_share
from alerts
inner join bins
    on
        alerts.run_key = bins.run_key
        and alerts.predictor = bins.predictor
        and alerts.bin_count = bins.bin_count
        and alerts.period_days = bins.period_days
        and alerts.partner_id = bins.partner_id
        and alerts.window_start = bins.window_start
