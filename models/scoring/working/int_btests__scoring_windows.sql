-- One row per partner-window in the scope that some trigger may fire on.
{{ config(enabled=btests.has_input('applications')) }}
{% set scope = btests.scope() %}

with

all_windows as (
    {{ btests.window_calendar(
        btests.samples(scope.dates, scope.input.last_day),
        btests.axis_values(scope.watched, 'period_days'),
        scope.settings.window_step_days
    ) }}
),

calendar as (
    select * from all_windows
    where {{ btests.within('window_end', [scope.from_day, scope.input.last_day]) }}
)

{{ btests.partner_windows(ref('btests', 'int_btests__scoring_applications'), 'calendar', scope.watched) }}
