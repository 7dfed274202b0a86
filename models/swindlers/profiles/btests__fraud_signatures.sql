-- One row per confirmed fraud and B-test: the paper's Table 1, for each fraud of your own.
{{ config(enabled=btests.has_input('applications') and btests.has_input('investigations')) }}
{% set predictors = btests.row_of(ref('btests', 'int_btests__scope')).settings.predictors %}

with

histograms as (select * from {{ ref('btests', 'int_btests__fraud_histograms') }}),

b_tests as ({{ btests.ranked_b_tests('histograms', predictors) }})

select
    entity_id,
    first_day as fraud_from,
    last_day as fraud_until,
    predictor,
    predictor_rank,
    bin_count,
    applications,
    s,
    ks,
    chi_square,
    overfilled_bin,
    overfilled_share,
    expected_share
from b_tests
