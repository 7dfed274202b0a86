-- One row per entity, scenario and transition that the entity made.
{{ config(enabled=btests.has_scenarios()) }}
{% set events, transitions = ref('btests', 'int_btests__signature_events'), btests.scenario_graph().transitions %}

with

events as (select * from {{ events }}),

states as (select * from {{ ref('btests', 'btests__scenario_states') }}),

transitions as (
    {{ btests.literal_rows(
        {'signature_number': 'integer', 'from_number': 'integer', 'from_state': 'text', 'action': 'text'}, transitions
    ) }}
),

walks as (
    {{ btests.scan(events, ['entity_id', 'scenario'], 'event_number', ['signature_number'], {
        'state_number': {'kind': 'integer', 'initial': 1, 'next': btests.next_state_number(transitions)},
    }) }}
),

attempts as (
    select
        events.*,
        walks.state_number,
        lag(walks.state_number, 1, 1) over (
            partition by events.entity_id, events.scenario order by events.event_number
        ) as from_number
    from events
    inner join walks
        on
            events.entity_id = walks.entity_id
            and events.scenario = walks.scenario
            and events.event_number = walks.event_number
)

-- An action that leads nowhere from the entity's state is not a step.
select
    attempts.entity_id,
    attempts.scenario,
    {{ btests.as_integer(
        'row_number() over (partition by attempts.entity_id, attempts.scenario order by attempts.event_number)'
    ) }} as step_number,
    attempts.occurred_at,
    attempts.event_id,
    transitions.from_state,
    transitions.action,
    states.state,
    states.danger,
    states.warning
from attempts
inner join transitions
    on attempts.signature_number = transitions.signature_number and attempts.from_number = transitions.from_number
inner join states on attempts.scenario = states.scenario and attempts.state_number = states.state_number
