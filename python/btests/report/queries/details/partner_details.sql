-- The pass-through columns, such as a name, of every listed partner.
select partner_id as entity_id, column_name, column_value
from {{ ref('stg_btests__partner_details') }}
where partner_id in {{ listed }} and column_value is not null
order by partner_id, column_name
