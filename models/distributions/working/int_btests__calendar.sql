-- One row per window of every period, in all three samples.
{{ config(enabled=btests.has_input('applications')) }}
{% set fit = btests.fit() %}

{{ btests.window_calendar(
    btests.samples(fit.dates, fit.input.last_day),
    btests.axis_values(fit.settings.predictors, 'period_days'),
    fit.settings.window_step_days
) }}
