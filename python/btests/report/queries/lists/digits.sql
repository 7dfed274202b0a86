-- One row per shown entity, test and digits.
select entity_key, test, digits, observed_count, observed_share, expected_share, z
from {{ ref('btests__benford_digits') }}
inner join ({% include 'digit_entities.sql' %}) as shown on coalesce(entity_id, '') = entity_key
where entity_key = '' or test != 'first_three_digits'
order by entity_key, test, digits
