-- One row per scored run, active trigger and partner-window that meets its conditions, with the reason.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored(
        ref('btests', 'int_btests__scope'), 'alerted_on', triggers=ref('btests', 'int_btests__triggers'),
        of_scorecard='predictor = ' ~ btests.text(btests.scorecard_name())
    ) }}",
    **btests.layout_by(['run_key', 'alerted_on'])
) }}
{% set histogram = ['predictor', 'bin_count', 'period_days', 'partner_id', 'window_start'] %}

with

scope as (select * from {{ ref('btests', 'int_btests__scope') }}),

firings as (select * from {{ ref('btests', 'int_btests__firings') }}),

alert_bins as (select * from {{ ref('btests', 'int_btests__alert_bins') }}),

scorecard_scores as (select * from {{ ref('btests', 'int_btests__scorecard_scores') }}),

phrases as (select * from {{ ref('btests', 'int_btests__run_bins') }}),

-- A B-test's reason names the bin that holds the most applications beyond its expected share.
ranked_bins as (
    select
        alert_bins.*,
        row_number() over (
            partition by alert_bins.{{ histogram | join(', alert_bins.') }}
            order by {{ btests.rounded_share('share - expected_share') }} desc, alert_bins.bin asc
        ) as excess_rank
    from alert_bins
    inner join scope on alert_bins.run_key = scope.run_key and alert_bins.window_end >= scope.from_day
),

explained as (
    select
        firings.*,
        coalesce(bins.applications, firings.support) as observed,
        bins.expected_share * firings.applications as expected,
        phrases.phrase,
        {{ btests.joined_reasons('card', 'firings.period_days') }} as top_reasons
    from firings
    left join scorecard_scores as card
        on
            firings.predictor = '{{ btests.scorecard_name() }}'
            and firings.run_key = card.run_key
            and firings.partner_id = card.partner_id
            and firings.window_end = card.window_end
    left join ranked_bins as bins
        on
            bins.excess_rank = 1
            {% for column in histogram %}
                and firings.{{ column }} = bins.{{ column }}
            {% endfor %}
    left join phrases
        on
            firings.predictor = phrases.predictor
            and firings.variant = phrases.variant
            and coalesce(bins.bin, 0) = coalesce(phrases.bin, 0)
)

select
    run_key,
    run_id,
    {{ btests.md5_text("trigger_id || '|' || " ~ btests.day_text('window_start') ~ " || '|' || partner_id") }}
        as alert_id,
    trigger_id,
    partner_id,
    sample_name,
    window_start,
    window_end as alerted_on,
    coalesce(
        top_reasons,
        {{ btests.as_text('observed') }} || ' of ' || {{ btests.as_text('applications') }} || ' ' || phrase || '; '
        || coalesce(
            {{ btests.expected_text('expected') }}, 'the trigger needs ' || {{ btests.percent_text('threshold', 4) }}
        )
    ) as reason,
    predictor,
    bin_count,
    flag_parameters,
    period_days,
    applications,
    metric_value,
    threshold
from explained
