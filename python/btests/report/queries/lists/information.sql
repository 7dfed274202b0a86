-- One row per candidate feature, and per predictor's part of it.
select distinct feature, predictor, total_information_value, status
from {{ ref('btests__information_values') }}
order by total_information_value desc nulls last, feature, predictor
