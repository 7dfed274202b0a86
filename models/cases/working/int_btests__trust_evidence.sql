-- One row per entity with a recent rating: the confidence that it means to deceive.
{{ config(enabled=btests.has_trust(), materialized='ephemeral') }}
{% set fresh_rise = 0.1 %}
{% set month_start = "cast(worst.rating_id || '-01' as date)" %}
{% set next_month = 'cast(' ~ dbt.date_trunc('month', btests.add_days(month_start, 31)) ~ ' as date)' %}

with

ratings as (
    select
        *,
        cast(rated_at as date) as rated_on
    from {{ ref('btests', 'btests__trust') }}
),

standings as (select * from {{ ref('btests', 'int_btests__standings') }}),

today as (select max(rated_on) as as_of from ratings),

latest as (
    select
        ratings.*,
        today.as_of
    from ratings
    cross join today
    where ratings.is_latest and {{ btests.is_recent('ratings.rated_on', 'today.as_of') }}
),

placed as (
    select
        ratings.*,
        ratings.rated_on <= standings.closed_on as was_seen,
        max(case when ratings.is_foul and ratings.rated_on > standings.closed_on then ratings.rated_on end)
            over (partition by ratings.entity_id) as unseen_foul_on,
        row_number() over (
            partition by ratings.entity_id order by ratings.rating asc, ratings.rating_number desc
        ) as badness_rank,
        row_number() over (
            partition by ratings.entity_id, ratings.rated_on <= standings.closed_on order by ratings.rating_number desc
        ) as recency
    from ratings
    left join standings on ratings.entity_id = standings.entity_id
    where ratings.entity_id in (select latest.entity_id from latest)
)

select
    latest.entity_id,
    'trust' as kind,
    latest.rating_number as source_id,
    latest.rated_on as occurred_on,
    latest.as_of,
    case when worst.rating_source = 'loans' then {{ month_start }} end as applied_from,
    case when worst.rating_source = 'loans' then {{ btests.add_days(next_month, -1) }} end as applied_until,
    latest.di_confidence as confidence,
    {{ btests.as_money('null') }} as amount,
    {{ btests.rounded_share('latest.di_confidence') }} >= {{ btests.settings().case_min_confidence }} as opens_case,
    -- Distrust fades slowly, so later ratings are news only if one is foul or they have made things clearly worse.
    coalesce({{ btests.is_recent('worst.unseen_foul_on', 'latest.as_of') }}, false)
    or coalesce({{ btests.rounded_share('latest.di_confidence - seen.di_confidence') }} >= {{ fresh_rise }}, true)
        as is_fresh,
    'Its ratings give '
    || case when latest.di_confidence > 0.99 then 'over 99%' else {{ btests.percent_text('latest.di_confidence') }} end
    || ' confidence that it means to deceive'
    || case latest.pattern
        when 'uncovered' then ' (bad from the start)'
        when 'trapping' then ' (good at first, then bad)'
        when 'illusive' then ' (good and bad in turns)'
        else ''
    end
    || '; the worst was ' || {{ btests.number_text(btests.rounded_ratio('worst.rating', 1, 2)) }}
    || ' on ' || {{ btests.as_text('worst.rated_on') }} || coalesce(': ' || worst.reason, '') || '.' as description
from latest
inner join placed as worst on latest.entity_id = worst.entity_id and worst.badness_rank = 1
left join placed as seen on latest.entity_id = seen.entity_id and seen.was_seen and seen.recency = 1
