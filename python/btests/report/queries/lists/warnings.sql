-- One row per entity and scenario with a warning, the most dangerous first.
select entity_id, scenario, state, danger, occurred_at, warning, count(*) over () as total
from {{ ref('btests__scenario_warnings') }}
where warning is not null
order by danger desc, occurred_at desc nulls last, entity_id, scenario
limit {{ limits.rows }}
