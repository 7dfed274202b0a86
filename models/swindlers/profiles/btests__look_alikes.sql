-- One row per confirmed fraud and entity that now overfills the same bins.
{{ config(enabled=btests.has_input('applications') and btests.has_input('investigations')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}

with

histograms as (select * from {{ ref('btests', 'int_btests__fraud_histograms') }}),

signals as (
    {{ btests.current_signals(
        run, ref('btests', 'int_btests__scoring_signals'),
        ref('btests', 'int_btests__entity_signals') if btests.has_levels()
    ) }}
),

resembling as (
    {{ btests.look_alikes(
        'histograms', 'signals', ref('btests', 'int_btests__run_spreads'), ref('btests', 'int_btests__run_bins'),
        run.settings.predictors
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
