-- One row per entity, scenario and transition that the entity made.
{{ config(enabled=btests.has_scenarios()) }}
{% set events, transitions = ref('btests', 'int_btests__signature_events'), btests.scenario_graph().transitions %}
{% set in_order = 'partition by events.entity_id, events.scenario order by events.event_number' %}

with {{ btests.scanning() }}

events as (select * from {{ events }}),

states as (select * from {{ ref('btests', 'btests__scenario_states') }}),

transitions as (
    {{ btests.literal_rows({
        'signature_number': 'integer', 'from_number': 'integer', 'to_number': 'integer',
        'from_state': 'text', 'action': 'text',
    }, transitions) }}
),

-- An entity stays in a final state until a transition leaves it, or an innocent first step would end its warning.
-- Meanwhile its next attempt is followed from the initial state, and moves the entity only once it is complete.
-- In any other state, the attempt is where the entity is.
{% set next_state %}
    coalesce(
        {{ btests.scenario_move('state_number', transitions, 'to_number') }},
        {{ btests.scenario_move('attempt_number', transitions | selectattr('completes') | list, 'to_number') }},
        so_far.state_number
    )
{% endset %}
{% set next_attempt %}
    coalesce(
        {{ btests.scenario_move('state_number', transitions, 'attempt_number') }},
        {{ btests.scenario_move('attempt_number', transitions, 'attempt_number') }},
        so_far.attempt_number
    )
{% endset %}
{{ btests.scan('walks', events, ['entity_id', 'scenario'], 'event_number', ['signature_number'], {
    'state_number': {'kind': 'integer', 'initial': 1, 'next': next_state},
    'attempt_number': {'kind': 'integer', 'initial': 1, 'next': next_attempt},
}) }},

actions as (
    select
        events.*,
        coalesce(lag(walks.state_number) over ({{ in_order }}), 1) as state_before,
        coalesce(lag(walks.attempt_number) over ({{ in_order }}), 1) as attempt_before
    from events
    inner join walks
        on
            events.entity_id = walks.entity_id
            and events.scenario = walks.scenario
            and events.event_number = walks.event_number
)

-- An action that leads nowhere, from the entity's state or else from its next attempt, is not a step.
select
    actions.entity_id,
    actions.scenario,
    {{ btests.as_integer(
        'row_number() over (partition by actions.entity_id, actions.scenario order by actions.event_number)'
    ) }} as step_number,
    actions.occurred_at,
    actions.event_id,
    transitions.from_state,
    transitions.action,
    states.state,
    states.danger,
    states.warning,
    direct.from_number is null as is_repeat
from actions
left join transitions as direct
    on actions.signature_number = direct.signature_number and actions.state_before = direct.from_number
inner join transitions
    on
        actions.signature_number = transitions.signature_number
        and coalesce(direct.from_number, actions.attempt_before) = transitions.from_number
inner join states on actions.scenario = states.scenario and transitions.to_number = states.state_number
