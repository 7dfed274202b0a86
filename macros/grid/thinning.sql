{#
    The predictors with the grids that the stored matrix holds. One with too many rules `is_searched` whole by the
    driver, and keeps on each axis as many values as the default grid has, evenly spaced from the first to the last.
    A flag's parameters all stay, as its variants are numbered by them.
#}
{% macro matrix_predictors(predictors) %}
    {% set sizes = dict(btests.default_grid(), min_hits=btests.default_grid().min_applications) %}
    {% set stored = [] %}
    {% for predictor in predictors %}
        {% set grid = dict(predictor.grid) %}
        {% set is_searched = btests.product_size(grid, grid) > btests.settings().max_matrix_rules %}
        {% for axis, values in predictor.grid.items() if is_searched and axis in sizes %}
            {% set kept, last = [], sizes[axis] | length - 1 %}
            {% for step in range(last + 1) %}
                {% do kept.append(values[step * (values | length - 1) // last]) %}
            {% endfor %}
            {% do grid.update({axis: kept | unique | list}) %}
        {% endfor %}
        {% do stored.append(dict(predictor, grid=grid, is_searched=is_searched)) %}
    {% endfor %}
    {{ return(stored) }}
{% endmacro %}
