-- One row per scored run, sample and partner: its first alert there, and what it lent before and after it.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored(ref('btests', 'int_btests__scope'), 'window_start', since='judged_from') }}"
) }}
{% set horizon_end = btests.add_days('alerts.alerted_on', btests.settings().saving_horizon_days) %}

with

alerts as (select * from {{ ref('btests', 'int_btests__alerts') }}),

applications as (select * from {{ ref('btests', 'stg_btests__unflagged_applications') }}),

scope as (
    select
        *,
        {{ btests.add_days('last_day', '-outcome_lag_days') }} as known_until
    from {{ ref('btests', 'int_btests__scope') }}
    where has_outcome
),

-- An alert can be judged only once the outcomes of its whole horizon are known.
mature_alerts as (
    select
        alerts.run_key,
        alerts.run_id,
        alerts.alert_id,
        alerts.sample_name,
        alerts.partner_id,
        alerts.window_start,
        alerts.alerted_on as window_end,
        {{ horizon_end }} as loss_period_end,
        coalesce(alerts.window_start >= scope.judged_from, true) as is_due,
        row_number() over (
            partition by alerts.sample_name, alerts.partner_id
            order by alerts.alerted_on, alerts.window_start, alerts.alert_id
        ) as alert_number
    from alerts
    inner join scope on alerts.run_key = scope.run_key and {{ horizon_end }} <= scope.known_until
),

firsts as (
    select * from mature_alerts
    where alert_number = 1 and is_due
),

ledger as (
    select {{ btests.loan_entry() }}
    from applications
    inner join scope on {{ btests.is_known_loan('scope') }}
    where exists (
        select 1 from firsts
        where
            firsts.partner_id = applications.partner_id
            and applications.applied_on between firsts.window_start and firsts.loss_period_end
    )
),

outcomes as ({{ btests.window_outcomes('firsts', 'ledger') }})

select
    run_key,
    run_id,
    {{ btests.as_money('issued_amount_within') }} as issued_before,
    {{ btests.as_money('defaulted_amount_within') }} as defaulted_before,
    {{ btests.as_money('issued_amount_after') }} as issued_after,
    {{ btests.as_money('defaulted_amount_after') }} as defaulted_after,
    alert_id,
    sample_name,
    partner_id,
    window_start
from outcomes
