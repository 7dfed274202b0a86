{#
    A query that takes a lock for as long as its connection lives, and returns whether it got it.
    DuckDB needs none: it locks its file. Elsewhere the driver notices a rebuilt fit before it stores a run.
#}
{% macro lock_request() %}{{ return(adapter.dispatch('lock_request', 'btests')()) }}{% endmacro %}

{% macro default__lock_request() %}{{ return(none) }}{% endmacro %}

{% macro postgres__lock_request() %}
    {{ return('select pg_try_advisory_lock(hashtext(' ~ btests.text(ref('btests', 'store_btests__runs')) ~ '))') }}
{% endmacro %}
