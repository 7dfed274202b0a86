{#
    Both families of rules have the same five axes. The `variant` is a B-test's bin count, or the number of a
    combination of a flag's parameters. The `support` is a B-test's applications, or a concentration's hits.
#}
{% macro variants(predictor) %}
    {% set variants = [] %}
    {% if predictor.type != 'concentration' %}
        {% for bin_count in predictor.grid.bin_count %}
            {% do variants.append({'variant': bin_count, 'bin_count': bin_count, 'parameters': {}}) %}
        {% endfor %}
        {{ return(variants) }}
    {% endif %}

    {% set product = namespace(combinations=[[]]) %}
    {% for name in btests.parameter_names(predictor) %}
        {% set longer = [] %}
        {% for combination in product.combinations %}
            {% for value in predictor.grid[name] %}{% do longer.append(combination + [(name, value)]) %}{% endfor %}
        {% endfor %}
        {% set product.combinations = longer %}
    {% endfor %}
    {% for combination in product.combinations %}
        {% do variants.append({
            'variant': loop.index,
            'parameters': dict(combination),
            'flag_parameters': combination | map('join', '=') | join(', ') or none,
        }) %}
    {% endfor %}
    {{ return(variants) }}
{% endmacro %}


{% macro parameter_names(predictor) %}
    {{ return(predictor.grid | reject('in', btests.axis_definitions()) | sort(case_sensitive=true)) }}
{% endmacro %}


{% macro supports(predictor) %}
    {{ return(predictor.grid.min_hits if predictor.type == 'concentration' else predictor.grid.min_applications) }}
{% endmacro %}


{# The number of combinations of some axes of a grid. #}
{% macro product_size(grid, axes) %}
    {% set product = namespace(size=1) %}
    {% for axis in axes %}{% set product.size = product.size * grid[axis] | length %}{% endfor %}
    {{ return(product.size) }}
{% endmacro %}


{# The values that any of the predictors has on an axis, ascending. #}
{% macro axis_values(predictors, axis) %}
    {{ return(predictors | map(attribute='grid.' ~ axis) | sum(start=[]) | unique | sort) }}
{% endmacro %}


{% macro longest_period(predictors) %}
    {{ return(btests.axis_values(predictors, 'period_days') | max | default(1)) }}
{% endmacro %}


{# SQL for the highest step, from 0, that an expression reaches on its predictor's 'support' or 'threshold' axis. #}
{% macro step_reached(expression, predictors, axis) %}
    {%- set names_by_values = {} -%}
    {%- for predictor in predictors -%}
        {%- set values = btests.supports(predictor) if axis == 'support' else predictor.grid.threshold -%}
        {%- do names_by_values.setdefault(values | join(' '), []).append(predictor.name) -%}
    {%- endfor -%}
    case
        {%- for values, names in names_by_values.items() %}
        when {{ '1 = 1' if loop.last else 'predictor in ' ~ btests.in_list(names) }} then case
            {%- for value in values.split() | reverse | list %}
            when {{ expression }} >= {{ value }} then {{ loop.revindex0 }}
            {%- endfor %}
        end
        {%- endfor %}
    end
{%- endmacro %}
