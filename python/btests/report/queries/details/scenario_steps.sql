-- Each page's latest steps in a fraud scenario.
select entity_id, scenario, occurred_at, action, state, danger, total
from (
    select
        *,
        row_number() over (partition by entity_id order by occurred_at desc, scenario, step_number desc) as recency,
        count(*) over (partition by entity_id) as total
    from {{ ref('btests__scenario_steps') }}
    where entity_id in {{ pages }}
) as steps
where recency <= {{ limits.evidence }}
order by entity_id, recency
