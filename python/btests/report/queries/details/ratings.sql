-- Each page's latest ratings.
select entity_id, rating_number, rated_at, rating, di_confidence, is_foul, total
from (
    select *, count(*) over (partition by entity_id) as total
    from {{ ref('btests__trust') }}
    where entity_id in {{ pages }}
) as ratings
where rating_number > total - {{ limits.points }}
order by entity_id, rating_number
