{% macro refuse_scenario(scenario, fault) %}
    {% do btests.fail("in btests_scenarios, the scenario '" ~ scenario ~ "' " ~ fault) %}
{% endmacro %}


{# The state marked as initial, or else the only one that nothing leads to. #}
{% macro initial_state(scenario, rows, final_states) %}
    {% set marked = rows | selectattr('is_initial') | list %}
    {% set unentered = rows | rejectattr('from_state', 'in', rows | map(attribute='to_state') | list) %}
    {% set states = (marked or unentered) | map(attribute='from_state') | unique(case_sensitive=true) | list %}
    {% if states | length != 1 %}
        {% do btests.refuse_scenario(scenario,
            ("could start in '" ~ states | join("' or '") ~ "'" if states else 'has no initial state')
            ~ '. Set is_initial only on a transition from the state in which every entity starts.') %}
    {% elif states[0] in final_states %}
        {% do btests.refuse_scenario(scenario, "starts in its final state, '" ~ states[0]
            ~ "', which would accuse everyone. Give the completed fraud a state of its own.") %}
    {% endif %}
    {{ return(states[0]) }}
{% endmacro %}


{% macro check_transitions(scenario, rows, reachable) %}
    {% set targets = {} %}
    {% for row in rows %}
        {% if row.from_state not in reachable %}
            {% do btests.refuse_scenario(scenario, "has no way from its initial state to '" ~ row.from_state
                ~ "'. Add a transition, or correct the name; the nearest is '"
                ~ btests.nearest_name(row.from_state, reachable) ~ "'.") %}
        {% endif %}
        {% set target = targets.setdefault((row.from_state, row.action | lower), row.to_state) %}
        {% if target != row.to_state %}
            {% do btests.refuse_scenario(scenario, "leads from '" ~ row.from_state ~ "' by '" ~ row.action
                ~ "' both to '" ~ target ~ "' and to '" ~ row.to_state
                ~ "'. Keep one, or make the other a scenario of its own.") %}
        {% endif %}
    {% endfor %}
{% endmacro %}
