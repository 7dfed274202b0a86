{# Stands for the run in working tables until one is active. #}
{% macro untuned_key() %}{{ return('(untuned)') }}{% endmacro %}


{# The id of the run that was activated last, or none. Under --defer, an environment with none takes the other's. #}
{% macro last_activated(activations) %}
    {% set deferred = graph.nodes['model.btests.store_btests__activations'].get('defer_relation') %}
    {% set others = deferred and adapter.get_relation(deferred.database, deferred.schema, deferred.alias) %}
    {% for relation in [activations, others] if relation %}
        {% set latest = btests.first_row('select * from ' ~ relation ~ ' order by activation_number desc limit 1') %}
        {% if latest %}{{ return(latest.run_id) }}{% endif %}
    {% endfor %}
    {{ return(none) }}
{% endmacro %}


{# A part of the run that scores, or of the last fit until there is a run. A project may only import runs. #}
{% macro part_of_run(part, scope, stored, fitted) -%}
    {%- set columns = 'own.' ~ btests.store_parts()[part] | join(', own.') -%}
    select {{ columns }}
    from {{ stored }} as own
    inner join {{ scope }} as scope on own.run_id = scope.run_id
    {%- if btests.is_built(fitted) %}
    union all
    select {{ columns }}
    from {{ fitted }} as own
    inner join {{ scope }} as scope on scope.run_id is null
    {%- endif %}
{%- endmacro %}
