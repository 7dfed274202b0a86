-- One row per entity that shares partners with others and B-test, with the group that it overfills most at several of
-- them at once. A campaign is one partner's, and an inventor takes the same habits from shop to shop.
-- docs/evidence.md has the formulas.
{{ config(enabled=btests.has_levels()) }}
{% set run, across = btests.row_of(ref('btests', 'int_btests__scope')), btests.evidence_constants().across %}
{% set plan = btests.entity_plan(run) %}
{% set past_end = btests.day_after(run.last_day, -plan.window_days) %}

with

gaps as (select * from {{ ref('btests', 'int_btests__partner_gaps') }}),

weights as ({{ btests.predictor_weights(ref('btests', 'int_btests__run_likenesses')) }}),

volumes as (
    select
        {% for name, days in {
            'past': [btests.day_after(past_end, 1 - plan.past_blocks * plan.window_days), past_end],
            'recent': [btests.day_after(run.last_day, 1 - plan.across_days), run.last_day],
        }.items() %}
            {{ btests.as_double('count(case when ' ~ btests.within('applied_on', days) ~ ' then 1 end)') }}
                as {{ name }},
        {% endfor %}
        entity_id,
        max(case when entity_id = partner_id then 1 else 0 end) as is_partner
    from ({{ btests.by_entity(ref('btests', 'int_btests__scoring_applications')) }}) as copies
    group by entity_id
),

growths as (
    select
        entity_id,
        recent,
        (recent + 2)
        / (2 + past * {{ btests.ratio('sum(recent * is_partner) over ()', 'sum(past * is_partner) over ()') }})
            as growth
    from volumes
),

ranked as (
    select
        *,
        max(z) over (partition by entity_id, predictor_number) as highest_z,
        row_number() over (
            partition by entity_id, predictor_number order by z_without_one desc, group_number asc
        ) as place
    from gaps
),

parts as (
    select
        {% for name, z in {'part': 'z_without_one', 'whole_part': 'highest_z'}.items() %}
            {{ btests.thousandths('weights.weight * power(greatest(ranked.' ~ z ~ ' / 1e3 - 1, 0), 2) / 2') }}
                as {{ name }},
        {% endfor %}
        ranked.*,
        growths.recent,
        -- Invented applications mostly come on top of the real ones.
        {{ btests.clipped(across.growth ~ ' * ln(growths.growth) - 1', '-1', '1') }} as surge
    from ranked
    inner join weights on ranked.predictor_number = weights.predictor_number
    inner join growths on ranked.entity_id = growths.entity_id
    where ranked.place = 1
)

select
    entity_id,
    predictor_number,
    group_number,
    applications,
    hits,
    expected,
    {{ btests.ratio('part', 'sum(part) over (partition by entity_id)') }} as share_of_evidence,
    {{ btests.thousandths(
        across.slope ~ ' * ln(' ~ btests.as_double('sum(part) over (partition by entity_id)') ~ ' / 1000 + 2e-1)'
        ~ ' + surge'
    ) }} as total_evidence,
    5 * applications >= 4 * recent
    and sum(whole_part) over (partition by entity_id) < {{ across.ordinary }} as is_like_its_partners
from parts
