-- One row per scored run, active trigger and partner-window that meets its conditions, with the reason.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored('alerted_on') }}"
) }}
{% set scope = btests.scope() %}
{% set histogram = ['predictor', 'bin_count', 'period_days', 'partner_id', 'window_start'] %}

with

firings as (select * from {{ ref('btests', 'int_btests__firings') }}),

alert_bins as (select * from {{ ref('btests', 'int_btests__alert_bins') }}),

phrases as ({{ btests.reason_phrases(scope.watched) }}),

-- A B-test's reason names the bin that holds the most applications beyond its expected share.
ranked_bins as (
    select
        *,
        row_number() over (
            partition by {{ histogram | join(', ') }}
            order by {{ btests.rounded_share('share - expected_share') }} desc, bin asc
        ) as excess_rank
    from alert_bins
    where run_key = {{ btests.text(scope.run_key) }} and window_end >= {{ btests.date(scope.from_day) }}
),

explained as (
    select
        firings.*,
        coalesce(bins.applications, firings.support) as observed,
        bins.expected_share * firings.applications as expected,
        case bins.bin_label
            when '(Missing)' then 'applications with no ' || firings.predictor
            when '(Other)' then 'applications with a less common ' || firings.predictor
            else phrases.before_bin || coalesce(bins.bin_label, '') || phrases.after_bin
        end as phrase
    from firings
    inner join phrases on firings.predictor = phrases.predictor and firings.variant = phrases.variant
    left join ranked_bins as bins
        on
            bins.excess_rank = 1
            {% for column in histogram %} and firings.{{ column }} = bins.{{ column }}{% endfor %}
)

select
    run_key,
    run_id,
    {{ dbt.hash("trigger_id || '|' || " ~ btests.as_text('window_start') ~ " || '|' || partner_id") }} as alert_id,
    trigger_id,
    partner_id,
    sample_name,
    window_start,
    window_end as alerted_on,
    {{ btests.as_text('observed') }} || ' of ' || {{ btests.as_text('applications') }} || ' ' || phrase || '; '
    || case
        when expected is null then 'the trigger needs ' || {{ btests.percent_text('threshold', 4) }}
        when {{ btests.rounded_ratio('expected', 1, 3) }} < 0.5 then 'under 1 expected'
        else {{ btests.number_text(btests.rounded_ratio('expected', 1, 0)) }} || ' expected'
    end as reason,
    predictor,
    bin_count,
    flag_parameters,
    period_days,
    applications,
    metric_value,
    threshold
from explained
