-- One row per bin that several confirmed frauds overfilled, weighted by how many did. Empty without investigations.
{{ config(enabled=btests.has_input('applications')) }}
{% set run, constants = btests.row_of(ref('btests', 'int_btests__scope')), btests.profile_constants() %}
{% set first_closed_on = btests.day_after(run.last_day, 1 - btests.settings().profile_rule_days) %}

with

bins as (
    select * from {{ ref('btests', 'int_btests__run_bins') }}
    where is_profiled
),

-- Of partners alone: an employee's verdict may be for the same fraud.
histograms as (
    {% if btests.has_input('investigations') %}
        select * from {{ ref('btests', 'int_btests__fraud_histograms') }}
        where
            is_latest
            and closed_on >= {{ btests.date(first_closed_on) }}
            and {{ btests.level_name('entity_id') }} = 'partner'
    {% else %}
        {{ btests.literal_rows({
            'predictor': 'text', 'bin_count': 'integer', 'bin': 'integer', 'share': 'double',
            'expected_share': 'double', 'span_size': 'double',
        }, []) }}
    {% endif %}
),

-- Every fraud with a loan has a row for every bin.
counted as (
    select
        predictor,
        bin_count,
        bin,
        count(case when {{ btests.is_clear_excess('share', 'expected_share', 'span_size') }} then 1 end) as frauds,
        count(*) as confirmed_frauds
    from histograms
    group by predictor, bin_count, bin
)

select
    counted.predictor,
    counted.bin,
    bins.bin_label,
    counted.frauds,
    counted.confirmed_frauds,
    -- The extra one keeps two frauds out of two from being a certainty.
    {{ btests.rounded_share(btests.ratio('counted.frauds', 'counted.confirmed_frauds + 1')) }} as weight,
    {{ btests.as_text('counted.frauds') }} || ' of ' || {{ btests.as_text('counted.confirmed_frauds') }}
    || ' confirmed frauds had too many ' || bins.phrase as description
from counted
inner join bins on counted.predictor = bins.predictor and counted.bin_count = bins.bin_count and counted.bin = bins.bin
where counted.frauds >= {{ constants.min_frauds }}
