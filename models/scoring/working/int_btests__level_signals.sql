-- The engine's signals of the further levels, set against what each entity does across partners. That may excuse it,
-- or be the stronger evidence and give its signals.
{{ config(enabled=btests.has_levels()) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, floor = btests.entity_plan(run), btests.evidence_constants().floor * 1000 %}
{% set first_day = btests.date(btests.day_after(run.last_day, 1 - plan.across_days)) %}

with

crossings as (select * from {{ ref('btests', 'int_btests__crossings') }}),

signals as (select * from {{ ref('btests', 'int_btests__entity_signals') }}),

-- An employee who moves to another shop has other clients, and they are that shop's usual ones.
excused as (
    select
        *,
        feature in ('mix_change', 'mix_gap')
        and partner_id in (
            select crossings.entity_id from crossings
            where crossings.is_like_its_partners
        ) as is_excused
    from signals
    -- Applications with no entity accuse nobody.
    where partner_id != {{ btests.level_name('partner_id') }} || ':'
),

named as (
    select
        partner_number,
        partner_id,
        window_number,
        applications,
        feature,
        predictor_number,
        group_number,
        observed,
        span_applications,
        span_days,
        expected,
        case when is_excused then 0 else evidence end as evidence,
        {{ btests.as_integer(
            'total_evidence - sum(case when is_excused then evidence else 0 end) over (partition by partner_id)'
        ) }} as total_evidence,
        likely_since
    from excused
),

stronger as (
    select
        named.partner_number,
        named.partner_id,
        named.window_number,
        named.applications,
        {{ btests.as_text("'mix_change'") }} as feature,
        crossings.predictor_number,
        crossings.group_number,
        {{ btests.as_integer('crossings.hits') }} as observed,
        {{ btests.as_integer('crossings.applications') }} as span_applications,
        {{ plan.across_days }} as span_days,
        crossings.expected,
        {{ btests.as_integer('ceil(share_of_evidence * (crossings.total_evidence - (' ~ floor ~ ')))') }} as evidence,
        crossings.total_evidence,
        case when named.total_evidence > 0 then least(named.likely_since, {{ first_day }}) else {{ first_day }} end
            as likely_since
    from named
    inner join crossings on named.partner_id = crossings.entity_id
    where
        named.predictor_number = 0
        and crossings.share_of_evidence > 0
        and crossings.total_evidence > greatest(named.total_evidence, 0)
)

select * from stronger
union all
select * from named
where partner_id not in (select stronger.partner_id from stronger)
