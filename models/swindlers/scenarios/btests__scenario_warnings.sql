-- One row per entity and scenario: the state that the entity is in now, and its warning, if it has one.
{{ config(enabled=btests.has_scenarios()) }}

with

events as (select * from {{ ref('btests', 'stg_btests__events') }}),

states as (select * from {{ ref('btests', 'btests__scenario_states') }}),

steps as (select * from {{ ref('btests', 'btests__scenario_steps') }}),

entities as (select distinct entity_id from events),

-- The steps of a repeat leave the entity in its final state, until the one that completes it.
progress as (
    select
        entity_id,
        scenario,
        max(step_number) as last_number,
        max(case when not is_repeat or danger = 1 then step_number end) as standing_number
    from steps
    group by entity_id, scenario
),

current_states as (
    select
        entities.entity_id,
        starts.scenario,
        repeats.warning as repeat_warning,
        coalesce(repeats.occurred_at, standing.occurred_at) as occurred_at,
        coalesce(standing.state, starts.state) as state,
        coalesce(progress.last_number, 0) as steps
    from entities
    cross join states as starts
    left join progress on entities.entity_id = progress.entity_id and starts.scenario = progress.scenario
    left join steps as standing
        on
            progress.entity_id = standing.entity_id
            and progress.scenario = standing.scenario
            and progress.standing_number = standing.step_number
    left join steps as repeats
        on
            progress.entity_id = repeats.entity_id
            and progress.scenario = repeats.scenario
            and progress.last_number = repeats.step_number
            and progress.standing_number < repeats.step_number
            and repeats.warning is not null
    where starts.is_initial
)

select
    current_states.entity_id,
    current_states.scenario,
    current_states.state,
    states.danger,
    current_states.occurred_at,
    states.warning || coalesce(' It has begun again, and is ' || current_states.repeat_warning, '') as warning,
    states.is_final,
    states.next_action,
    states.next_state,
    states.next_danger,
    current_states.steps
from current_states
inner join states on current_states.scenario = states.scenario and current_states.state = states.state
