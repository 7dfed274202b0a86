-- Each histogram has every bin once, adds up to 1, and gives the S of btests__metrics.
-- The view is far larger than any table, so only the latest window of each period is read.
{{ config(enabled=btests.has_input('applications')) }}
{% set key = 'predictor, bin_count, period_days, partner_id, window_start' %}
{% set last_day = btests.row_of(ref('btests', 'int_btests__fit')).last_day %}
{% set latest = [] %}
{% for period in btests.axis_values(btests.settings().predictors, 'period_days') %}
    {% do latest.append(
        'period_days = ' ~ period ~ ' and window_end > ' ~ btests.date(btests.day_after(last_day, -period))
    ) %}
{% endfor %}
{% set is_latest = '(' ~ (latest | join(') or (') or 'false') ~ ')' %}

with

histograms as (
    select
        {{ key }},
        count(*) - count(distinct bin) as repeated_bins,
        abs(sum(share) - 1) + abs(sum(expected_share) - 1) as shortfall,
        sum(abs(share - expected_share)) / 2 as s
    from {{ ref('btests', 'btests__partner_histograms') }}
    where {{ is_latest }}
    group by {{ key }}
),

metrics as (
    select * from {{ ref('btests', 'btests__metrics') }}
    where {{ is_latest }}
)

select histograms.*
from metrics
left join histograms using ({{ key }})
where
    histograms.s is null
    or histograms.repeated_bins > 0
    or histograms.shortfall > 1e-9
    or abs(histograms.s - metrics.s) > 1e-9
