{#
    DuckDB keeps all the joins and groups of a statement in memory at once, and cannot spill that many. So a model that
    measures very many windows runs once for each batch of partners. A batch is a range of ids, so that it skips the
    rest of a table that is in their order. Two variables of the connection give the range; where they are not set, as
    in a console, the same SQL gives all rows.
#}
{% macro is_in_batch(id='partner_id') %}
    {% if target.type != 'duckdb' %}{{ return('true') }}{% endif %}
    {{ return('(' ~ id ~ " >= coalesce(getvariable('btests_from'), '')"
        ~ " and (getvariable('btests_before') is null or " ~ id ~ " < getvariable('btests_before')))") }}
{% endmacro %}


{# The pre-hook. `load` is SQL for the memory that a row of `rows` leads to, where the metrics' is 1 an application. #}
{% macro start_batches(rows, load='applications', id='partner_id') %}
    {% set most_load = 15000000 %}
    {# `dbt clone` runs the hooks too. #}
    {% if target.type == 'duckdb' and flags.WHICH in ('run', 'build') %}
        set variable btests_cuts = (
            with partners as (select {{ id }} as partner_id, sum({{ load }}) as load from {{ rows }} group by 1),

            batched as (
                select
                    partner_id,
                    floor(
                        (sum(load) over (order by partner_id) - load) / sum(load) over ()
                        {#- Tests have too little data to need batches, and ask for some. #}
                        * (floor(sum(load) over () / {{ most_load }}) + {{ var('_btests_least_batches', 1) }})
                    ) as batch
                from partners
                where load > 0
            )

            select coalesce(list(cut order by cut), [])
            from (select min(partner_id) as cut from batched where batch > 0 group by batch)
        );
        {{ btests.choose_batch(0) }}
    {% endif %}
{% endmacro %}


{# The post-hook. The model itself has made batch 0. #}
{% macro finish_batches() %}
    {% if execute and target.type == 'duckdb' and flags.WHICH in ('run', 'build') %}
        {% for _ in range(run_query("select len(getvariable('btests_cuts'))").rows[0][0] | int) %}
            {{ btests.choose_batch(loop.index) }};
            insert into {{ this }} by name (
                {{ compiled_code }}
            );
        {% endfor %}
        reset variable btests_from;
        reset variable btests_before
    {% endif %}
{% endmacro %}


{# A list has null before its first item, which is number 1, and after its last. #}
{% macro choose_batch(number) -%}
    set variable btests_from = getvariable('btests_cuts')[{{ number }}];
    set variable btests_before = getvariable('btests_cuts')[{{ number + 1 }}]
{%- endmacro %}
