-- One row per predictor: the suspended ones, then those on which honest partners differ least.
select
    predictor, between_spread, within_spread, volume_spread, weight, partners_measured, is_suspended,
    count(*) over () as total
from {{ ref('btests__predictor_quality') }}
order by is_suspended desc, between_spread, predictor
limit {{ limits.rows }}
