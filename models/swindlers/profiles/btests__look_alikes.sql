-- One row per confirmed fraud and entity that now overfills the same bins.
{{ config(enabled=btests.has_input('applications') and btests.has_input('investigations')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}

with

histograms as (select * from {{ ref('btests', 'int_btests__fraud_histograms') }}),

resembling as (
    {{ btests.look_alikes(
        'histograms', ref('btests', 'int_btests__spans'), ref('btests', 'int_btests__spreads'),
        ref('btests', 'int_btests__run_bins'), run
    ) }}
)

select
    entity_id,
    first_day as fraud_from,
    last_day as fraud_until,
    like_entity_id,
    like_entity_level,
    likeness_rank,
    likeness,
    reason
from resembling
