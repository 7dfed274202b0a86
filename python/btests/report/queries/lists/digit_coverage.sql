-- One row: how many amounts are tested, and why the rest are not.
select * from {{ ref('btests__benford_coverage') }} where entity_id is null
