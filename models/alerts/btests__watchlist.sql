-- One row per entity with a recent application, with or without a case: how likely it is to be cheating now, and why.
-- depends_on: {{ ref('btests', 'int_btests__active_run') }}
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.evidence_plan(run) %}

with

weeks as {{ btests.not_materialized() }} (select * from {{ ref('btests', 'int_btests__weekly_evidence') }}),

today as (
    select
        weeks.*,
        constants.constant_value * weeks.raw_evidence as evidence
    from weeks
    inner join {{ ref('btests', 'int_btests__constants') }} as constants on constants.name = 'scale'
    where weeks.week_number = {{ plan.last_week }}
),

-- The weeks that speak for fraud are unbroken up to today where they are as many as the weeks since.
suspicious_weeks as (
    select
        entity_id,
        week_number,
        raw_evidence,
        {{ btests.add_days(
            'least(' ~ btests.last_day_of('week_number', plan) ~ ', ' ~ btests.date(run.last_day) ~ ')', '1 - span_days'
        ) }} as span_start,
        row_number() over (partition by entity_id order by week_number desc) - 1
        = {{ plan.last_week }} - week_number as is_unbroken
    from weeks
    where raw_evidence > 0
),

beginnings as (
    select
        entity_id,
        span_start as likely_since,
        row_number() over (partition by entity_id order by week_number) as place
    from suspicious_weeks
    where is_unbroken and (raw_evidence >= {{ plan.odd_evidence }} or week_number = {{ plan.last_week }})
),

told as (
    select
        today.*,
        beginnings.likely_since,
        today.span_days as counted_days,
        {{ btests.level_name('today.entity_id') }} as entity_level
    from today
    left join beginnings on today.entity_id = beginnings.entity_id and beginnings.place = 1
),

watchlist as (
    select
        told.entity_id,
        told.entity_level,
        cast(row_number() over (
            order by told.raw_evidence desc, {{ btests.by_code_point('told.entity_id') }} asc
        ) as integer) as watch_rank,
        {{ btests.probability_of(btests.prior_log_odds(run) ~ ' + told.evidence') }} as fraud_probability,
        told.likely_since,
        case when told.likely_since is null then 'Nothing unusual' else {{ btests.joined_reasons('told') }} end
            as reason,
        {{ btests.rounded_share('told.evidence', 6) }} as evidence,
        told.window_applications as recent_applications,
        {{ btests.literals({'run_id': run.run_id, 'as_of': run.last_day}, {'run_id': 'text', 'as_of': 'date'}) }},
        case when told.entity_level = 'partner' then told.entity_id end as partner_id
    from told
)

{{ btests.with_partner_columns('watchlist', ref('btests', 'stg_btests__partner_details'), left_out=[
    'entity_level', 'watch_rank', 'fraud_probability', 'likely_since', 'evidence', 'recent_applications'
]) }}
