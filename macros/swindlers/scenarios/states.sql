{# A row of btests__scenario_states. `to_final` holds the fewest steps to a final state, where there is a way. #}
{% macro described_state(scenario, state, is_initial, rows, to_final) %}
    {% set steps = to_final.get(state) %}
    {% set onward = namespace(row={}, danger=none) %}
    {% for row in rows if row.from_state == state and row.to_state != state %}
        {% set danger = 1 / (1 + to_final[row.to_state]) if row.to_state in to_final else 0 %}
        {% if onward.danger is none or danger > onward.danger %}
            {% set onward.row, onward.danger = row, danger %}
        {% endif %}
    {% endfor %}

    {% if steps == 0 %}
        {% set warning = "Completed the scenario '" ~ scenario ~ "': reached "
            ~ btests.state_phrase(state, rows) ~ '.' %}
    {# The initial state is the secure one: an entity that has done nothing is never warned of. #}
    {% elif not is_initial and (onward.danger or 0) > btests.settings().danger_threshold %}
        {% set warning = btests.counted(steps, 'step') ~ " from completing the scenario '" ~ scenario ~ "': now in "
            ~ btests.state_phrase(state, rows) ~ ", where '" ~ onward.row.action ~ "' would lead to "
            ~ btests.state_phrase(onward.row.to_state, rows) ~ '.' %}
    {% endif %}
    {{ return({
        'scenario': scenario,
        'state': state,
        'description': btests.state_description(state, rows),
        'is_initial': is_initial,
        'is_final': steps == 0,
        'steps_to_final': steps,
        'danger': 0 if steps is none else 1 / (1 + steps),
        'next_action': onward.row.get('action'),
        'next_state': onward.row.get('to_state'),
        'next_danger': onward.danger,
        'warning': warning or none,
    }) }}
{% endmacro %}


{% macro state_description(state, rows) %}
    {% set ways_in = rows | selectattr('to_state', 'equalto', state) %}
    {{ return(ways_in | map(attribute='description') | select | first | default(none)) }}
{% endmacro %}


{% macro state_phrase(state, rows) %}
    {% set description = btests.state_description(state, rows) %}
    {{ return("'" ~ state ~ "'" ~ (' (' ~ description ~ ')' if description else '')) }}
{% endmacro %}
