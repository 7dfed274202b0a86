-- One row per rule of the matrix: every combination of a predictor's axes, which btests_grid lists.
-- The axes are rows and the warehouse multiplies them, so the SQL stays short for any grid. Steps count from 0.
{{ config(enabled=btests.has_input('applications')) }}
{% set axes, variants = {'periods': [], 'supports': [], 'thresholds': [], 'loss_periods': []}, [] %}
{% for predictor in btests.matrix_predictors(btests.with_subpopulations(btests.settings().predictors)) %}
    {% set grid, own = predictor.grid, {'predictor': predictor.name, 'predictor_number': predictor.number} %}
    {% for rows, values in zip(
        axes.values(), [grid.period_days, btests.supports(predictor), grid.threshold, grid.loss_period_days]
    ) %}
        {% for value in values %}{% do rows.append(dict(own, step=loop.index0, axis_value=value)) %}{% endfor %}
    {% endfor %}
    {% for row in btests.variants(predictor) %}{% do variants.append(dict(row, step=loop.index0, **own)) %}{% endfor %}
{% endfor %}

with

{% for axis, rows in axes.items() %}
    {{ axis }} as (
        {{ btests.literal_rows({
            'predictor_number': 'integer', 'step': 'integer',
            'axis_value': 'double' if axis == 'thresholds' else 'integer',
        }, rows) }}
    ),
{% endfor %}

-- A B-test's bin counts, or the combinations of a flag's parameters.
variants as (
    {{ btests.literal_rows({
        'predictor': 'text', 'predictor_number': 'integer', 'step': 'integer',
        'variant': 'integer', 'bin_count': 'integer', 'flag_parameters': 'text',
    }, variants) }}
),

-- The driver lays the rules out in the order of their numbers.
rules as (
    select
        variants.*,
        periods.axis_value as period_days,
        supports.axis_value as min_support,
        thresholds.axis_value as threshold,
        loss_periods.axis_value as loss_period_days,
        supports.step as support_step,
        thresholds.step as threshold_step,
        row_number() over (
            order by
                variants.predictor_number, variants.step, periods.step,
                loss_periods.step, supports.step, thresholds.step
        ) - 1 as rule_number
    from variants
    {% for axis in axes %}
        inner join {{ axis }} on variants.predictor_number = {{ axis }}.predictor_number
    {% endfor %}
)

select
    cast(rule_number as integer) as rule_number,
    {{ btests.rule_columns() }},
    predictor_number,
    support_step,
    threshold_step
from rules
