{# A query of the active run's id: one row, or none before the first activation. #}
{% macro active_run(activations) -%}
    select run_id from {{ activations }} order by activation_number desc limit 1
{%- endmacro %}


{# Under --defer, an environment that has activated no run of its own takes the other's. #}
{% macro active_run_id() %}
    {% set deferred = graph.nodes['model.btests.store_btests__activations'].get('defer_relation') %}
    {% for activations in [
        btests.earlier_build_of('store_btests__activations'),
        deferred and adapter.get_relation(deferred.database, deferred.schema, deferred.alias),
    ] if activations %}
        {% for row in btests.query_rows(btests.active_run(activations)) %}{{ return(row.run_id) }}{% endfor %}
    {% endfor %}
    {{ return(none) }}
{% endmacro %}


{#
    The active run's rows of a kept table. A new run is scored beside the old one, and one new row of
    activations then switches every view made this way at once.
#}
{% macro active_rows(model_name) -%}
    select * from {{ btests.from_view(ref('btests', model_name)) }}
    where run_key = coalesce(
        ({{ btests.active_run(btests.from_view(ref('btests', 'store_btests__activations'))) }}),
        '{{ btests.untuned_key() }}'
    )
{%- endmacro %}


{# The active run's rows of a part of the store, for a view. #}
{% macro active_stored_rows(part) -%}
    select {{ btests.store_columns(part) | join(', ') }}
    from {{ btests.from_view(ref('btests', 'store_btests__' ~ part)) }}
    where run_id = ({{ btests.active_run(btests.from_view(ref('btests', 'store_btests__activations'))) }})
{%- endmacro %}


{# A stored run in the shape of btests.fit(). #}
{% macro stored_run(runs, run_id) %}
    {% set days = ['train_first_day', 'train_last_day', 'test_first_day', 'test_last_day', 'last_application_day'] %}
    {% set query %}
        select format_version, package_version, applications, settings {%- for day in days %}, {{ btests.as_text(day) }} as {{ day }}{% endfor %}
        from {{ runs }}
        where run_id = {{ btests.text(run_id) }}
    {% endset %}
    {% set run = btests.query_rows(query) | first %}
    {% if not run %}
        {% do btests.fail("there is no stored run '" ~ run_id ~ "'. `btests runs` lists them.") %}
    {% elif run.format_version > btests.format_version() %}
        {% do btests.fail('run ' ~ run_id ~ ' was stored by btests ' ~ run.package_version ~ ' in format ' ~ run.format_version
            ~ ', and this package reads up to format ' ~ btests.format_version() ~ '. Upgrade the package.') %}
    {% endif %}
    {{ return({
        'settings': fromjson(run.settings),
        'dates': {'train': [run.train_first_day, run.train_last_day], 'test': [run.test_first_day, run.test_last_day]},
        'input': {'last_day': run.last_application_day, 'applications': run.applications | int},
    }) }}
{% endmacro %}


{# A subquery of one part of the fit that scores: the run's, or the last full build's while no run is active. #}
{% macro scoring_fit(part) %}
    {% set stored, fitted = ref('btests', 'store_btests__' ~ part), ref('btests', 'int_btests__' ~ part) %}
    {% set run_id = btests.scope().run_id %}
    {{ return('(select ' ~ btests.store_parts()[part] | join(', ') ~ ' from '
        ~ (stored ~ ' where run_id = ' ~ btests.text(run_id) if run_id else fitted) ~ ')') }}
{% endmacro %}


{# The columns that say which run a scored row belongs to. #}
{% macro run_columns(scope) -%}
    {{ btests.as_text(btests.text(scope.run_key)) }} as run_key,
    {{ btests.as_text(btests.text(scope.run_id) if scope.run_id else 'null') }} as run_id
{%- endmacro %}


{# When this dbt invocation began, in UTC. #}
{% macro build_time() %}
    {{ return("cast('" ~ run_started_at.strftime('%Y-%m-%d %H:%M:%S') ~ "' as timestamp)") }}
{% endmacro %}
