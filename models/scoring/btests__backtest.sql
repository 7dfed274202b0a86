-- One row per sample: what acting on each partner's first alert would have saved.
{{ config(enabled=btests.has_input('applications')) }}
{% set scope, settings = btests.scope(), btests.settings() %}
{% set known_until = btests.day_after(scope.input.last_day, -scope.settings.outcome_lag_days) %}
{% set horizon_end = btests.add_days('alerted_on', settings.saving_horizon_days) %}

with

alerts as ({{ btests.active_rows('int_btests__alerts') }}),

applications as (select * from {{ ref('btests', 'stg_btests__unflagged_applications') }}),

samples as (
    {{ btests.literal_rows(
        {'sample_name': 'text', 'first_day': 'date', 'last_day': 'date'},
        btests.samples(scope.dates, scope.input.last_day)
        | rejectattr('first_day', 'gt', scope.last_window_end) | list
    ) }}
),

-- An alert can be judged only once the outcomes of its whole horizon are known.
mature_alerts as (
    select
        sample_name,
        partner_id,
        window_start,
        alerted_on,
        {{ horizon_end }} as horizon_end,
        row_number() over (partition by sample_name, partner_id order by alerted_on, window_start) as alert_number
    from alerts
    where {{ horizon_end ~ ' <= ' ~ btests.date(known_until) if scope.input.has_outcome else 'false' }}
),

loans as (
    select
        partner_id,
        applied_on,
        amount,
        defaulted
    from applications
    where {{ btests.is_known_loan(known_until) }}
),

amounts as (
    select
        {% for part, comparison in [('before', '<='), ('after', '>')] %}
            {% for name, amount in [('issued', 'loans.amount'), ('defaulted', 'loans.amount * loans.defaulted')] %}
                sum(case when loans.applied_on {{ comparison }} firsts.alerted_on then {{ amount }} else 0 end)
                    as {{ name }}_{{ part }},
            {% endfor %}
        {% endfor %}
        firsts.sample_name,
        count(distinct firsts.partner_id) as partners_alerted
    from mature_alerts as firsts
    left join loans
        on firsts.partner_id = loans.partner_id and loans.applied_on between firsts.window_start and firsts.horizon_end
    where firsts.alert_number = 1
    group by firsts.sample_name
),

losses as (
    select
        samples.*,
        {% for name, part in [('actual_loss', 'before'), ('potential_loss', 'after')] %}
            coalesce({{ btests.rounded_ratio(btests.potential_loss(
                'amounts.issued_' ~ part, 'amounts.defaulted_' ~ part, scope.settings.break_even_rate
            ), 1, 2) }}, 0) as {{ name }},
        {% endfor %}
        coalesce(amounts.partners_alerted, 0) as partners_alerted
    from samples
    left join amounts on samples.sample_name = amounts.sample_name
)

select
    sample_name,
    {{ btests.as_text(btests.text(scope.run_id) if scope.run_id else 'null') }} as run_id,
    first_day,
    last_day,
    partners_alerted,
    actual_loss,
    potential_loss,
    {{ btests.rounded_ratio('potential_loss - partners_alerted * ' ~ settings.investigation_cost, 1, 2) }} as net_saving
from losses
