{# A warehouse shows an instant in its connection's time zone. These macros read it alike on every connection. #}

{% macro type_instant() %}
    {{ return('timestamp' if target.type in ('spark', 'databricks', 'bigquery') else 'timestamp with time zone') }}
{% endmacro %}


{# Whether a column's type, as its adapter names it, holds instants. #}
{% macro is_instant(data_type) %}
    {% set instants = [btests.type_instant(), 'timestamptz', 'datetimetz', 'timestamp_ltz', 'timestamp_tz'] %}
    {{ return(data_type | lower in instants) }}
{% endmacro %}


{% macro day_of_instant(instant, zone) %}
    {{ return(adapter.dispatch('day_of_instant', 'btests')(instant, btests.text(zone))) }}
{% endmacro %}

{% macro default__day_of_instant(instant, zone) %}
    {# Named zones need DuckDB's ICU extension, and UTC does not. #}
    {% if target.type == 'duckdb' and zone == "'UTC'" %}
        {{ return('cast(' ~ btests.utc_time(instant) ~ ' as date)') }}
    {% elif target.type in ('duckdb', 'postgres', 'redshift') %}
        {{ return('cast(' ~ instant ~ ' at time zone ' ~ zone ~ ' as date)') }}
    {% elif target.type in ('spark', 'databricks') %}
        {{ return(btests.add_days(btests.date('1970-01-01'),
            'floor(unix_seconds(from_utc_timestamp(' ~ instant ~ ', ' ~ zone ~ ')) / 86400)')) }}
    {% elif target.type == 'bigquery' %}
        {{ return('date(' ~ instant ~ ', ' ~ zone ~ ')') }}
    {% endif %}
    {{ return('cast(convert_timezone(' ~ zone ~ ', ' ~ instant ~ ') as date)') }}
{% endmacro %}


{# The timestamp that reads as the instant does in UTC. #}
{% macro utc_time(instant) %}{{ return(adapter.dispatch('utc_time', 'btests')(instant)) }}{% endmacro %}

{% macro default__utc_time(instant) %}
    {{ return('make_timestamp(epoch_us(' ~ instant ~ '))' if target.type == 'duckdb'
        else '(' ~ instant ~ " at time zone 'UTC')" if target.type in ('postgres', 'redshift')
        else 'to_utc_timestamp(' ~ instant ~ ', current_timezone())' if target.type in ('spark', 'databricks')
        else instant if target.type == 'bigquery'
        else btests.as_timestamp("convert_timezone('UTC', " ~ instant ~ ')')) }}
{% endmacro %}
