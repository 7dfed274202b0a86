-- One row per scenario and event that is one of its signature actions, numbered in each entity's order of time.
{{ config(enabled=btests.has_scenarios()) }}
{% set events = ref('btests', 'stg_btests__events') %}
{% set signatures %}
    select *, {{ btests.read_as('category', 'action') }} as action_key
    from ({{ btests.literal_rows(
        {'scenario': 'text', 'action': 'text', 'signature_number': 'integer'}, btests.scenario_graph().signatures
    ) }}) as given_signatures
{% endset %}

{# A misspelt action would keep a scenario quiet for ever. It may only be rare, so this is no warning. #}
{% set unseen %}
    select signatures.scenario, signatures.action
    from ({{ signatures }}) as signatures
    left join (select distinct action from {{ events }}) as seen on signatures.action_key = seen.action
    where seen.action is null
    order by signatures.signature_number
{% endset %}
{% for row in (btests.query_rows(unseen) if btests.is_built(events) else []) %}
    {% do btests.inform("no event has the action '" ~ row.action ~ "' of the scenario '" ~ row.scenario ~ "'.") %}
{% endfor %}

with

events as (select * from {{ events }}),

signatures as ({{ signatures }})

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
