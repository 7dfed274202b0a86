{# A query of signature actions, each with the `action_key` that its events have. #}
{% macro signature_rows(signatures) -%}
    select *, {{ btests.read_as('category', 'action') }} as action_key
    from (
        {{ btests.literal_rows({'scenario': 'text', 'action': 'text', 'signature_number': 'integer'}, signatures) }}
    ) as given_signatures
{%- endmacro %}


{#
    The state for btests.scan. An entity stays in a final state until a transition leaves it, or an innocent first
    step would end its warning. Meanwhile its next attempt is followed from the initial state, and moves the entity
    only once it is complete. In any other state, the attempt is where the entity is.
#}
{% macro scenario_walk(transitions) %}
    {% set completions = transitions | selectattr('completes') | list %}
    {% set next_state = [
        btests.scenario_move('state_number', transitions, 'to_number'),
        btests.scenario_move('attempt_number', completions, 'to_number'),
        'so_far.state_number',
    ] %}
    {% set next_attempt = [
        btests.scenario_move('state_number', transitions, 'attempt_number'),
        btests.scenario_move('attempt_number', transitions, 'attempt_number'),
        'so_far.attempt_number',
    ] %}
    {{ return({
        'state_number': {'kind': 'integer', 'initial': 1, 'next': 'coalesce(' ~ next_state | join(', ') ~ ')'},
        'attempt_number': {'kind': 'integer', 'initial': 1, 'next': 'coalesce(' ~ next_attempt | join(', ') ~ ')'},
    }) }}
{% endmacro %}


{# SQL for a field of the transition that the item's action makes from `origin`; null where it makes none. #}
{% macro scenario_move(origin, transitions, field) %}
    {%- if not transitions %}{{ return('null') }}{% endif -%}
    case item.signature_number
        {%- for signature_number, moves in transitions | groupby('signature_number') %}
        when {{ signature_number }} then case so_far.{{ origin }}
            {%- for move in moves %} when {{ move.from_number }} then {{ move[field] }}{% endfor %} end
        {%- endfor %}
    end
{% endmacro %}
