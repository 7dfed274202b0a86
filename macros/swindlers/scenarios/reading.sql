{% macro has_scenarios() %}
    {{ return(btests.are_both_set('events', 'scenarios', 'docs/scenarios.md')) }}
{% endmacro %}


{% macro transition_kinds() %}
    {% set name = {'kind': 'text', 'not_null': true} %}
    {{ return({
        'scenario': name, 'from_state': name, 'action': name, 'to_state': name,
        'is_initial': {'kind': 'yes_no'}, 'is_final': {'kind': 'yes_no'}, 'description': {'kind': 'text'},
    }) }}
{% endmacro %}


{# The transitions of btests_scenarios as dictionaries, from a relation or from the setting itself. #}
{% macro given_transitions(relation) %}
    {% set kinds, most = btests.transition_kinds(), 1000 %}
    {% if relation is none %}
        {% set rows = btests.inline_transitions(btests.settings().scenarios) %}
    {% else %}
        {% set fields = btests.resolved_fields('scenarios', relation, btests.mapped_fields('scenarios', kinds)) %}
        {% set is_readable = btests.check_fields('scenarios', relation, fields) is not none %}
        {% set query = btests.select_fields(relation, fields) ~ ' limit ' ~ (most + 1) %}
        {% set rows = btests.query_rows(query) if is_readable else [] %}
    {% endif %}
    {% if rows | length > most %}
        {% do btests.fail('btests_scenarios has more than ' ~ btests.counted(most, 'transition')
            ~ ', the most that can be followed. Keep only the actions without which a fraud cannot happen.') %}
    {% endif %}
    {{ return(rows) }}
{% endmacro %}


{% macro inline_transitions(given) %}
    {% set kinds, rows = btests.transition_kinds(), [] %}
    {% if not given or given is mapping %}
        {% do btests.refuse('btests_scenarios', given, 'a relation, or a list of transitions, each with '
            ~ kinds | join(', ')) %}
    {% endif %}
    {% for transition in given %}
        {% set place, row = 'transition ' ~ loop.index ~ ' of btests_scenarios', {} %}
        {% do btests.check_keys(place, transition, kinds) %}
        {% for key, field in kinds.items() %}
            {% set value = transition.get(key) %}
            {% if field.kind == 'yes_no' %}
                {% if value not in (none, true, false) %}
                    {% do btests.refuse(key ~ ' in ' ~ place, value, 'true or false') %}
                {% endif %}
            {% elif value is not none and value is not string and value is not integer %}
                {% do btests.refuse(key ~ ' in ' ~ place, value, 'text; put it in quotes') %}
            {% elif value is not none %}
                {% set value = value | string | trim or none %}
            {% endif %}
            {% if field.not_null and value is none %}
                {% do btests.fail(place ~ ' has no ' ~ key ~ '. Add it.') %}
            {% endif %}
            {% do row.update({key: value}) %}
        {% endfor %}
        {% do rows.append(row) %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}
