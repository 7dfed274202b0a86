{#
    ref() for this package's models alone; a project's own override still comes first.
    Models read their settings and state from each other, so --empty and --sample must not cut those reads short.
    btests.input_rows applies --empty to the inputs instead.
#}
{% macro ref() %}
    {% set names = varargs | list %}
    {# dbt warns of a package that names a root project's model without the project. #}
    {% if names | length == 1 and btests.is_dbt_1() %}
        {# `graph` is empty while dbt parses, but the root project is parsed before any package. #}
        {% for kind in ('model', 'seed', 'snapshot')
            if [kind, project_name, varargs[0]] | join('.') in builtins.ref.manifest.nodes %}
            {% do names.insert(0, project_name) %}
            {% break %}
        {% endfor %}
    {% endif %}
    {% set override = (context.get(project_name) or {}).get('ref') if project_name != 'btests' %}
    {{ return(btests.unlimited((override or builtins.ref)(*names, **kwargs))) }}
{% endmacro %}


{% macro unlimited(relation) %}
    {% set is_limited = relation.limit is number or relation.event_time_filter %}
    {{ return(relation.replace(limit=none, event_time_filter=none) if is_limited else relation) }}
{% endmacro %}
