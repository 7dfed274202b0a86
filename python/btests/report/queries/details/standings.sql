-- Where each listed entity stands on the watchlist, however far down.
select *
from (
    select watch_rank, entity_id, fraud_probability, likely_since, reason, as_of, count(*) over () as total
    from {{ ref('btests__watchlist') }}
) as watchlist
where entity_id in {{ listed }}
order by watch_rank
