-- One row per B-test, bin count and scored partner-window: how far the partner's mix is from the expected one.
-- To add a metric `x`, which must lie from 0 to 1 and be rounded as these are: write the macro x_statistic and list
-- `x` among the optional ones of metric_labels, both in macros/formulas/metrics.sql.
-- Then set btests_metric to `x`, and tune. Manual triggers' thresholds will apply to it too.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.start_batches(ref('btests', 'int_btests__partner_windows')) }}",
    post_hook='{{ btests.finish_batches() }}',
    **btests.layout_by(['partner_id'])
) }}
{% set predictors, metric = btests.with_subpopulations(btests.settings().predictors), btests.settings().metric %}
{% set level_counts, step_days = ref('btests', 'int_btests__level_counts'), btests.settings().window_step_days %}
{% set observed, expected = btests.share_columns(predictors) %}

with

applications as (
    select * from {{ ref('btests', 'int_btests__binned_applications') }}
    where {{ btests.is_in_batch() }}
),

windows as {{ btests.not_materialized() }} (
    select * from {{ ref('btests', 'int_btests__partner_windows') }}
    where {{ btests.is_in_batch() }}
),

-- Bins are columns, and missing values have the last. In bin N, observed_N is the share of the window's applications,
-- and expected_N is the mean, over those applications, of the bin's share of `train` in each one's own segment.
histograms as (
    {{ btests.window_histograms('applications', 'windows', level_counts, predictors, step_days) }}
),

-- Each metric is rounded to 9 decimals, as S often lands exactly on a threshold.
metrics as (
    select
        window_key,
        predictor,
        bin_count,
        period_days,
        partner_id,
        sample_name,
        window_start,
        window_end,
        applications,
        {% if metric not in btests.metric_labels() %}
            -- The other metrics are computed only when chosen.
            {{ btests[metric ~ '_statistic'](observed, expected) }} as {{ metric }},
        {% endif %}
        -- The sum over bins of |observed - expected|, halved.
        {{ btests.s_statistic(observed, expected) }} as s,
        -- The largest gap between the cumulative shares.
        {{ btests.ks_statistic(observed, expected) }} as ks,
        -- The sum over bins of (observed - expected)^2 / (observed + expected), halved.
        {{ btests.chi_square_statistic(observed, expected) }} as chi_square
    from histograms
)

{{ btests.with_partner_columns('metrics', ref('btests', 'stg_btests__partner_details'), left_out=[metric]) }}
