-- One row per scored run, B-test histogram that raised an alert, and bin: the evidence, in the run's own bins.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored('window_end') }}",
    post_hook='{{ btests.insert_other_batches() }}'
) }}
{% set scope, firings = btests.scope(), ref('btests', 'int_btests__firings') %}
{% set batches = btests.batch_count(firings, weight=0.25) %}

with

alerted as (
    select distinct
        predictor,
        bin_count,
        period_days,
        partner_id,
        window_start,
        window_end,
        sample_name
    from {{ btests.first_batch(firings, batches) }}
    where bin_count is not null
),

distributions as (
    {{ btests.segment_distributions(btests.scoring_fit('bins'), btests.scoring_fit('level_counts')) }}
),

histograms as (
    {{ btests.histograms(
        'alerted',
        btests.first_batch(ref('btests', 'int_btests__scoring_applications'), batches),
        'distributions',
        scope.watched,
        longest_period=btests.axis_values(scope.watched, 'period_days') | max | default(1)
    ) }}
)

select
    {{ btests.run_columns(scope) }},
    histograms.*
from histograms
