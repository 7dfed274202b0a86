-- One row per partner and predictor: how far the partner strayed in `train`, from its segment and from itself.
-- A partner needs five applications. The two columns on its volume are the same in all its rows.
{{ config(enabled=btests.has_input('applications')) }}
{% set fit = btests.row_of(ref('btests', 'int_btests__fit')) %}
{% set plan = btests.evidence_plan(dict(fit, settings=btests.settings())) %}
{% do plan.update(days=[fit.train_first_day, fit.train_last_day]) %}

with {{ btests.planning() }}

{{ btests.block_counts(
    ref('btests', 'int_btests__binned_applications'), ref('btests', 'int_btests__level_counts'), plan
) }},

partners as (
    select
        {% for n in plan.groups %}
            sum(blocks.hits_{{ n }}) / sum(blocks.applications) as own_{{ n }},
            sum(blocks.applications * blocks.segment_{{ n }}) / sum(blocks.applications) as segment_{{ n }},
        {% endfor %}
        blocks.partner_number,
        blocks.predictor_number,
        sum(blocks.applications) as applications
    from blocks
    group by blocks.partner_number, blocks.predictor_number
    having sum(blocks.applications) >= 5
    {{ btests.planned_once() }}
),

-- A block's squared distance from the partner's own mean, and what chance gives.
wanderings as (
    select
        blocks.partner_number,
        blocks.predictor_number,
        blocks.applications,
        power(blocks.applications, 2) * (
            0
            {% for n in plan.groups %}
                + power(
                    blocks.hits_{{ n }} / blocks.applications - blocks.segment_{{ n }}
                    - partners.own_{{ n }} + partners.segment_{{ n }}, 2
                )
            {% endfor %}
        ) as distance,
        blocks.applications * (1 - blocks.applications / partners.applications) * (
            0
            {% for n in plan.groups %}
                + partners.own_{{ n }} * (1 - partners.own_{{ n }})
            {% endfor %}
        ) as chance
    from blocks
    inner join partners
        on blocks.partner_number = partners.partner_number and blocks.predictor_number = partners.predictor_number
),

-- Each block's excess over chance is capped, so that a fraud moves it little.
mix_moments as (
    select
        partner_number,
        predictor_number,
        sum(least(distance, chance * (7 + applications / 50)) - chance) as excess,
        sum(chance * (applications - 1)) as say
    from wanderings
    group by partner_number, predictor_number
),

sizes as ({{ btests.block_sizes() }}),

pasts as ({{ btests.past_sizes('sizes', plan.checked_blocks, [0, plan.last_step]) }}),

volumes as (
    select
        sizes.partner_number,
        sizes.applications,
        pasts.past_volume * sizes.others / pasts.past_others as expected,
        pasts.past_volume * sizes.others / pasts.past_others * (1 + sizes.others / pasts.past_others) as chance
    from sizes
    inner join pasts on sizes.partner_number = pasts.partner_number and sizes.period_number = pasts.period_number
    where pasts.past_volume > 0
),

-- The same for a block's applications about those expected, as a share of the latter's square.
volume_moments as (
    select
        partner_number,
        sum(
            (least(power(applications - expected, 2), 9 * chance + expected * expected / 2) - chance)
            / power(expected + 10, 2)
        ) as excess,
        sum(power(expected / (expected + 10), 2)) as say
    from volumes
    group by partner_number
)

select
    partners.partner_number,
    partners.predictor_number,
    partners.applications,
    -- The squared distance from the segment, as a multiple of what chance gives.
    partners.applications * (
        0
        {% for n in plan.groups %}
            + power(partners.own_{{ n }} - partners.segment_{{ n }}, 2)
        {% endfor %}
    ) / (
        0
        {% for n in plan.groups %}
            + partners.segment_{{ n }} * (1 - partners.segment_{{ n }})
        {% endfor %}
    ) as inflation,
    mix_moments.excess as mix_excess,
    mix_moments.say as mix_say,
    coalesce(volume_moments.excess, 0) as volume_excess,
    coalesce(volume_moments.say, 0) as volume_say
from partners
inner join mix_moments
    on partners.partner_number = mix_moments.partner_number and partners.predictor_number = mix_moments.predictor_number
left join volume_moments on partners.partner_number = volume_moments.partner_number
