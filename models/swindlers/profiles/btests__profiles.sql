-- One row per partner with an application in the current profile: its fraud confidence, and the reason.
{{ config(enabled=btests.has_input('applications')) }}
{% set span = btests.profile_span(btests.row_of(ref('btests', 'int_btests__scope')).last_day) %}
{% set rise = "' rose from ' || " ~ btests.percent_text('histograms.history_share')
    ~ " || ' to ' || " ~ btests.percent_text('histograms.current_share') %}

with

sizes as (select * from {{ ref('btests', 'int_btests__profile_sizes') }}),

histograms as (select * from {{ ref('btests', 'btests__profile_histograms') }}),

distances as (select * from {{ ref('btests', 'btests__profile_distances') }}),

watchlist as (select * from {{ ref('btests', 'btests__watchlist') }}),

quality as (select * from {{ ref('btests', 'btests__predictor_quality') }}),

rules as (
    select * from {{ ref('btests', 'btests__profile_rules') }}
    where
        predictor in (
            select quality.predictor from quality
            where not quality.is_suspended
        )
),

bins as (
    select * from {{ ref('btests', 'int_btests__run_bins') }}
    where is_profiled
),

changes as (
    select
        *,
        row_number() over (
            partition by partner_id order by log_bayes_factor desc, chi_square desc, predictor asc
        ) as change_rank
    from distances
),

largest_changes as (
    select
        changes.partner_id,
        changes.predictor,
        histograms.bin,
        changes.distance,
        coalesce(watchlist.fraud_probability, 0) as change_confidence,
        case
            when changes.distance = 0 then 'Its mix has not changed'
            else 'Its share of ' || bins.phrase || {{ rise }}
        end as reason,
        row_number() over (
            partition by changes.partner_id
            order by {{ btests.rounded_share('current_share - history_share') }} desc, bins.bin asc
        ) as rise_rank
    from changes
    inner join histograms on changes.partner_id = histograms.partner_id and changes.predictor = histograms.predictor
    inner join bins on histograms.predictor = bins.predictor and histograms.bin = bins.bin
    left join watchlist on changes.partner_id = watchlist.entity_id
    where changes.change_rank = 1
),

matches as (
    select
        histograms.partner_id,
        rules.predictor,
        rules.bin,
        rules.weight,
        rules.description,
        {{ rise }} as rise,
        row_number() over (
            partition by histograms.partner_id order by rules.weight desc, rules.predictor asc, rules.bin asc
        ) as weight_rank
    from histograms
    inner join rules on histograms.predictor = rules.predictor and histograms.bin = rules.bin
    inner join distances on histograms.partner_id = distances.partner_id and histograms.predictor = distances.predictor
    inner join sizes on histograms.partner_id = sizes.partner_id
    where
        {{ btests.is_clear_excess(
            'current_share', 'history_share', 'sizes.effective_applications', 'distances.honest_variance'
        ) }}
),

matched as (
    select
        partner_id,
        count(*) as matched_rules,
        1 - exp(sum(ln(1 - weight))) as rule_confidence
    from matches
    group by partner_id
),

profiles as (
    select
        sizes.partner_id,
        {{ btests.date(span.current[0]) }} as current_from,
        sizes.last_applied_on,
        sizes.current_applications,
        sizes.history_applications,
        {{ btests.rounded_share('sizes.effective_applications') }} as effective_applications,
        largest.predictor,
        largest.distance,
        {{ btests.rounded_share('largest.change_confidence') }} as change_confidence,
        {{ btests.as_integer('coalesce(matched.matched_rules, 0)') }} as matched_rules,
        {{ btests.rounded_share('coalesce(matched.rule_confidence, 0)') }} as rule_confidence,
        {{ btests.rounded_share('1 - (1 - largest.change_confidence) * (1 - coalesce(matched.rule_confidence, 0))') }}
            as fraud_confidence,
        case
            when sizes.effective_applications is null then 'Too little history to compare with'
            when largest.partner_id is null then 'No B-test to compare by'
            when heaviest.partner_id is null then largest.reason
            when heaviest.predictor = largest.predictor and heaviest.bin = largest.bin
                then largest.reason || '; ' || heaviest.description
            else largest.reason || '; ' || heaviest.description || ', and its share of them' || heaviest.rise
        end as reason
    from sizes
    left join largest_changes as largest on sizes.partner_id = largest.partner_id and largest.rise_rank = 1
    left join matched on sizes.partner_id = matched.partner_id
    left join matches as heaviest on sizes.partner_id = heaviest.partner_id and heaviest.weight_rank = 1
)

{{ btests.with_partner_columns('profiles', ref('btests', 'stg_btests__partner_details')) }}
