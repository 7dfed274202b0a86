-- The three leading B-tests of each confirmed fraud, the latest first.
select
    entity_id, fraud_from, fraud_until, predictor, applications, chi_square, ks, s, overfilled_bin, overfilled_share,
    expected_share, count(*) over () as total
from {{ ref('btests__fraud_signatures') }}
where predictor_rank <= 3
order by fraud_until desc, entity_id, fraud_from, predictor_rank
limit {{ limits.rows }}
