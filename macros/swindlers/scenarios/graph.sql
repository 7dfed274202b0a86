{#
    All scenarios, checked, as three lists of rows: `states`, `transitions`, and `signatures` (a scenario's distinct
    actions). States and signatures are numbered outwards from the initial state, which is state 1.
#}
{% macro scenario_graph() %}
    {# The relation is named before any return, so that dbt sees the dependency of every model that calls this. #}
    {% set relation = btests.input_relation('scenarios') if btests.settings().scenarios is string else none %}
    {% set memo, found = btests.memo(), {'states': [], 'transitions': [], 'signatures': []} %}
    {% if not execute %}{{ return(found) }}{% endif %}

    {% if 'scenario_graph' not in memo %}
        {% set given = btests.given_transitions(relation)
            | sort(attribute='from_state,action,to_state', case_sensitive=true) %}
        {% for scenario, rows in given | groupby('scenario', case_sensitive=true) %}
            {% do btests.add_scenario(found, scenario, rows) %}
        {% endfor %}
        {% do memo.update({'scenario_graph': found}) %}
    {% endif %}
    {{ return(memo.scenario_graph) }}
{% endmacro %}


{% macro add_scenario(found, scenario, rows) %}
    {% set final_states = rows | selectattr('is_final') | map(attribute='to_state') | list %}
    {% if not final_states %}
        {% do btests.refuse_scenario(scenario, 'has no final state. '
            ~ 'Set is_final on the transition that completes the fraud.') %}
    {% endif %}
    {% set initial_state = btests.initial_state(scenario, rows, final_states) %}
    {% set from_start = btests.fewest_steps([initial_state], rows, 'from_state', 'to_state') %}
    {% do btests.check_transitions(scenario, rows, from_start) %}

    {% set to_final = btests.fewest_steps(final_states, rows, 'to_state', 'from_state') %}
    {% set states, signatures = from_start | list, {} %}
    {% for state in states %}
        {% set number = loop.index %}
        {% set described = btests.described_state(scenario, state, state == initial_state, rows, to_final) %}
        {% do found.states.append(dict(described, state_number=number)) %}
        {% for row in rows | selectattr('from_state', 'equalto', state) | unique(attribute='action') %}
            {% if row.action | lower not in signatures %}
                {% do signatures.update({row.action | lower: found.signatures | length + 1}) %}
                {% do found.signatures.append(dict(row, signature_number=signatures[row.action | lower])) %}
            {% endif %}
            {% set to_number, completes = states.index(row.to_state) + 1, row.to_state in final_states %}
            {% do found.transitions.append(dict(
                row, signature_number=signatures[row.action | lower], from_number=number, to_number=to_number,
                completes=completes, attempt_number=1 if completes else to_number,
            )) %}
        {% endfor %}
    {% endfor %}
{% endmacro %}


{# Each state that can be reached from the given ones, nearest first, with its distance. Cycles are walked once. #}
{% macro fewest_steps(starts, rows, tail, head) %}
    {% set steps = {} %}
    {% for state in starts %}{% do steps.update({state: 0}) %}{% endfor %}
    {% for place in range(steps | length + rows | length) %}
        {% if place >= steps | length %}{% break %}{% endif %}
        {% set state = (steps | list)[place] %}
        {% for row in rows if row[tail] == state %}
            {% if row[head] not in steps %}{% do steps.update({row[head]: steps[state] + 1}) %}{% endif %}
        {% endfor %}
    {% endfor %}
    {{ return(steps) }}
{% endmacro %}
