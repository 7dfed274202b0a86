{# A pre-hook of every model. Spark would spend minutes inferring filters from every alias of a wide query. #}
{% macro guide_the_planner() %}
    {% if target.type == 'spark' %}{{ return('set spark.sql.constraintPropagation.enabled = false') }}{% endif %}
    {{ return(btests.prefer_hash_joins('local')) }}
{% endmacro %}


{#
    Postgres guesses one row for a join on several columns. It may then loop over millions, or merge on the first column
    alone and meet every pair of a partner's rows. The penalty would switch on its compiler, which is slower still.
    `extent` is `local`, for one transaction, or `session`.
#}
{% macro prefer_hash_joins(extent) %}
    {% if target.type == 'postgres' %}
        {% for name in ['enable_nestloop', 'enable_mergejoin', 'jit'] %}set {{ extent }} {{ name }} = off;{% endfor %}
    {% endif %}
{% endmacro %}


{#
    A post-hook of every model. Postgres knows nothing of a new table for a minute, and plans the next model blind.
    Spark's setting lasts for the session, which your own models share.
#}
{% macro tidy_for_the_planner() %}
    {% if target.type == 'spark' %}{{ return('reset spark.sql.constraintPropagation.enabled') }}{% endif %}
    {% set is_table = config.get('materialized') in ('table', 'btests_table', 'incremental') %}
    {{ return('analyze ' ~ this if execute and is_table and target.type == 'postgres' else '') }}
{% endmacro %}


{# A pre-hook for a model that joins on several columns, in an order that matters. #}
{% macro keep_join_order() %}
    {% if target.type == 'postgres' %}
        set local join_collapse_limit = 1; set local enable_sort = off
    {% endif %}
{% endmacro %}


{# For a CTE of many rows that later steps read twice. These two engines would copy it, and plan blind. #}
{% macro not_materialized() %}
    {{ return('not materialized' if target.type in ('duckdb', 'postgres') else '') }}
{% endmacro %}


{# For a costly CTE that later steps read twice. DuckDB would keep an earlier, wider step, and compute this twice. #}
{% macro materialized() %}{{ return('materialized' if target.type in ('duckdb', 'postgres') else '') }}{% endmacro %}


{# Ends a step that later ones group by these keys. DuckDB does that up to twice as fast if the rows are in order. #}
{% macro clustered_by(keys) %}{{ return('order by ' ~ keys if target.type == 'duckdb' else '') }}{% endmacro %}


{# Ends a step whose columns later steps use many times. Postgres would paste in their formulas, at every use. #}
{% macro computed_once() %}{{ return('offset 0' if target.type == 'postgres' else '') }}{% endmacro %}


{# Ends a CTE that several steps read. Spark would plan and run a copy for each, unless it is not deterministic. #}
{% macro planned_once() %}{{ return('sort by rand(1)' if target.type == 'spark' else '') }}{% endmacro %}
