-- The head of the watchlist.
select watch_rank, entity_id, fraud_probability, likely_since, reason, count(*) over () as total
from {{ ref('btests__watchlist') }}
order by watch_rank
limit {{ limits.rows }}
