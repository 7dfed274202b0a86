{# Every field that the settings read from an input. `btests run` types these columns of a file, and reads no other. #}
{% macro file_fields(input_name) %}
    {% set settings, column_map = btests.settings(), btests.setting_definitions().get(input_name ~ '_columns') %}
    {% if not column_map %}{{ return([]) }}{% endif %}
    {% set fields = btests.mapped_fields(input_name, dict.fromkeys(column_map.required + column_map.optional)) %}
    {% if input_name == 'applications' %}
        {% for kind, columns in [('category', settings.segment_by), ('text', settings.passthrough_columns)] %}
            {% for column in columns %}{% do fields.append({'column': column, 'kind': kind}) %}{% endfor %}
        {% endfor %}
        {% for predictor in settings.predictors %}{% do fields.extend(btests.predictor_fields(predictor)) %}{% endfor %}
    {% endif %}
    {{ return(fields) }}
{% endmacro %}


{# SQL for a row's place in its file, if `btests run` loaded the input from one; else none. #}
{% macro row_in_file(name, relation) %}
    {% set is_file = target.type == 'duckdb' and relation is string and relation == 'btests_input.' ~ name %}
    {{ return('rowid + 1' if is_file and not btests.find_column('rowid', btests.input_columns(name, relation)) else none) }}
{% endmacro %}
