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


{# A date, a timestamp, or text that starts year-month-day. An instant falls on its day in btests_time_zone. #}
{% macro try_date(expression, data_type='') %}
    {% if data_type | lower == 'date' %}{{ return(expression) }}{% endif %}
    {% if btests.is_instant(data_type) %}
        {{ return(adapter.dispatch('day_of_instant', 'btests')(expression, btests.text(btests.settings().time_zone))) }}
    {% endif %}
    {{ return(adapter.dispatch('try_date', 'btests')('substr(trim(' ~ btests.as_text(expression) ~ '), 1, 10)')) }}
{% endmacro %}

{# dbt's safe_cast is a plain cast on DuckDB and Spark. #}
{% macro default__try_date(text) %}
    {% set has_try_cast = target.type in ('duckdb', 'spark', 'databricks') %}
    {% set day = 'try_cast(' ~ text ~ ' as date)' if has_try_cast else dbt.safe_cast(text, 'date') %}
    {{ return('case when ' ~ text ~ " like '____-__-__' then " ~ day ~ ' end') }}
{% endmacro %}

{# Postgres 15 has no lenient cast. 30 February shows itself by spilling into March. #}
{% macro postgres__try_date(text) %}
    {% set day = 'cast(substr(' ~ text ~ ', 9, 2) as integer)' %}
    {% set date = '(cast(substr(' ~ text ~ ", 1, 8) || '01' as date) + " ~ day ~ ' - 1)' %}
    {{ return('case when ' ~ text ~ " ~ '^(?!0000)[0-9]{4}-(0[1-9]|1[0-2])-[0-3][0-9]$' then"
        ~ ' case when extract(day from ' ~ date ~ ') = ' ~ day ~ ' then ' ~ date ~ ' end end') }}
{% endmacro %}


{#
    A date, a timestamp, or ISO 8601 text, to the microsecond. A value with a zone becomes UTC, and one without
    stays as it is written.
#}
{% macro try_timestamp(expression, data_type='') %}
    {# The Postgres driver calls a timestamp datetime. #}
    {% if btests.is_instant(data_type) %}
        {{ return(btests.utc_time(expression)) }}
    {% elif data_type | lower in ('date', 'timestamp', 'datetime') %}
        {{ return('cast(' ~ expression ~ ' as timestamp)') }}
    {% endif %}
    {% set time = '([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]+)?)?' %}
    {% set zone = '(Z|[-+](0[0-9]|1[0-4])(:?[0-5][0-9])?)' %}
    {% set shape = "'^[0-9]{4}-[0-9]{2}-[0-9]{2}([ T]" ~ time ~ zone ~ "?)?$'" %}
    {% set text = 'trim(' ~ btests.as_text(expression) ~ ')' %}
    {{ return(adapter.dispatch('try_timestamp', 'btests')(text, shape, "':.*[-+Z]'")) }}
{% endmacro %}

{% macro default__try_timestamp(text, shape, zoned) %}
    {{ return('case when ' ~ text ~ " like '____-__-__%' then " ~ dbt.safe_cast(text, 'timestamp') ~ ' end') }}
{% endmacro %}

{# DuckDB reads a zone only after seconds. #}
{% macro duckdb__try_timestamp(text, shape, zoned) %}
    {% set with_seconds = 'regexp_replace(' ~ text ~ ", '^(.{16})([-+Z])', '\\1:00\\2')" %}
    {{ return('case when not regexp_matches(' ~ text ~ ', ' ~ shape ~ ') then null'
        ~ ' when regexp_matches(' ~ text ~ ', ' ~ zoned ~ ')'
        ~ ' then ' ~ btests.utc_time('try_cast(' ~ with_seconds ~ ' as timestamptz)')
        ~ ' else try_cast(' ~ text ~ ' as timestamp) end') }}
{% endmacro %}

{# Postgres would round a seventh decimal, which the others drop. #}
{% macro postgres__try_timestamp(text, shape, zoned) %}
    {% set cut = 'regexp_replace(' ~ text ~ ", '([.][0-9]{6})[0-9]+', '\\1')" %}
    {{ return('case when ' ~ text ~ ' !~ ' ~ shape ~ ' or ' ~ btests.try_date(text) ~ ' is null then null'
        ~ ' when ' ~ text ~ ' ~ ' ~ zoned ~ ' then cast(' ~ cut ~ " as timestamptz) at time zone 'UTC'"
        ~ ' else cast(' ~ cut ~ ' as timestamp) end') }}
{% endmacro %}

{# Spark too reads a zone only after seconds. #}
{% macro spark__try_timestamp(text, shape, zoned) %}
    {% set with_seconds = 'regexp_replace(' ~ text ~ ", '^(.{16})([-+Z])', '$1:00$2')" %}
    {% set time = 'try_cast(' ~ with_seconds ~ ' as timestamp)' %}
    {{ return('case when not ' ~ text ~ ' rlike ' ~ shape ~ ' then null'
        ~ ' when ' ~ text ~ ' rlike ' ~ zoned ~ ' then ' ~ btests.utc_time(time) ~ ' else ' ~ time ~ ' end') }}
{% endmacro %}
