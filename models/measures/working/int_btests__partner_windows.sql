-- One row per partner-window that is large enough to score. Smaller ones go before any histogram is counted.
{{ config(enabled=btests.has_input('applications')) }}
{% set settings = btests.settings() %}
{% set predictors = btests.with_subpopulations(settings.predictors) %}

with

-- Windows start on a sample's first day, then every period, or every btests_window_step_days, so that they overlap.
calendar as (
    {{ btests.window_calendar(ref('btests', 'int_btests__fit'), predictors, settings.window_step_days) }}
),

windows as (
    {{ btests.partner_windows(ref('btests', 'int_btests__binned_applications'), 'calendar', predictors) }}
)

select
    window_key,
    partner_number,
    partner_id,
    sample_name,
    period_days,
    window_start,
    window_end,
    {% for own in btests.subpopulations(settings.predictors) %}
        {{ own.size_column }},
    {% endfor %}
    applications
from windows
