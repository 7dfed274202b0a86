{# Casts to days and times that give null for what they cannot read. `data_type` is as for btests.try_number. #}

{# A date, a timestamp, or text that starts year-month-day. An instant falls on its day in btests_time_zone. #}
{% macro try_date(expression, data_type='') %}
    {% if data_type | lower == 'date' %}{{ return(expression) }}{% endif %}
    {% if data_type | lower == 'timestamp_ntz' %}{{ return('cast(' ~ expression ~ ' as date)') }}{% endif %}
    {% if btests.is_instant(data_type) %}
        {{ return(btests.day_of_instant(expression, btests.settings().time_zone)) }}
    {% endif %}
    {% set text = 'substring(trim(' ~ btests.as_text(expression) ~ '), 1, 10)' %}
    {{ return(adapter.dispatch('try_date', 'btests')(text)) }}
{% endmacro %}

{% macro default__try_date(text) %}
    {# Postgres 15 has no lenient cast. 30 February shows itself by spilling into March. #}
    {% if target.type == 'postgres' %}
        {% set day = 'cast(substring(' ~ text ~ ', 9, 2) as integer)' %}
        {% set date = '(cast(substring(' ~ text ~ ", 1, 8) || '01' as date) + " ~ day ~ ' - 1)' %}
        {{ return('case when ' ~ text ~ " ~ '^(?!0000)[0-9]{4}-(0[1-9]|1[0-2])-[0-3][0-9]$' then"
            ~ ' case when extract(day from ' ~ date ~ ') = ' ~ day ~ ' then ' ~ date ~ ' end end') }}
    {% endif %}
    {% set date = 'try_to_date(' ~ text ~ ", 'YYYY-MM-DD')" if target.type == 'snowflake'
        else ('safe_cast(' if target.type == 'bigquery' else 'try_cast(') ~ text ~ ' as date)' %}
    {{ return('case when ' ~ text ~ " like '____-__-__' then " ~ date ~ ' end') }}
{% endmacro %}


{#
    A date, a timestamp, or ISO 8601 text, to the microsecond. A value with a zone becomes UTC, and one without
    stays as it is written.
#}
{% macro try_timestamp(expression, data_type='') %}
    {# The Postgres driver calls a timestamp datetime. #}
    {% if btests.is_instant(data_type) %}
        {{ return(btests.utc_time(expression)) }}
    {% elif data_type | lower in ('date', 'timestamp', 'timestamp_ntz', 'datetime') %}
        {{ return(btests.as_timestamp(expression)) }}
    {% endif %}
    {% set time = '([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]+)?)?' %}
    {% set zone = '(Z|[-+](0[0-9]|1[0-4])(:?[0-5][0-9])?)' %}
    {% set shape = "'^[0-9]{4}-[0-9]{2}-[0-9]{2}([ T]" ~ time ~ zone ~ "?)?$'" %}
    {% set text = 'trim(' ~ btests.as_text(expression) ~ ')' %}
    {{ return(adapter.dispatch('try_timestamp', 'btests')(text, shape, "':.*[-+Z]'")) }}
{% endmacro %}

{% macro default__try_timestamp(text, shape, zoned) %}
    {{ return('case when ' ~ text ~ " like '____-__-__%' then try_cast(" ~ text ~ ' as timestamp) end') }}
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

{# So does BigQuery, which refuses a seventh decimal, and a zone of four digits. #}
{% macro bigquery__try_timestamp(text, shape, zoned) %}
    {{ return('case when regexp_contains(' ~ text ~ ', ' ~ shape ~ ')'
        ~ ' then safe_cast(' ~ btests.with_usual_time(text) ~ ' as timestamp) end') }}
{% endmacro %}

{% macro redshift__try_timestamp(text, shape, zoned) %}
    {% set usual = btests.with_usual_time(text) %}
    {{ return('case when ' ~ text ~ ' !~ ' ~ shape ~ ' then null'
        ~ ' when ' ~ text ~ ' ~ ' ~ zoned ~ ' then ' ~ btests.utc_time('try_cast(' ~ usual ~ ' as timestamptz)')
        ~ ' else try_cast(' ~ usual ~ ' as timestamp) end') }}
{% endmacro %}

{# Snowflake's own guess at a format follows the session, and would drop the zone. #}
{% macro snowflake__try_timestamp(text, shape, zoned) %}
    {% set clock = 'regexp_replace(substring(' ~ text ~ ", 12), '[-+Z].*', '')" %}
    {% set whole = 'substring(' ~ clock ~ " || substring('00:00:00.000000', length(" ~ clock ~ ') + 1), 1, 15)' %}
    {% set time = 'try_to_timestamp_ntz(substring(' ~ text ~ ", 1, 10) || ' ' || " ~ whole
        ~ ", 'YYYY-MM-DD HH24:MI:SS.FF6')" %}
    {% set zone = 'substring(' ~ text ~ ', length(' ~ clock ~ ') + 12)' %}
    {% set hhmm = 'try_cast(rpad(replace(substring(' ~ zone ~ ", 2), ':', ''), 4, '0') as integer)" %}
    {% set minutes = 'case when ' ~ zone ~ " like '-%' then 1 else -1 end"
        ~ ' * ' ~ btests.as_integer('floor(' ~ hhmm ~ ' / 100) * 60 + mod(' ~ hhmm ~ ', 100)') %}
    {{ return('case when regexp_like(' ~ text ~ ', ' ~ shape ~ ')'
        ~ ' then dateadd(minute, ' ~ minutes ~ ', ' ~ time ~ ') end') }}
{% endmacro %}


{# ISO 8601 text with a space, seconds, at most six decimals, and any zone as +hh or +hh:mm. #}
{% macro with_usual_time(text) %}
    {% set usual = namespace(text=text) %}
    {% for pattern, replacement in [
        ('^(.{16})([-+Z]|$)', '\\1:00\\2'), ('([.][0-9]{6})[0-9]+', '\\1'), ('([-+][0-9]{2})([0-9]{2})$', '\\1:\\2'),
    ] %}
        {% set usual.text = 'regexp_replace(' ~ usual.text ~ ", '" ~ pattern ~ "', " ~ btests.text(replacement) ~ ')' %}
    {% endfor %}
    {{ return('replace(replace(' ~ usual.text ~ ", 'T', ' '), 'Z', '+00')") }}
{% endmacro %}
