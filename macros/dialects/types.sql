{# Casts to the few types that the package uses. #}

{% macro type_double() %}{{ return(adapter.dispatch('type_double', 'btests')()) }}{% endmacro %}
{% macro default__type_double() %}{{ return('double') }}{% endmacro %}
{% macro postgres__type_double() %}{{ return('double precision') }}{% endmacro %}
{% macro bigquery__type_double() %}{{ return('float64') }}{% endmacro %}


{# An exact number. BigQuery allows no precision in a cast. #}
{% macro type_decimal(precision, scale) %}
    {{ return(adapter.dispatch('type_decimal', 'btests')(precision, scale)) }}
{% endmacro %}
{% macro default__type_decimal(precision, scale) %}
    {{ return('decimal(' ~ precision ~ ', ' ~ scale ~ ')') }}
{% endmacro %}
{% macro bigquery__type_decimal(precision, scale) %}{{ return('numeric') }}{% endmacro %}


{% macro as_double(expression) %}
    {{ return('cast(' ~ expression ~ ' as ' ~ btests.type_double() ~ ')') }}
{% endmacro %}

{% macro as_text(expression) %}
    {{ return('cast(' ~ expression ~ ' as ' ~ dbt.type_string() ~ ')') }}
{% endmacro %}

{% macro as_integer(expression) %}{{ return('cast(' ~ expression ~ ' as integer)') }}{% endmacro %}

{% macro as_bigint(expression) %}{{ return('cast(' ~ expression ~ ' as bigint)') }}{% endmacro %}

{# Money is summed exactly, so that totals do not depend on the engine or on the order of rows. #}
{% macro as_money(expression) %}
    {{ return('cast(' ~ expression ~ ' as ' ~ btests.type_of('money') ~ ')') }}
{% endmacro %}


{# The SQL type for one of: text, integer, bigint, double, money, date, timestamp, boolean. #}
{% macro type_of(kind) %}
    {% if kind == 'text' %}{{ return(dbt.type_string()) }}{% endif %}
    {% if kind == 'double' %}{{ return(btests.type_double()) }}{% endif %}
    {% if kind == 'money' %}{{ return(btests.type_decimal(28, 6)) }}{% endif %}
    {{ return(kind) }}
{% endmacro %}
