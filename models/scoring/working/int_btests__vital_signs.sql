-- One row per check of whether the monitor can see: data arrives, in the usual volume, and is scored.
{{ config(enabled=btests.has_input('applications')) }}
{% set scope, days, given_patience = btests.scope(), btests.health_days(), btests.settings().stale_after_days %}
{% set input, today = scope.input, run_started_at.strftime('%Y-%m-%d') %}
{# Where dates are weeks apart, a week without one says nothing. #}
{% set week = [days.volume, 3 * input.days_apart] | max %}
{% set patience = week if given_patience is none else given_patience %}
{% set week_start = btests.day_after(input.last_day, 1 - week) %}
{% set usual_start = [btests.day_after(week_start, -12 * week), input.first_day, scope.dates.train[0]] | max %}
{% set usual_days = [btests.day_count(usual_start, week_start) - 1, 1] | max %}
{% set silent_days = [btests.day_count(input.last_applied_on, today) - 1, 0] | max %}
{% set silent_until_as_of = btests.day_count(input.last_applied_on, [input.as_of or input.last_day, today] | min) - 1 %}
{# Adjacent windows end a period apart, and up to two where a sample ends. #}
{% set scoring_days = 2 * btests.window_reach(scope).own_days %}

with

runs as (select * from {{ ref('btests', 'store_btests__runs') }}),

history as (select * from {{ ref('btests', 'store_btests__alert_history') }}),

scored_days as ({{ btests.active_rows('int_btests__scored_days') }}),

triggers as ({{ btests.active_rows('int_btests__triggers') }}),

scores as ({{ btests.active_rows('int_btests__scores') }}),

set_aside as (select * from {{ ref('btests', 'btests__set_aside') }}),

-- Old data is a fault only in a feed, which was up to date when it was tuned or alerted on.
moments as (
    select
        last_application_day as data_day,
        cast(tuned_at as date) as clock_day
    from runs
    union all
    select
        alerted_on as data_day,
        cast(raised_at as date) as clock_day
    from history
),

feed as (
    select count(*) > 0 or {{ 'false' if given_patience is none else 'true' }} as is_live
    from moments
    where clock_day between {{ btests.add_days('data_day', -1) }} and {{ btests.add_days('data_day', patience) }}
),

freshness as (
    select
        case
            when {{ silent_until_as_of }} > {{ patience }} then 'stopped'
            when {{ silent_days }} <= {{ patience }} then 'ok'
            when is_live then 'stopped'
            else '{{ 'ok' if input.as_of else 'watch' }}'
        end as status
    from feed
),

volume as (
    select
        coalesce(sum(case when applied_on >= {{ btests.date(week_start) }} then applications end), 0) as recent,
        coalesce(sum(case when applied_on < {{ btests.date(week_start) }} then applications end), 0)
        * {{ btests.as_double(week) }} / {{ usual_days }} as usual
    from scored_days
    where applied_on >= {{ btests.date(usual_start) }}
),

scoring as (
    select
        count(*) as window_count,
        {{ btests.as_text('count(*)') }} as window_text,
        (select count(case when triggers.is_active then 1 end) from triggers) as trigger_count
    from scores
    where window_end > {{ btests.date(btests.day_after(input.last_day, -scoring_days)) }}
),

checks as (
    select
        'freshness' as check_name,
        'applications' as subject,
        {{ patience }} as tuned_value,
        {{ silent_days }} as live_value,
        cast(null as bigint) as live_count,
        status,
        'The last application is of {{ input.last_applied_on }}, {{ btests.counted(silent_days, 'day') }} ago.'
        || case status
            when 'stopped' then ' Check the load and btests_as_of, or raise btests_stale_after_days.'
            when 'watch' then ' If newer ones should be arriving, check the load, and set btests_stale_after_days.'
            else ''
        end as explanation
    from freshness
    union all
    select
        'volume' as check_name,
        'applications' as subject,
        usual as tuned_value,
        recent as live_value,
        recent as live_count,
        case
            when usual < 20 then 'too_few'
            when recent * 4 < usual then 'stopped'
            when recent * 2 < usual then 'watch'
            else 'ok'
        end as status,
        'Applications in the {{ week }} days to {{ input.last_day }}: ' || {{ btests.as_text('recent') }} || '; '
        || {{ btests.expected_text('usual') }} || '.' as explanation
    from volume
    union all
    select
        'scoring' as check_name,
        'windows' as subject,
        null as tuned_value,
        window_count as live_value,
        window_count as live_count,
        case when trigger_count = 0 then 'retune' when window_count = 0 then 'stopped' else 'ok' end as status,
        case
            when trigger_count = 0
                then 'No trigger is active, so nobody is alerted. Tune, activate another run, or add a manual trigger.'
            when window_count = 0
                then 'In the last {{ scoring_days }} days no partner had enough applications for any trigger.'
            else 'Partner-windows scored in the last {{ scoring_days }} days: ' || window_text || '.'
        end as explanation
    from scoring
    {% for name in btests.dated_inputs_in_use() %}
        union all
        select
            'set_aside' as check_name,
            '{{ name }}' as subject,
            0 as tuned_value,
            count(*) as live_value,
            count(*) as live_count,
            case when count(*) > 0 then 'watch' else 'ok' end as status,
            'Rows of btests_{{ name }} set aside for an implausible date: ' || {{ btests.as_text('count(*)') }} || '.'
                as explanation
        from set_aside
        where input_name = '{{ name }}' and is_implausible
    {% endfor %}
)

select * from checks
union all
{{ btests.literal_rows({
    'check_name': 'text', 'subject': 'text', 'tuned_value': 'double', 'live_value': 'double', 'live_count': 'bigint',
    'status': 'text', 'explanation': 'text',
}, btests.scope_faults(scope)) }}
