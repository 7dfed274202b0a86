-- One row per observation, which is a partner-window and a loss period: what the partner lost after that window.
{{ config(enabled=btests.has_input('applications')) }}
{% set settings = btests.settings() %}
{% set stored, manual = btests.matrix_predictors(settings.predictors), btests.manual_rules(settings.predictors) %}
{% set periods = btests.axis_values(stored, 'period_days') + manual | map(attribute='period_days') | list %}
{% set loss_periods = [] %}
{% for days in (btests.axis_values(stored, 'loss_period_days')
    + manual | map(attribute='loss_period_days') | list) | unique %}
    {% do loss_periods.append({'loss_period_days': days}) %}
{% endfor %}

with

windows as (select * from {{ ref('btests', 'int_btests__partner_windows') }}),

ledger as (select * from {{ ref('btests', 'int_btests__ledger') }}),

fit as (
    select * from {{ ref('btests', 'int_btests__fit') }}
    where has_outcome
),

samples as ({{ btests.samples('fit') }}),

loss_periods as ({{ btests.literal_rows({'loss_period_days': 'integer'}, loss_periods) }}),

-- A loss period starts on the window's first day. It must outlast the window, and end inside the window's own sample,
-- so that `train` never sees an outcome of `test`.
observations as (
    select
        windows.*,
        loss_periods.loss_period_days,
        {{ btests.add_days('windows.window_start', 'loss_period_days - 1') }} as loss_period_end
    from windows
    inner join samples on windows.sample_name = samples.sample_name
    inner join loss_periods on windows.period_days < loss_periods.loss_period_days
    where
        windows.sample_name != 'live'
        and windows.period_days in {{ btests.in_list(periods | unique) }}
        and {{ btests.add_days('windows.window_start', 'loss_period_days - 1') }} <= samples.last_day
),

-- The partner's loans from the day after the window to the end of the loss period, and those within the window.
outcomes as ({{ btests.window_outcomes('observations', 'ledger', within=settings.target == 'default_rate') }}),

-- (defaulted - D0 * issued) / (1 - D0), where D0 is btests_break_even_rate. A profit is negative.
losses as (
    select
        *,
        {{ btests.as_money(btests.potential_loss('issued_amount_after', 'defaulted_amount_after')) }} as potential_loss
    from outcomes
)

select
    window_key,
    loss_period_days,
    period_days,
    sample_name,
    partner_number,
    applications,
    {% for own in btests.subpopulations(settings.predictors) %}
        {{ own.size_column }},
    {% endfor %}
    potential_loss,
    {{ btests.target_terms(settings.target) }}
from losses
