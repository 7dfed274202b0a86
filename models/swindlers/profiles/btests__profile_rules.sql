-- One row per bin that several confirmed frauds overfilled, weighted by how many did. Empty without investigations.
{{ config(enabled=btests.has_input('applications')) }}
{% set run, constants = btests.row_of(ref('btests', 'int_btests__scope')), btests.profile_constants() %}
{% set settings = dict(run.settings, predictors=btests.b_tests(run.settings.predictors)) %}
{% set first_closed_on = btests.day_after(run.last_day, 1 - btests.settings().profile_rule_days) %}
{% set level_counts = ref('btests', 'int_btests__run_level_counts') %}

with

investigations as (select * from {{ ref('btests', 'stg_btests__investigations') }}),

bins as (
    select * from {{ ref('btests', 'int_btests__run_bins') }}
    where is_profiled
),

frauds as (
    select
        partner_id,
        max(closed_on) as closed_on
    from investigations
    where verdict != 'no_fraud' and closed_on >= {{ btests.date(first_closed_on) }}
    group by partner_id
),

-- A verdict names a partner, not its invented applications. Its defaulted loans stand in for them.
staged as (
    select * from {{ ref('btests', 'stg_btests__unflagged_applications') }}
    where
        applied_on > {{ btests.date(btests.day_after(first_closed_on, -constants.fraud_days)) }}
        and partner_id in (select frauds.partner_id from frauds)
        and {{ 'defaulted = 1' if run.has_outcome else 'true' }}
),

fraud_loans as (
    {{ btests.binned_applications('staged', ref('btests', 'int_btests__run_levels'), level_counts, settings) }}
),

distributions as ({{ btests.segment_distributions('bins', level_counts) }}),

fraud_windows as (
    select distinct
        bins.predictor,
        bins.bin_count,
        frauds.partner_id,
        frauds.closed_on as window_end,
        {{ constants.fraud_days }} as period_days,
        {{ btests.add_days('frauds.closed_on', 1 - constants.fraud_days) }} as window_start,
        'fraud' as sample_name
    from frauds
    cross join bins
),

histograms as (
    {{ btests.bin_histograms('fraud_windows', 'fraud_loans', 'distributions', settings.predictors) }}
),

sized as (
    select
        *,
        {{ btests.as_double('sum(applications) over (partition by partner_id, predictor)') }} as loans
    from histograms
),

-- Every fraud with a loan has a row for every bin.
counted as (
    select
        predictor,
        bin,
        count(case when {{ btests.is_clear_excess('share', 'expected_share', 'loans') }} then 1 end) as frauds,
        count(*) as confirmed_frauds
    from sized
    group by predictor, bin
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
inner join bins on counted.predictor = bins.predictor and counted.bin = bins.bin
where counted.frauds >= {{ constants.min_frauds }}
