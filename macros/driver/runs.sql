{# Statements and queries on the stored runs. #}

{% macro stored_rows(part, run_id) -%}
    select {{ btests.store_parts()[part] | join(', ') }}
    from {{ ref('btests', 'store_btests__' ~ part) }}
    where run_id = {{ btests.text(run_id) }}
{%- endmacro %}


{# A statement that adds `rows` to a part of a run, or without them that part of the current fit. #}
{% macro store_rows(part, run_id, rows=none) -%}
    {%- set columns = btests.store_parts()[part] -%}
    insert into {{ ref('btests', 'store_btests__' ~ part) }} (run_id, {{ columns | join(', ') }})
    select {{ btests.text(run_id) }}, {{ columns | join(', ') }}
    from {{ ref('btests', 'int_btests__' ~ part) if rows is none else '(' ~ btests.literal_rows(columns, rows) ~ ')' }}
        as added
{%- endmacro %}


{% macro trial_table(relation, query) %}{{ return(btests.create_table(relation, query)) }}{% endmacro %}


{% macro active_run_id() %}
    {{ return(btests.last_activated(btests.earlier_build_of('store_btests__activations'))) }}
{% endmacro %}


{% macro has_todays_settings(stored) %}{{ return(not btests.changed_settings(stored)) }}{% endmacro %}
