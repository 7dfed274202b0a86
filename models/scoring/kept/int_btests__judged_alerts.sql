-- One row per scored run, sample and partner: its first alert there, and what it lent before and after it.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored('window_start', since='judged_from') }}"
) }}
{% set scope = btests.scope() %}
{% set known_until = btests.day_after(scope.input.last_day, -scope.settings.outcome_lag_days) %}
{% set horizon_end = btests.add_days('alerted_on', btests.settings().saving_horizon_days) %}

with

alerts as (select * from {{ ref('btests', 'int_btests__alerts') }}),

applications as (select * from {{ ref('btests', 'stg_btests__unflagged_applications') }}),

-- An alert can be judged only once the outcomes of its whole horizon are known.
mature_alerts as (
    select
        alert_id,
        sample_name,
        partner_id,
        window_start,
        alerted_on,
        {{ horizon_end }} as horizon_end,
        row_number() over (
            partition by sample_name, partner_id order by alerted_on, window_start, alert_id
        ) as alert_number
    from alerts
    where
        run_key = {{ btests.text(scope.run_key) }}
        and {{ horizon_end ~ ' <= ' ~ btests.date(known_until) if scope.input.has_outcome else 'false' }}
),

loans as (
    select
        partner_id,
        applied_on,
        amount,
        defaulted
    from applications
    where {{ btests.is_known_loan(known_until) }}
)

select
    {{ btests.run_columns(scope) }},
    {% for part, comparison in [('before', '<='), ('after', '>')] %}
        {% for name, amount in [('issued', 'loans.amount'), ('defaulted', 'loans.amount * loans.defaulted')] %}
            {{ btests.as_money(
                'sum(case when loans.applied_on ' ~ comparison ~ ' firsts.alerted_on then ' ~ amount ~ ' else 0 end)'
            ) }} as {{ name }}_{{ part }},
        {% endfor %}
    {% endfor %}
    firsts.alert_id,
    firsts.sample_name,
    firsts.partner_id,
    firsts.window_start
from mature_alerts as firsts
left join loans
    on firsts.partner_id = loans.partner_id and loans.applied_on between firsts.window_start and firsts.horizon_end
where
    firsts.alert_number = 1
    and {{ 'firsts.window_start >= ' ~ btests.date(scope.judged_from) if scope.judged_from else 'true' }}
group by firsts.alert_id, firsts.sample_name, firsts.partner_id, firsts.window_start
