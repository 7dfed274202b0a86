-- One row per partner-window and loss period that is longer than the window and ends inside its sample.
{{ config(enabled=btests.has_input('applications')) }}
{% set fit = btests.fit() %}
{% set settings = fit.settings %}
{% set stored, manual = btests.matrix_predictors(settings.predictors), btests.manual_rules(settings.predictors) %}
{% set periods = btests.axis_values(stored, 'period_days') + manual | map(attribute='period_days') | list %}
{% set loss_periods = btests.axis_values(stored, 'loss_period_days')
    + manual | map(attribute='loss_period_days') | list %}
{% set horizons = [] %}
{% for sample in btests.samples(fit.dates, fit.input.last_day) if sample.sample_name != 'live' and fit.dates.test %}
    {% for days in loss_periods | unique %}{% do horizons.append(dict(sample, loss_period_days=days)) %}{% endfor %}
{% endfor %}
{% set potential_loss = btests.as_money(btests.potential_loss(
    'settled.issued_amount - closed.issued_amount',
    'settled.defaulted_amount - closed.defaulted_amount',
    settings.break_even_rate
)) %}
{% set target_sum, target_weight = btests.target_terms(settings.target, potential_loss) %}
{% set days_needed = {'closed': 'window_end', 'settled': 'loss_period_end'} %}
{% if settings.target == 'default_rate' %}{% do days_needed.update({'opened': 'day_before'}) %}{% endif %}

with

windows as (select * from {{ ref('btests', 'int_btests__partner_windows') }}),

horizons as (
    {{ btests.literal_rows({'sample_name': 'text', 'last_day': 'date', 'loss_period_days': 'integer'}, horizons) }}
),

observations as (
    select
        windows.*,
        horizons.loss_period_days,
        {{ btests.add_days('windows.window_start', -1) }} as day_before,
        {{ btests.add_days('windows.window_start', 'horizons.loss_period_days - 1') }} as loss_period_end
    from windows
    inner join horizons on windows.sample_name = horizons.sample_name
    where
        windows.period_days in {{ btests.in_list(periods | unique) }}
        and windows.period_days < horizons.loss_period_days
        and {{ btests.add_days('windows.window_start', 'horizons.loss_period_days - 1') }} <= horizons.last_day
),

-- The days on which a total is needed join the ledger as empty entries, so that each has a running total.
ledger as (
    {{ btests.ledger_entries(fit) }}
    {% for day in days_needed.values() %}
        union all
        {{ 'select partner_id, ' ~ day ~ ', 0, 0, 0, 0, 0 from observations' }}
    {% endfor %}
),

running_totals as ({{ btests.running_totals('ledger') }})

select
    observations.window_key,
    observations.loss_period_days,
    observations.period_days,
    observations.sample_name,
    observations.partner_number,
    observations.applications,
    {{ potential_loss }} as potential_loss,
    {{ btests.as_money(target_sum) }} as target_sum,
    {{ btests.as_integer(target_weight) }} as target_weight
from observations
{% for alias, day in days_needed.items() %}
    inner join running_totals as {{ alias }}
        on observations.partner_id = {{ alias }}.partner_id and observations.{{ day }} = {{ alias }}.entry_day
{% endfor %}
