-- One row per entity and scenario: the state that the entity is in now, and its warning, if it has one.
{{ config(enabled=btests.has_scenarios()) }}

with

events as (select * from {{ ref('btests', 'stg_btests__events') }}),

states as (select * from {{ ref('btests', 'btests__scenario_states') }}),

steps as (select * from {{ ref('btests', 'btests__scenario_steps') }}),

entities as (select distinct entity_id from events),

steps_from_last as (
    select
        *,
        row_number() over (partition by entity_id, scenario order by step_number desc) as recency
    from steps
),

current_states as (
    select
        entities.entity_id,
        starts.scenario,
        last_steps.occurred_at,
        coalesce(last_steps.state, starts.state) as state,
        coalesce(last_steps.step_number, 0) as steps
    from entities
    cross join states as starts
    left join steps_from_last as last_steps
        on
            entities.entity_id = last_steps.entity_id
            and starts.scenario = last_steps.scenario
            and last_steps.recency = 1
    where starts.is_initial
)

select
    current_states.entity_id,
    current_states.scenario,
    current_states.state,
    states.danger,
    current_states.occurred_at,
    states.warning,
    states.is_final,
    states.next_action,
    states.next_state,
    states.next_danger,
    current_states.steps
from current_states
inner join states on current_states.scenario = states.scenario and current_states.state = states.state
