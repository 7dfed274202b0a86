{#
    One row per rule: the cross join of each predictor's axes. The axes are rows and the warehouse multiplies
    them, so the SQL stays short for any grid. Steps count from 0.
#}
{% macro rule_grid(predictors) %}
    {%- set axes = {'period': [], 'support': [], 'threshold': [], 'loss_period': []} -%}
    {%- set variants = [] -%}
    {%- for predictor in predictors -%}
        {%- for axis, values in [
            ('period', predictor.grid.period_days),
            ('support', btests.supports(predictor)),
            ('threshold', predictor.grid.threshold),
            ('loss_period', predictor.grid.loss_period_days),
        ] -%}
            {%- for value in values -%}
                {%- do axes[axis].append({'predictor_number': predictor.number, 'step': loop.index0, 'axis_value': value}) -%}
            {%- endfor -%}
        {%- endfor -%}
        {%- for variant in btests.variants(predictor) -%}
            {%- do variants.append(dict(variant, predictor=predictor.name, predictor_number=predictor.number, step=loop.index0)) -%}
        {%- endfor -%}
    {%- endfor -%}
    select
        variants.predictor,
        variants.predictor_number,
        variants.variant,
        variants.bin_count,
        variants.flag_parameters,
        periods.axis_value as period_days,
        supports.axis_value as min_support,
        thresholds.axis_value as threshold,
        loss_periods.axis_value as loss_period_days,
        variants.step as variant_step,
        {%- for axis in axes %}
        {{ axis }}s.step as {{ axis }}_step{{ ',' if not loop.last }}
        {%- endfor %}
    from (
        {{ btests.literal_rows({
            'predictor': 'text', 'predictor_number': 'integer', 'step': 'integer',
            'variant': 'integer', 'bin_count': 'integer', 'flag_parameters': 'text',
        }, variants) }}
    ) as variants
    {%- for axis, rows in axes.items() %}
    inner join (
        {{ btests.literal_rows({
            'predictor_number': 'integer', 'step': 'integer', 'axis_value': 'double' if axis == 'threshold' else 'integer',
        }, rows) }}
    ) as {{ axis }}s on variants.predictor_number = {{ axis }}s.predictor_number
    {%- endfor %}
{%- endmacro %}


{# A rule's public columns, from a row of the grid's form. The id is readable, and the same in every build. #}
{% macro rule_columns() -%}
    predictor || '|p' || {{ btests.as_text('period_days') }}
        || '|n' || {{ btests.as_text('min_support') }}
        || coalesce('|k' || {{ btests.as_text('bin_count') }}, '|' || flag_parameters, '')
        || '|t' || {{ btests.number_text('threshold', 9) }}
        || '|l' || {{ btests.as_text('loss_period_days') }} as rule_id,
    predictor,
    period_days,
    case when bin_count is not null then min_support end as min_applications,
    case when bin_count is null then min_support end as min_hits,
    bin_count,
    flag_parameters,
    threshold,
    loss_period_days,
    variant,
    min_support
{%- endmacro %}


{# The condition on which a rule fires in a measured window. Tuning and scoring share it. #}
{% macro rule_fires(rules, measures) -%}
    {{ rules }}.predictor = {{ measures }}.predictor
    and {{ rules }}.variant = {{ measures }}.variant
    and {{ rules }}.period_days = {{ measures }}.period_days
    and {{ measures }}.support >= {{ rules }}.min_support
    and {{ measures }}.metric_value >= {{ rules }}.threshold
{%- endmacro %}


{# B-tests and concentrations as one set of measured windows, from relations of their two forms. #}
{% macro measures(metrics, concentrations, metric) -%}
    {%- set shared = 'window_key, predictor, period_days, partner_id, sample_name, window_start, window_end, applications' -%}
    select {{ shared }}, bin_count as variant, applications as support, {{ metric }} as metric_value
    from {{ metrics }}
    union all
    select {{ shared }}, variant, flagged_applications as support, share as metric_value
    from {{ concentrations }}
{%- endmacro %}
