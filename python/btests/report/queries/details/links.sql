-- Those with whom each page's entity shares most.
select entity_id, other_entity_id, link, applications, shared_values, last_applied_on, total
from (
    select
        links.*,
        row_number() over (partition by entity_id order by applications desc, other_entity_id, link) as link_rank,
        count(*) over (partition by entity_id) as total
    from {{ ref('btests__entity_links') }} as links
    where entity_id in {{ pages }}
) as ranked
where link_rank <= {{ limits.evidence }}
order by entity_id, link_rank
