-- One row per scenario and event that is one of its signature actions, numbered in each entity's order of time.
{{ config(enabled=btests.has_scenarios()) }}
{% set events, signatures = ref('btests', 'stg_btests__events'), btests.scenario_graph().signatures %}
{% do btests.mention_unseen_actions(events, signatures) %}

with

events as (select * from {{ events }}),

signatures as (
    {{ btests.signature_rows(signatures) }}
)

select
    events.entity_id,
    signatures.scenario,
    signatures.signature_number,
    events.occurred_at,
    events.event_id,
    {{ btests.as_integer(
        'row_number() over (partition by events.entity_id, signatures.scenario order by events.occurred_at, '
        ~ btests.id_order('events.event_id') ~ ', signatures.signature_number)'
    ) }} as event_number
from events
inner join signatures on events.action = signatures.action_key
