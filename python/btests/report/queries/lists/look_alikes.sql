-- Who resembles a confirmed fraud now, the closest first.
select
    like_entity_id as entity_id, entity_id as fraud_id, fraud_from, fraud_until, likeness, reason,
    count(*) over () as total
from {{ ref('btests__look_alikes') }}
order by likeness desc, 1, 2, fraud_from, fraud_until
limit {{ limits.rows }}
