-- Danger is a fraction. It is 1 in final states alone, and those always warn.
{{ config(enabled=btests.has_scenarios()) }}

select
    entity_id,
    scenario
from {{ ref('btests', 'btests__scenario_warnings') }}
where danger not between 0 and 1 or (danger = 1) != is_final or (is_final and warning is null)
