{# Casts that give null for what they cannot read. `data_type` is the column's own type, if it is known. #}

{% macro try_number(expression, to_type, data_type='') %}
    {{ return(adapter.dispatch('try_number', 'btests')(expression, to_type, data_type | lower)) }}
{% endmacro %}

{% macro default__try_number(expression, to_type, data_type) %}
    {{ return(dbt.safe_cast(btests.as_text(expression), to_type)) }}
{% endmacro %}

{% macro duckdb__try_number(expression, to_type, data_type) %}
    {{ return('try_cast(' ~ expression ~ ' as ' ~ to_type ~ ')') }}
{% endmacro %}

{% macro spark__try_number(expression, to_type, data_type) %}
    {{ return('try_cast(' ~ btests.as_text(expression) ~ ' as ' ~ to_type ~ ')') }}
{% endmacro %}

{% macro postgres__try_number(expression, to_type, data_type) %}
    {% if data_type in ('smallint', 'integer', 'bigint') %}
        {{ return('cast(' ~ expression ~ ' as ' ~ to_type ~ ')') }}
    {% endif %}
    {% set text = btests.as_text(expression) %}
    {{ return('case when ' ~ text ~ " ~ '^\\s*[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]{1,2})?\\s*$'"
        ~ ' then cast(' ~ text ~ ' as ' ~ to_type ~ ') end') }}
{% endmacro %}


{# A date, a timestamp, or text that starts year-month-day. #}
{% macro try_date(expression, data_type='') %}
    {% if data_type | lower == 'date' %}{{ return(expression) }}{% endif %}
    {{ return(adapter.dispatch('try_date', 'btests')('substr(trim(' ~ btests.as_text(expression) ~ '), 1, 10)')) }}
{% endmacro %}

{% macro default__try_date(text) %}
    {{ return('case when ' ~ text ~ " like '____-__-__' then " ~ dbt.safe_cast(text, 'date') ~ ' end') }}
{% endmacro %}

{% macro duckdb__try_date(text) %}{{ return(btests.spark__try_date(text)) }}{% endmacro %}

{% macro spark__try_date(text) %}
    {{ return('case when ' ~ text ~ " like '____-__-__' then try_cast(" ~ text ~ ' as date) end') }}
{% endmacro %}

{# Postgres 15 has no lenient cast. 30 February shows itself by spilling into March. #}
{% macro postgres__try_date(text) %}
    {% set day = 'cast(substr(' ~ text ~ ', 9, 2) as integer)' %}
    {% set date = '(cast(substr(' ~ text ~ ", 1, 8) || '01' as date) + " ~ day ~ ' - 1)' %}
    {{ return('case when ' ~ text ~ " ~ '^[1-9][0-9]{3}-(0[1-9]|1[0-2])-[0-3][0-9]$' then"
        ~ ' case when extract(day from ' ~ date ~ ') = ' ~ day ~ ' then ' ~ date ~ ' end end') }}
{% endmacro %}
