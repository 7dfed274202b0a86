-- One row per partner-window in the scope that some trigger may fire on.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

calendar as ({{ btests.window_calendar('scope', run.watched, run.settings.window_step_days) }}),

-- A window is scored only once the data reaches its last day.
due as (
    select calendar.*
    from calendar
    inner join scope on calendar.window_end between scope.from_day and scope.last_day
),

windows as ({{ btests.partner_windows(ref('btests', 'int_btests__scoring_applications'), 'due', run.watched) }})

select * from windows
