{#
    DuckDB keeps all the joins and groups of a statement in memory at once, and cannot spill that many. So a model that
    measures very many windows runs once for each batch of partners. Two variables of the connection say which batch;
    where they are not set, as in a console, the same SQL gives all rows.
#}
{% macro is_in_batch() %}
    {% if target.type != 'duckdb' %}{{ return('true') }}{% endif %}
    {{ return("(coalesce(getvariable('btests_batches'), 1) = 1"
        ~ " or hash(partner_id) % getvariable('btests_batches') = getvariable('btests_batch'))") }}
{% endmacro %}


{# The pre-hook. `weight` is the model's memory for each application in a window, against that of the metrics. #}
{% macro start_batches(windows, weight=1) %}
    {% set most_members = 15000000 %}
    {# `dbt clone` runs the hooks too. #}
    {% if target.type == 'duckdb' and flags.WHICH in ('run', 'build') %}
        set variable btests_batch = 0;
        set variable btests_batches = (
            {#- Tests have too little data to need batches, and ask for some. #}
            select cast(floor(coalesce(sum(applications), 0) * {{ weight }} / {{ most_members }}) as uinteger)
                + {{ var('_btests_least_batches', 1) }}
            from {{ windows }}
        )
    {% endif %}
{% endmacro %}


{# The post-hook. The model itself has made batch 0. #}
{% macro finish_batches() %}
    {% if execute and target.type == 'duckdb' and flags.WHICH in ('run', 'build') %}
        {% for batch in range(1, run_query("select getvariable('btests_batches')").rows[0][0] | int) %}
            set variable btests_batch = {{ batch }};
            insert into {{ this }} by name (
                {{ compiled_code }}
            );
        {% endfor %}
        reset variable btests_batches
    {% endif %}
{% endmacro %}
