-- One row per rated entity, the least trusted first.
select
    entity_id, rating_number, rated_at, di_confidence, pattern, is_proven, fouls, evidence,
    count(*) over () as total
from {{ ref('btests__trust') }}
where is_latest
order by di_confidence desc, fouls desc, entity_id
limit {{ limits.rows }}
