{# A relation as a view should name it. DuckDB names a database after its file, which people copy and rename. #}
{% macro from_view(relation) %}
    {% set is_own_file = execute and target.type == 'duckdb' and relation.database == this.database %}
    {{ return(relation.include(database=false) if is_own_file else relation) }}
{% endmacro %}


{# The configs under which a cloud warehouse reads a large table only in part, when a query filters on these columns. #}
{% macro layout_by(columns) %}
    {% set config = {'bigquery': 'cluster_by', 'snowflake': 'cluster_by', 'redshift': 'sort'}.get(target.type) %}
    {{ return({config: columns} if config else {}) }}
{% endmacro %}


{# A statement that removes the rows which meet a condition. #}
{% macro delete_rows(relation, condition) %}
    {{ return(adapter.dispatch('delete_rows', 'btests')(relation, condition)) }}
{% endmacro %}

{% macro default__delete_rows(relation, condition) %}
    {% if target.type != 'spark' or config.get('file_format') in ('delta', 'iceberg', 'hudi') %}
        {{ return('delete from ' ~ relation ~ ' where ' ~ condition) }}
    {% endif %}
    {# Spark's own file formats cannot delete, nor overwrite a table that is being read: go through a copy. #}
    {% if run_query('select 1 from ' ~ relation ~ ' where ' ~ condition ~ ' limit 1').rows %}
        {% set kept = relation.incorporate(path={'identifier': relation.identifier ~ '__kept'}) %}
        {% do run_query('drop table if exists ' ~ kept) %}
        {% do run_query('create table ' ~ kept ~ ' using parquet as select * from ' ~ relation
            ~ ' where not coalesce(' ~ condition ~ ', false)') %}
        {% do run_query('insert overwrite table ' ~ relation ~ ' select * from ' ~ kept) %}
        {% do run_query('drop table ' ~ kept) %}
    {% endif %}
    {{ return('') }}
{% endmacro %}
