{#
    dbt replaces a table or a view by dropping the old one, and Postgres then drops every view that reads it. So one
    that a view reads is changed in place. A column that the model has lost stays, as nulls, while a view needs it,
    and one that a view reads keeps its collation and precision, which vary with the settings.
#}

{% materialization btests_table, adapter='postgres' %}
    {% set existing = load_cached_relation(this) %}
    {% if not (existing and existing.is_table and btests.query_rows(btests.reads_of(existing))) %}
        {{ return(dbt.materialization_table_default()) }}
    {% endif %}
    {% call(draft) btests.changed_in_place(existing, 'table') %}
        {% set old, new = btests.catalogued_columns(existing), btests.catalogued_columns(draft) %}
        truncate {{ existing }};
        {% for name, column in old.items() if name not in new and not column.is_read %}
            alter table {{ existing }} drop column {{ name }};
        {% endfor %}
        {% for name, column in new.items() if name not in old or old[name].base_type != column.base_type
            or old[name].type != column.type and not old[name].is_read %}
            alter table {{ existing }}
            {{ 'alter ' ~ name ~ ' type ' ~ column.type ~ ' using null' if name in old
                else 'add ' ~ name ~ ' ' ~ column.type }};
        {% endfor %}
        insert into {{ existing }} ({{ new | join(', ') }}) select * from {{ draft }}
    {% endcall %}
    {{ return({'relations': [existing]}) }}
{% endmaterialization %}


{% materialization btests_view, adapter='postgres' %}
    {% set existing = load_cached_relation(this) %}
    {% if not (existing and existing.is_view and btests.query_rows(btests.reads_of(existing))) %}
        {{ return(dbt.materialization_view_default()) }}
    {% endif %}
    {% call(draft) btests.changed_in_place(existing, 'view') %}
        {% set old, new = btests.catalogued_columns(existing), btests.catalogued_columns(draft) %}
        create or replace view {{ existing }} as
        select
            {%- for name, column in dict(old, **new).items() %}
            {%- set kept = old[name] if name in old and old[name].base_type == column.base_type else column %}
            {{ name if name in new else 'null' }}::{{ kept.type }} as {{ name }}{{ ',' if not loop.last }}
            {%- endfor %}
        from (
            {{ sql }}
        ) as model
    {% endcall %}
    {{ return({'relations': [existing]}) }}
{% endmaterialization %}


{# Makes the model as a temporary table or view, and in the same transaction runs the caller's statements on it. #}
{% macro changed_in_place(existing, kind) %}
    {% set draft = make_temp_relation(existing) %}
    {% do run_hooks(pre_hooks, inside_transaction=false) %}
    {% do run_hooks(pre_hooks, inside_transaction=true) %}
    {% if config.get('contract').enforced %}{% do get_assert_columns_equivalent(sql) %}{% endif %}
    {% call statement('draft') %}
        {{ config.get('sql_header') or '' }}
        create temporary {{ kind }} {{ draft }} as (
            {{ sql }}
        )
    {% endcall %}
    {% set change = caller(draft) %}
    {% call statement('main') %}{{ change }}{% endcall %}
    {% call statement('tidy') %}drop {{ kind }} {{ draft }}{% endcall %}
    {% do apply_grants(existing, config.get('grants'), should_revoke=true) %}
    {% do persist_docs(existing, model) %}
    {% do run_hooks(post_hooks, inside_transaction=true) %}
    {% do adapter.commit() %}
    {% do run_hooks(post_hooks, inside_transaction=false) %}
{% endmacro %}


{# A query of what views, plain or materialized, read from a relation: one row per view and column. #}
{% macro reads_of(relation) -%}
    select refobjsubid as attnum
    from pg_depend
    inner join pg_rewrite on classid = 'pg_rewrite'::regclass and objid = pg_rewrite.oid
    where refobjid = {{ btests.text(relation) }}::regclass and ev_class != refobjid
{%- endmacro %}


{# A relation's columns in order, by quoted name: `base_type`, the whole `type`, and `is_read` by some view. #}
{% macro catalogued_columns(relation) %}
    {% set query %}
        select
            quote_ident(attname) as name,
            format_type(atttypid, null) as base_type,
            format_type(atttypid, atttypmod)
            || case when attcollation = 0 then '' else ' collate ' || attcollation::regcollation end as type,
            attnum in ({{ btests.reads_of(relation) }}) as is_read
        from pg_attribute
        where attrelid = {{ btests.text(relation) }}::regclass and attnum > 0 and not attisdropped
        order by attnum
    {% endset %}
    {% set columns = {} %}
    {% for column in btests.query_rows(query) %}{% do columns.update({column.name: column}) %}{% endfor %}
    {{ return(columns) }}
{% endmacro %}
