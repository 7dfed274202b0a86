{# The Levenshtein distance between two texts, in characters. #}
{% macro edit_distance(first, second) %}
    {% set function = adapter.dispatch('edit_distance_function', 'btests')() %}
    {{ return(function ~ '(' ~ first ~ ', ' ~ second ~ ')' if function else btests.as_integer('null')) }}
{% endmacro %}

{% macro default__edit_distance_function() %}
    {# On Postgres it is an extension's, whose schema need not be on the search path. #}
    {% set schema = btests.fuzzystrmatch_schema() if execute and target.type == 'postgres' %}
    {% set names = {'snowflake': 'editdistance', 'bigquery': 'edit_distance', 'redshift': none} %}
    {{ return(btests.identifier(schema) ~ '.levenshtein' if schema else names.get(target.type, 'levenshtein')) }}
{% endmacro %}


{# Makes edit_distance available, and returns the most characters that it takes, or none if there is no limit. #}
{% macro prepare_edit_distance() %}{{ return(adapter.dispatch('prepare_edit_distance', 'btests')()) }}{% endmacro %}

{% macro default__prepare_edit_distance() %}
    {% if target.type != 'postgres' %}{{ return(0 if target.type == 'redshift' else none) }}{% endif %}
    {% if btests.fuzzystrmatch_schema() %}{{ return(255) }}{% endif %}
    {% set permission %}
        select 1 as may_install
        from pg_available_extension_versions
        where name = 'fuzzystrmatch'
            and has_database_privilege(current_database(), 'create')
            and (trusted or current_setting('is_superuser') = 'on')
    {% endset %}
    {% if not btests.query_rows(permission) %}
        {% do btests.fail('comparing descriptions on Postgres needs the fuzzystrmatch extension, which this user '
            ~ 'cannot install. Ask an administrator to run `create extension fuzzystrmatch` in this database.') %}
    {% endif %}
    {% do run_query('create extension if not exists fuzzystrmatch schema '
        ~ btests.identifier(this.schema) ~ '; commit') %}
    {% do btests.inform('installed the fuzzystrmatch extension in ' ~ this.schema ~ ', to compare descriptions.') %}
    {{ return(255) }}
{% endmacro %}


{% macro fuzzystrmatch_schema() %}
    {% set rows = btests.query_rows('select nspname from pg_extension inner join pg_namespace'
        ~ " on extnamespace = pg_namespace.oid where extname = 'fuzzystrmatch'") %}
    {{ return(rows[0].nspname if rows else none) }}
{% endmacro %}
