{% macro add_days(day, days) %}{{ return(adapter.dispatch('add_days', 'btests')(day, days)) }}{% endmacro %}

{% macro default__add_days(day, days) %}
    {% if target.type in ('duckdb', 'postgres', 'redshift') %}
        {{ return('(' ~ day ~ ' + ' ~ btests.as_integer(days) ~ ')') }}
    {% elif target.type in ('spark', 'databricks') %}
        {{ return('date_add(' ~ day ~ ', ' ~ btests.as_integer(days) ~ ')') }}
    {% endif %}
    {{ return('cast(' ~ dbt.dateadd('day', days, day) ~ ' as date)') }}
{% endmacro %}


{# Whole days from one date to another. #}
{% macro days_between(first_day, last_day) %}
    {{ return(adapter.dispatch('days_between', 'btests')(first_day, last_day)) }}
{% endmacro %}

{% macro default__days_between(first_day, last_day) %}
    {{ return('datediff(' ~ last_day ~ ', ' ~ first_day ~ ')' if target.type in ('spark', 'databricks')
        else dbt.datediff(first_day, last_day, 'day')) }}
{% endmacro %}


{% macro date(day) %}{{ return("cast('" ~ day ~ "' as date)") }}{% endmacro %}


{# A date as year-month-day. #}
{% macro day_text(day) %}{{ return(adapter.dispatch('day_text', 'btests')(day)) }}{% endmacro %}

{# On Snowflake, a cast would follow the session's DATE_OUTPUT_FORMAT. #}
{% macro default__day_text(day) %}
    {{ return('to_char(' ~ day ~ ", 'YYYY-MM-DD')" if target.type == 'snowflake' else btests.as_text(day)) }}
{% endmacro %}
