-- One row per shown entity and digit test.
select entity_key, test, n, mad, conformity, chi_square, excess_mad, excess_mad_z, excess_mad_rank, all_entities
from {{ ref('btests__benford_summary') }}
inner join ({% include 'digit_entities.sql' %}) as shown on coalesce(entity_id, '') = entity_key
order by entity_key, test
