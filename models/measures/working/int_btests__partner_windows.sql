-- One row per partner-window that is large enough to score. Smaller ones go before any histogram is counted.
{{ config(enabled=btests.has_input('applications')) }}
{% set settings = btests.settings() %}

with

-- Windows start on a sample's first day, then every period, or every btests_window_step_days, so that they overlap.
calendar as (
    {{ btests.window_calendar(ref('btests', 'int_btests__fit'), settings.predictors, settings.window_step_days) }}
),

windows as (
    {{ btests.partner_windows(ref('btests', 'int_btests__binned_applications'), 'calendar', settings.predictors) }}
)

select
    window_key,
    partner_number,
    partner_id,
    sample_name,
    period_days,
    window_start,
    window_end,
    applications
from windows
