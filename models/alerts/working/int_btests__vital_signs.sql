-- One row per check of whether the monitor can see: data arrives, in the usual volume, and is scored.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set given_patience = btests.settings().stale_after_days %}
{% set silent = btests.as_text('silent_days') %}
{% set today = btests.date(run_started_at.strftime('%Y-%m-%d')) %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

active_run as (select * from {{ ref('btests', 'int_btests__active_run') }}),

runs as (select * from {{ ref('btests', 'store_btests__runs') }}),

history as (select * from {{ ref('btests', 'store_btests__alert_history') }}),

set_aside as (select * from {{ ref('btests', 'btests__set_aside') }}),

scored_days as (
    select * from {{ ref('btests', 'int_btests__scored_days') }}
    where run_key = (select active_run.run_key from active_run)
),

triggers as (
    select * from {{ ref('btests', 'int_btests__triggers') }}
    where run_key = (select active_run.run_key from active_run)
),

scores as (
    select * from {{ ref('btests', 'int_btests__scores') }}
    where run_key = (select active_run.run_key from active_run)
),

-- Where dates are weeks apart, a week without one says nothing.
paced as (
    select
        *,
        greatest(7, 3 * days_apart) as week_days
    from scope
),

-- Adjacent windows end a period apart, and up to two where a sample ends.
spans as (
    select
        *,
        {{ 'week_days' if given_patience is none else given_patience }} as patience,
        greatest(0, {{ btests.days_between('last_applied_on', today) | trim }}) as silent_days,
        {{ btests.days_between('last_applied_on', 'least(coalesce(as_of, last_day), ' ~ today ~ ')') | trim }}
            as silent_until_as_of,
        {{ btests.add_days('last_day', '1 - week_days') }} as week_start,
        greatest({{ btests.add_days('last_day', '1 - 13 * week_days') }}, first_day, train_first_day) as usual_start,
        2 * longest_window_days as scoring_days
    from paced
),

-- Old data is a fault only in a feed, which was up to date when it was tuned or alerted on.
lags as (
    select {{ btests.days_between('last_application_day', 'cast(tuned_at as date)') | trim }} as lag_days from runs
    union all
    select {{ btests.days_between('alerted_on', 'cast(raised_at as date)') | trim }} as lag_days from history
),

feed as (
    select min(lag_days) as shortest_lag from lags
    where lag_days >= -1
),

freshness as (
    select
        spans.*,
        case
            when spans.silent_until_as_of > spans.patience then 'stopped'
            when spans.silent_days <= spans.patience then 'ok'
            when {{ 'feed.shortest_lag <= spans.patience' if given_patience is none else 'true' }} then 'stopped'
            when spans.as_of is null then 'watch'
            else 'ok'
        end as status
    from spans
    cross join feed
),

-- A step of its own, as an outer join on BigQuery needs an equality.
spanned_days as (
    select
        scored_days.*,
        spans.last_day as span_last_day
    from scored_days
    inner join spans on scored_days.applied_on >= spans.usual_start
),

volume as (
    select
        spans.week_days,
        spans.last_day,
        coalesce(sum(case when days.applied_on >= spans.week_start then days.applications end), 0) as recent,
        coalesce(sum(case when days.applied_on < spans.week_start then days.applications end), 0)
        * {{ btests.as_double('spans.week_days') }}
        / greatest(1, {{ btests.days_between('spans.usual_start', 'spans.week_start') | trim }}) as usual
    from spans
    left join spanned_days as days on spans.last_day = days.span_last_day
    group by spans.week_days, spans.last_day, spans.week_start, spans.usual_start
),

scoring as (
    select
        {{ btests.as_text('scoring_days') }} as days_text,
        (select count(case when triggers.is_active then 1 end) from triggers) as trigger_count,
        (
            select count(*) from scores
            where scores.window_end > (select {{ btests.add_days('last_day', '-scoring_days') }} from spans)
        ) as window_count
    from spans
)

select
    'freshness' as check_name,
    'applications' as subject,
    {{ btests.as_double('patience') }} as tuned_value,
    {{ btests.as_double('silent_days') }} as live_value,
    cast(null as bigint) as live_count,
    status,
    'The last application is of ' || {{ btests.day_text('last_applied_on') }} || ', '
    || case
        when silent_days < 1000 then {{ silent }}
        else left({{ silent }}, length({{ silent }}) - 3) || ',' || right({{ silent }}, 3)
    end
    || case when silent_days = 1 then ' day ago.' else ' days ago.' end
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
    'Applications in the ' || {{ btests.as_text('week_days') }} || ' days to ' || {{ btests.day_text('last_day') }}
    || ': ' || {{ btests.as_text('recent') }} || '; ' || {{ btests.expected_text('usual') }} || '.' as explanation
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
            then 'In the last ' || days_text || ' days no partner had enough applications for any trigger.'
        else
            'Partner-windows scored in the last ' || days_text || ' days: '
            || {{ btests.as_text('window_count') }} || '.'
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
-- These three have a row only while they find a fault.
union all
select
    'volume' as check_name,
    'days already scored' as subject,
    missing_had as tuned_value,
    missing_have as live_value,
    missing_have as live_count,
    'stopped' as status,
    missing_message as explanation
from scope
where missing_message is not null
union all
select
    'run' as check_name,
    'dates' as subject,
    null as tuned_value,
    null as live_value,
    null as live_count,
    'retune' as status,
    'The run was tuned on applications up to ' || {{ btests.day_text('fitted_until') }} || ', and they now end on '
    || {{ btests.day_text('last_plausible_day') }}
    || '. If a mistyped date misled it, tune again, or activate an earlier run.' as explanation
from scope
where
    run_id is not null
    and missing_message is null
    and last_plausible_day < {{ btests.date(btests.first_drift_day(run.fitted_until)) }}
union all
select
    'outcomes' as check_name,
    'applications' as subject,
    null as tuned_value,
    null as live_value,
    null as live_count,
    'watch' as status,
    'No application has an outcome. Alerts need none, but the backtest stands still, and a new run is not checked.'
        as explanation
from scope
where run_id is not null and test_last_day is not null and not knows_outcomes
