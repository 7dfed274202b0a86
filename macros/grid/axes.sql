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


{# SQL for the step, from 0, of the largest of some ascending values that an expression reaches; else null. #}
{% macro strictest_met(expression, values) -%}
    case {% for value in values | reverse %}when {{ expression }} >= {{ value }} then {{ values | length - loop.index }} {% endfor %}end
{%- endmacro %}
