{# Whether a predictor has too many rules for the stored matrix. The driver then searches its whole grid. #}
{% macro is_searched(predictor) %}
    {{ return(btests.product_size(predictor.grid, predictor.grid) > btests.settings().max_matrix_rules) }}
{% endmacro %}


{#
    The predictors with the grids that the stored matrix holds. A searched one is marked, and keeps on each axis as
    many values as the default grid has. A flag's parameters all stay, as its variants are numbered by them.
#}
{% macro matrix_predictors(predictors) %}
    {% set sizes = dict(btests.default_grid(), min_hits=btests.default_grid().min_applications) %}
    {% set stored = [] %}
    {% for predictor in predictors %}
        {% set grid, is_searched = dict(predictor.grid), btests.is_searched(predictor) %}
        {% for axis, values in predictor.grid.items() if is_searched and axis in sizes %}
            {% do grid.update({axis: btests.evenly_spaced(values, sizes[axis] | length)}) %}
        {% endfor %}
        {% do stored.append(dict(predictor, grid=grid, is_searched=is_searched)) %}
    {% endfor %}
    {{ return(stored) }}
{% endmacro %}


{# At most `count` of a list's values, the first and the last among them. #}
{% macro evenly_spaced(values, count) %}
    {% set kept = [] %}
    {% for step in range(count) %}{% do kept.append(values[step * (values | length - 1) // (count - 1)]) %}{% endfor %}
    {{ return(kept | unique | list) }}
{% endmacro %}


{% macro inform_of_thinning(predictors) %}
    {% for stored in btests.matrix_predictors(predictors) %}
        {% set whole = predictors[loop.index0] %}
        {% if stored.is_searched %}
            {% do btests.inform('{} has {:,} rules, more than btests_max_matrix_rules. `btests tune` searches them all; btests__rule_matrix holds an evenly spaced {:,}.'.format(
                whole.name, btests.product_size(whole.grid, whole.grid), btests.product_size(stored.grid, stored.grid))) %}
        {% endif %}
    {% endfor %}
{% endmacro %}
