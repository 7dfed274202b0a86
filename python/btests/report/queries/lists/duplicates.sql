-- The most repeated amounts of each shown entity.
select entity_key, amount, occurrences, total_amount
from {{ ref('btests__benford_duplicates') }}
inner join ({% include 'digit_entities.sql' %}) as shown on coalesce(entity_id, '') = entity_key
where duplication_rank <= {{ limits.duplicates }}
order by entity_key, duplication_rank
