{#
    A run's settings become SQL when it scores. This refuses any that `btests tune` could not have written, so that
    only its {sql: ...} expressions are free text, and returns those as pairs of setting and expression.
#}
{% macro expressions_of_run(settings) %}
    {% set definitions, columns = btests.setting_definitions(), {} %}
    {% do btests.check_keys("the run's settings", settings, btests.settings_to_store()) %}
    {% for name, value in settings.items() if name != 'predictors' %}
        {% do btests.demand_as_tuned('btests_' ~ name, value, definitions[name]) %}
    {% endfor %}
    {% for key, column in (settings.get('applications_columns') or {}).items() %}
        {% do columns.update({'btests_applications_columns.' ~ key: column}) %}
    {% endfor %}
    {% do columns.update({'btests_segment_by': settings.get('segment_by')}) %}
    {% for predictor in btests.as_list(settings.get('predictors')) %}
        {% do columns.update(btests.columns_of_stored_predictor(predictor)) %}
    {% endfor %}

    {% set expressions = [] %}
    {% for setting, given in columns.items() if given is not none %}
        {% for column in btests.as_list(given) if btests.checked_column(setting, column) is mapping %}
            {% do expressions.append([setting, column.sql]) %}
        {% endfor %}
    {% endfor %}
    {{ return(expressions) }}
{% endmacro %}


{# Checks a stored predictor, and returns its columns by setting. #}
{% macro columns_of_stored_predictor(predictor) %}
    {% set whole, presets = {'kind': 'whole', 'min': 1}, btests.presets() %}
    {% set definitions = {
        'name': {'kind': 'text'}, 'number': whole, 'position': whole, 'reason': {'kind': 'text'},
        'type': {'kind': 'choice', 'of': ['numeric', 'categorical', 'digit', 'concentration']},
        'preset': {'kind': 'choice', 'of': presets | list}, 'grid': {'kind': 'dictionary'},
        'columns': {'kind': 'dictionary'}, 'min_target': {'kind': 'number'},
    } %}
    {% do btests.check_keys("a predictor of the run", predictor,
        definitions | list + ['column', 'known_on', 'where']) %}
    {% set setting = 'btests_predictors.' ~ predictor.get('name') %}
    {% for key, definition in definitions.items() %}
        {% do btests.demand_as_tuned(setting ~ '.' ~ key, predictor.get(key), definition) %}
    {% endfor %}

    {# A parameter of the user's own SQL is quoted. A preset's goes in as it is, so it must be of the preset's kind. #}
    {% set preset_grid = presets.get(predictor.get('preset'), {}).get('grid', {}) %}
    {% for axis, values in (predictor.get('grid') or {}).items() %}
        {% for value in btests.as_list(values) %}
            {% set is_text = preset_grid.get(axis, [value])[0] is string %}
            {% do btests.demand_as_tuned('a value of ' ~ setting ~ '.grid.' ~ axis, value,
                btests.axis_definitions().get(axis) or {'kind': 'text' if is_text else 'number'}) %}
        {% endfor %}
    {% endfor %}

    {% set columns = {setting: predictor.get('column'), setting ~ '.known_on': predictor.get('known_on')} %}
    {% for input, column in (predictor.get('columns') or {}).items() %}
        {% do columns.update({setting ~ '.columns.' ~ input: column}) %}
    {% endfor %}
    {% for own in btests.as_list(predictor.get('where', [])) %}
        {% do btests.check_keys(setting ~ '.where', own, ['name', 'number', 'among', 'condition']) %}
        {% for key, definition in [('name', definitions.name), ('among', definitions.name), ('number', whole)] %}
            {% do btests.demand_as_tuned(setting ~ '.where.' ~ key, own.get(key), definition) %}
        {% endfor %}
        {% do columns.update({setting ~ '.where[' ~ loop.index ~ ']': own.get('condition')}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro demand_as_tuned(name, value, definition) %}
    {% if value is not none and btests.checked_value(name ~ ' in the run', value, definition) != value %}
        {% do btests.refuse(name ~ ' in the run', value, 'as `btests export-run` wrote it') %}
    {% endif %}
{% endmacro %}
