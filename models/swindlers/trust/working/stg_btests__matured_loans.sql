-- One row per partner and calendar month whose loans have all had time to default.
{{ config(enabled=btests.rates_loans()) }}
{% set relation, lag = btests.input_relation('applications'), btests.settings().outcome_lag_days %}
{% set input = btests.applications_input() %}
{% if input.applications and not input.has_outcome %}
    {% do btests.fail('btests_agreed_default_rate needs the outcome of each loan. '
        ~ 'Map btests_applications_columns.defaulted, or remove the setting.') %}
{% endif %}
{% set fields = btests.mapped_fields(
    'applications', {'partner_id': 'text', 'applied_on': 'date', 'amount': 'money', 'defaulted': 'yes_no'}
) %}

with

applications as (
    {{ btests.select_fields(relation, btests.resolved_fields('applications', relation, fields)) }}
),

loans as (
    select
        partner_id,
        defaulted,
        cast({{ dbt.date_trunc('month', 'applied_on') }} as date) as month_start
    from applications
    where
        applied_on >= {{ btests.date(input.first_day) }}
        and {{ btests.is_known_loan(btests.day_after(input.last_day, -lag), input.has_amount) }}
),

months as (
    select
        partner_id,
        month_start,
        -- 31 days after the first of a month is always in the next one.
        {{ btests.add_days(
            'cast(' ~ dbt.date_trunc('month', btests.add_days('month_start', 31)) ~ ' as date)', lag - 1
        ) }} as matured_on,
        count(*) as loans,
        sum(defaulted) as defaults
    from loans
    group by partner_id, month_start
)

select * from months
where matured_on <= {{ btests.date(input.last_day) }}
