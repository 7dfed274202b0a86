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


{# A statement that makes a table of a query's rows. Spark before 4 would want Hive for its default format. #}
{% macro create_table(relation, query) %}
    {{ return('create table ' ~ relation ~ (' using parquet' if target.type == 'spark' else '') ~ ' as ' ~ query) }}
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
    {% do btests.finish_rewrite(relation) %}
    {% if run_query('select 1 from ' ~ relation ~ ' where ' ~ condition ~ ' limit 1').rows %}
        {% set copy = relation.incorporate(path={'identifier': relation.identifier ~ '__kept'}, type='table') %}
        {% do run_query(btests.create_table(copy, 'select * from ' ~ relation
            ~ ' where not coalesce(' ~ condition ~ ', false)')) %}
        {% do btests.finish_rewrite(relation, copy) %}
    {% endif %}
    {{ return('') }}
{% endmacro %}


{#
    Spark empties a table before it overwrites it, so a kill leaves its rows only in the copy. That is whole if it
    exists, as Spark enters a table in the catalogue after it has written the rows. Call this before a read.
#}
{% macro finish_rewrite(relation, copy=none) %}
    {% if target.type != 'spark' or flags.WHICH not in ('run', 'build') %}{{ return('') }}{% endif %}
    {% set copy = copy or adapter.get_relation(relation.database, relation.schema, relation.identifier ~ '__kept') %}
    {% if copy %}
        {% do run_query('insert overwrite table ' ~ relation ~ ' select * from ' ~ copy) %}
        {# A later build may be reading the copy. #}
        {% do btests.demand_turn(has_written=true) %}
        {% do adapter.drop_relation(copy) %}
    {% endif %}
{% endmacro %}


{# A database's schemas, each with whether it has a table of this name. One that may not be listed has none. #}
{% macro schemas_with(database, name) %}
    {% set found = {} %}
    {% if target.type == 'bigquery' %}
        {% for schema in adapter.list_schemas(database) %}
            {% set listed = adapter.list_relations_without_caching(api.Relation.create(database, schema)) %}
            {% do found.update({schema: name in listed | map(attribute='identifier')}) %}
        {% endfor %}
    {% else %}
        {% for row in list_schemas(database) %}
            {% set schema = row['name' if target.type == 'snowflake' else 0] | string %}
            {# An adapter may fail on a name that needs quotes. #}
            {% if schema.isidentifier() or schema.startswith(target.schema) %}
                {% do found.update({schema: adapter.get_relation(database, schema, name) is not none}) %}
            {% endif %}
        {% endfor %}
    {% endif %}
    {{ return(found) }}
{% endmacro %}


{# A table's columns, asked for by its name; none if it is not there. Spark would print an error for that. #}
{% macro columns_by_name(relation) %}
    {% if target.type == 'spark' and not (
        run_query('show databases like ' ~ btests.text(relation.schema)).rows
        and run_query('show tables in ' ~ relation.schema ~ ' like ' ~ btests.text(relation.identifier)).rows
    ) %}
        {{ return([]) }}
    {% endif %}
    {{ return(adapter.get_columns_in_relation(relation)) }}
{% endmacro %}
