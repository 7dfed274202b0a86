{# Casts to the few types that the package uses. #}

{% macro type_double() %}{{ return(adapter.dispatch('type_double', 'btests')()) }}{% endmacro %}
{% macro default__type_double() %}
    {% set names = {'postgres': 'double precision', 'redshift': 'double precision', 'bigquery': 'float64'} %}
    {{ return(names.get(target.type, 'double')) }}
{% endmacro %}


{# An exact number. BigQuery allows no precision in a cast. #}
{% macro type_decimal(precision, scale) %}
    {{ return(adapter.dispatch('type_decimal', 'btests')(precision, scale)) }}
{% endmacro %}
{% macro default__type_decimal(precision, scale) %}
    {% if target.type != 'bigquery' %}{{ return('decimal(' ~ precision ~ ', ' ~ scale ~ ')') }}{% endif %}
    {{ return('numeric' if scale <= 9 and precision - scale <= 29 else 'bignumeric') }}
{% endmacro %}


{# The SQL type for one of: text, integer, bigint, double, money, date, timestamp, boolean. #}
{% macro type_of(kind) %}
    {# Redshift's `text` holds 256 bytes, and Snowflake's `timestamp` is whatever the session says. #}
    {% if kind == 'text' %}{{ return('varchar(65535)' if target.type == 'redshift' else dbt.type_string()) }}{% endif %}
    {% if kind == 'timestamp' and target.type == 'snowflake' %}{{ return('timestamp_ntz') }}{% endif %}
    {% if kind == 'double' %}{{ return(btests.type_double()) }}{% endif %}
    {% if kind == 'money' %}{{ return(btests.type_decimal(28, 6)) }}{% endif %}
    {{ return(kind) }}
{% endmacro %}


{% macro as_double(expression) %}
    {{ return('cast(' ~ expression ~ ' as ' ~ btests.type_double() ~ ')') }}
{% endmacro %}

{# With no length, Redshift makes the text as wide as its input can be. #}
{% macro as_text(expression) %}
    {{ return('cast(' ~ expression ~ ' as ' ~ ('varchar' if target.type == 'redshift' else dbt.type_string()) ~ ')') }}
{% endmacro %}

{% macro as_integer(expression) %}{{ return('cast(' ~ expression ~ ' as integer)') }}{% endmacro %}

{% macro as_bigint(expression) %}{{ return('cast(' ~ expression ~ ' as bigint)') }}{% endmacro %}

{% macro as_timestamp(expression) %}
    {{ return('cast(' ~ expression ~ ' as ' ~ btests.type_of('timestamp') ~ ')') }}
{% endmacro %}

{# Money is summed exactly, so that totals do not depend on the engine or on the order of rows. #}
{% macro as_money(expression) %}{{ return(btests.as_decimal(expression, 28, 6)) }}{% endmacro %}

{% macro as_decimal(expression, precision, scale) %}
    {{ return(btests.rounded_to('cast(' ~ expression ~ ' as ' ~ btests.type_to_round(precision, scale) ~ ')',
        precision, scale)) }}
{% endmacro %}


{# A cast rounds to its scale, except on these two. BigQuery's has no scale, and Redshift's may cut the digits off. #}
{% macro type_to_round(precision, scale) %}
    {{ return(btests.type_decimal(38, scale + 3) if target.type == 'redshift' and scale < 9
        else btests.type_decimal(precision, scale)) }}
{% endmacro %}

{% macro rounded_to(number, precision, scale) %}
    {% if target.type not in ('bigquery', 'redshift') %}{{ return(number) }}{% endif %}
    {{ return('cast(round(' ~ number ~ ', ' ~ scale ~ ') as ' ~ btests.type_decimal(precision, scale) ~ ')') }}
{% endmacro %}


{# A query's columns, name to type. #}
{% macro column_types(query) %}{{ return(adapter.dispatch('column_types', 'btests')(query)) }}{% endmacro %}

{% macro default__column_types(query) %}
    {% set types = {} %}
    {# Spark's and Databricks' clients call a timestamp_ntz a timestamp, which is an instant. #}
    {% if target.type in ('spark', 'databricks') %}
        {% for column in btests.query_rows('describe query ' ~ query) %}
            {% do types.update({column.col_name: column.data_type}) %}
        {% endfor %}
    {% else %}
        {% for column in adapter.get_column_schema_from_query(query) %}
            {% do types.update({column.name: column.dtype}) %}
        {% endfor %}
    {% endif %}
    {{ return(types) }}
{% endmacro %}
