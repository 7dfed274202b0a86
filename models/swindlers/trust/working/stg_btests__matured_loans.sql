-- One row per partner and calendar month whose loans have all had time to default.
{{ config(enabled=btests.rates_loans()) }}
{% set relation, lag = btests.input_relation('applications'), btests.settings().outcome_lag_days %}
{% set agreed = btests.as_double(btests.settings().agreed_default_rate) %}
{% set unacceptable = btests.as_double(btests.settings().unacceptable_default_rate) %}
{% set input = btests.row_of(ref('btests', 'stg_btests__input')) %}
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

span as (
    select
        *,
        {{ btests.add_days('last_day', -lag) }} as known_until
    from {{ ref('btests', 'stg_btests__input') }}
),

loans as (
    select
        applications.partner_id,
        applications.defaulted,
        cast({{ dbt.date_trunc('month', 'applied_on') }} as date) as month_start
    from applications
    inner join span on applications.applied_on >= span.first_day and {{ btests.is_known_loan('span') }}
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
        sum(defaulted) as defaults,
        -- A month's first default is forgiven.
        {{ btests.as_double('greatest(sum(defaulted) - 1, 0)') }} as k,
        {{ btests.as_double('count(*)') }} as n,
        {{ btests.as_double(1.959963984540054) }} as z
    from loans
    group by partner_id, month_start
),

-- A month is held only to the lowest rate that plausibly explains it: the lower end of Wilson's 95% interval.
matured as (
    select
        *,
        (k + z * z / 2 - z * sqrt(k * (n - k) / n + z * z / 4)) / (n + z * z) as lowest_rate
    from months
    where matured_on <= (select span.last_day from span)
)

-- The rating is 1 up to the agreed default rate, and falls to 0 at the unacceptable one.
select
    *,
    greatest(0, least(1, ({{ unacceptable }} - lowest_rate) / ({{ unacceptable }} - {{ agreed }}))) as rating
from matured
