-- One row per scored run, B-test histogram that raised an alert, and bin: the evidence, in the run's own bins.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook=[
        "{{ btests.forget_rescored(ref('btests', 'int_btests__scope'), 'window_end') }}",
        "{{ btests.start_batches(ref('btests', 'int_btests__firings'), 'applications / 4') }}",
    ],
    post_hook='{{ btests.finish_batches() }}',
    **btests.layout_by(['run_key', 'window_end'])
) }}
{% set watched = btests.row_of(ref('btests', 'int_btests__scope')).watched %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

binned as {{ btests.not_materialized() }} (
    select * from {{ ref('btests', 'int_btests__scoring_applications') }}
    where {{ btests.is_in_batch() }}
),

alerted as (
    select distinct
        predictor,
        bin_count,
        period_days,
        partner_id,
        window_start,
        window_end,
        sample_name
    from {{ ref('btests', 'int_btests__firings') }}
    where bin_count is not null and {{ btests.is_in_batch() }}
),

distributions as (
    {{ btests.segment_distributions(
        ref('btests', 'int_btests__run_bins'), ref('btests', 'int_btests__run_level_counts')
    ) }}
),

histograms as (
    {{ btests.bin_histograms('alerted', 'binned', 'distributions', watched, btests.longest_period(watched)) }}
)

select
    scope.run_key,
    scope.run_id,
    histograms.*
from histograms
cross join scope
