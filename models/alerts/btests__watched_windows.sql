-- One row per measure that an active trigger watches and scored partner-window, whether it fired or not.
{{ config(enabled=btests.has_input('applications')) }}

with

active_run as (select * from {{ btests.from_view(ref('btests', 'int_btests__active_run')) }}),

windows as (
    select
        run_id,
        predictor,
        bin_count,
        flag_parameters,
        period_days,
        partner_id,
        sample_name,
        window_start,
        window_end,
        applications,
        metric_value
    from {{ btests.from_view(ref('btests', 'int_btests__scores')) }}
    where run_key = (select active_run.run_key from active_run)
)

{{ btests.with_partner_columns('windows', ref('btests', 'stg_btests__partner_details')) }}
