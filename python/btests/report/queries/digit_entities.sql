-- The entities whose digits are furthest beyond chance in some test, and the whole input as '', which no id can be.
-- The second-order test accuses nobody: honest amounts fail it when they lie close together.
select entity_key, count(*) over () - 1 as all_entities
from (
    select
        coalesce(entity_id, '') as entity_key,
        max(case when excess_mad_rank is not null and test != 'second_order' then excess_mad_z end) as ranked_z,
        max(n) as amounts
    from {{ ref('btests__benford_summary') }}
    group by entity_id
) as entities
order by entity_key = '' desc, ranked_z desc nulls last, amounts desc, entity_key
limit {{ limits.digit_entities + 1 }}
