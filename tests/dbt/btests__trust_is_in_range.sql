-- Ratings and beliefs are fractions, and supervision never makes trust easier to gain than to lose.
{{ config(enabled=btests.has_trust()) }}

select
    entity_id,
    rating_number
from {{ ref('btests', 'btests__trust') }}
where not coalesce(
    rating between 0 and 1
    and di_confidence between 0 and 1
    and supervision_left >= 0
    and construction_factor < destruction_factor,
    false
)
