-- One row per B-test, bin count, segment and bin.
{{ config(enabled=btests.has_input('applications')) }}

with

distributions as (
    {{ btests.segment_distributions(ref('btests', 'int_btests__bins'), ref('btests', 'int_btests__level_counts')) }}
)

select
    predictor,
    bin_count,
    segment,
    bin,
    bin_label,
    applications,
    share
from distributions
