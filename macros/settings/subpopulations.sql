{#
    Each condition in a predictor's `where` makes a sub-population: a copy of the predictor, with a name and a number
    of its own, that sees only the applications which meet it. Only bins, rules and their alerts know the copies.
    `settings.predictors` holds the whole predictors alone, so the evidence engine counts no application twice.
#}
{% macro subpopulations(predictors) %}
    {% set copies = [] %}
    {% for predictor in predictors %}
        {% for own in predictor.get('where', []) %}
            {% do copies.append(dict(
                predictor, where=[], whole=predictor.name, size_column='applications_' ~ own.number, **own
            )) %}
        {% endfor %}
    {% endfor %}
    {{ return(copies) }}
{% endmacro %}


{# All that has rules, in order of number. #}
{% macro with_subpopulations(predictors) %}
    {{ return(predictors + btests.subpopulations(predictors)) }}
{% endmacro %}


{# A predictor's `where`, each condition with what its copy has of its own. `taken` gains their names. #}
{% macro checked_where(name, given, taken) %}
    {% set setting, conditions = 'btests_predictors.' ~ name ~ '.where', [] %}
    {% for condition in btests.as_list(given) %}
        {% if condition is not mapping or condition.get('name') is not string or not condition.name | trim
            or ('column' in condition) == ('sql' in condition) %}
            {% do btests.refuse('a condition in ' ~ setting, condition,
                'a `name` and either `sql` or a yes-or-no `column`, such as {name: large loans, sql: amount > 5000}') %}
        {% endif %}
        {% do btests.check_keys(setting, condition, ['name', 'column', 'sql']) %}
        {% set own_name = name ~ ' among ' ~ condition.name | trim %}
        {% if own_name in taken %}
            {% do btests.fail(setting ~ " makes a second predictor named '" ~ own_name
                ~ "'. Give the condition another name.") %}
        {% endif %}
        {% do taken.append(own_name) %}
        {% do conditions.append({
            'name': own_name,
            'number': taken | length,
            'among': condition.name | trim,
            'condition': btests.checked_column(setting, condition.get('column', {'sql': condition.get('sql')})),
        }) %}
    {% endfor %}
    {{ return(conditions) }}
{% endmacro %}
