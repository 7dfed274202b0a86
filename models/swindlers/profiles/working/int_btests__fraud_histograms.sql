-- One row per confirmed fraud, B-test, bin count and bin: the mix of its applications beside its segments'.
{{ config(enabled=btests.has_input('applications') and btests.has_input('investigations')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}

with

verdicts as (
    select
        *,
        coalesce(fraud_until, closed_on) as last_day,
        max(case when verdict = 'no_fraud' then closed_on end) over (partition by partner_id) as cleared_on
    from {{ ref('btests', 'stg_btests__investigations') }}
    where closed_on is not null
),

confirmed as (
    select
        partner_id as entity_id,
        closed_on,
        coalesce(fraud_from, {{ btests.add_days('last_day', 1 - btests.profile_constants().fraud_days) }}) as first_day,
        last_day,
        case when fraud_from is null then 0 else 1 end as is_dated
    from verdicts
    -- Of two verdicts on one day the graver stands.
    where verdict != 'no_fraud' and coalesce(closed_on >= cleared_on, true)
),

-- A verdict with no dates names an entity, not its invented applications. Its defaulted loans stand in for them.
frauds as (
    select
        entity_id,
        first_day,
        last_day,
        max(closed_on) as closed_on,
        max(is_dated) = 0 and {{ 'true' if run.has_outcome else 'false' }} as is_of_defaults
    from confirmed
    group by entity_id, first_day, last_day
),

histograms as (
    {{ btests.entity_histograms(
        'frauds', ref('btests', 'stg_btests__unflagged_applications'), ref('btests', 'int_btests__run_levels'),
        ref('btests', 'int_btests__run_level_counts'), ref('btests', 'int_btests__run_bins'), run
    ) }}
),

recent as (
    select
        *,
        row_number() over (partition by entity_id order by closed_on desc, last_day desc, first_day desc) as recency
    from frauds
)

select
    histograms.*,
    recent.closed_on,
    recent.recency = 1 as is_latest
from histograms
inner join recent
    on
        histograms.entity_id = recent.entity_id
        and histograms.first_day = recent.first_day
        and histograms.last_day = recent.last_day
