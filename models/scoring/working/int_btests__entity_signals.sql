-- As int_btests__scoring_signals, for the entities of the further levels and today's step. Where what an entity does
-- across partners is the stronger evidence, that gives its signals.
{{ config(enabled=btests.has_levels()) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, floor = btests.entity_plan(run), btests.evidence_constants().floor * 1000 %}
{% set first_day = btests.date(btests.day_after(run.last_day, 1 - plan.across_days)) %}

with

crossings as (select * from {{ ref('btests', 'int_btests__crossings') }}),

signals as (
    {{ btests.partner_signals(
        applications=ref('btests', 'int_btests__entity_applications'),
        level_counts=ref('btests', 'int_btests__run_level_counts'),
        spreads=ref('btests', 'int_btests__run_spreads'),
        likenesses=ref('btests', 'int_btests__run_likenesses'),
        portfolio=ref('btests', 'int_btests__scoring_portfolio'),
        pasts=ref('btests', 'int_btests__entity_pasts'),
        plan=plan
    ) }}
    {{ btests.planned_once() }}
),

-- Applications with no entity accuse nobody.
named as (
    select * from signals
    where partner_id != {{ btests.level_name('partner_id') }} || ':'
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
    where named.predictor_number = 0 and crossings.total_evidence > greatest(named.total_evidence, 0)
)

select * from stronger
union all
select * from named
where partner_id not in (select stronger.partner_id from stronger)
