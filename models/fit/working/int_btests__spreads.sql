-- One row per predictor: how far honest partners differ on it in `train`, between each other and over time.
-- A spread r multiplies the variance of a count among n applications by 1 + (n - 1) r. Each is a mean of moments,
-- capped so that a few fraudsters move it little, and drawn towards a cautious default while partners are few.
{{ config(enabled=btests.has_input('applications')) }}
{% set fit = btests.row_of(ref('btests', 'int_btests__fit')) %}
{% set plan = btests.evidence_plan(dict(fit, settings=btests.settings()), fit.train_first_day) %}
{% do plan.update(days=[fit.train_first_day, fit.train_last_day]) %}
{% set unfitted = btests.evidence_constants().unfitted %}

with

{{ btests.block_counts(
    ref('btests', 'int_btests__binned_applications'), ref('btests', 'int_btests__level_counts'), plan
) }},

partners as (
    select
        {% for n in plan.groups %}
            sum(hits_{{ n }}) / sum(applications) as own_{{ n }},
            sum(applications * segment_{{ n }}) / sum(applications) as segment_{{ n }},
        {% endfor %}
        partner_number,
        predictor_number,
        sum(applications) as applications
    from blocks
    group by partner_number, predictor_number
    having sum(applications) >= 5
    {{ btests.planned_once() }}
),

-- A partner's squared distance from its segment, as a multiple of what chance gives.
distances as (
    select
        partner_number,
        predictor_number,
        applications,
        applications / (applications + 30) as say,
        applications * (
            0
            {% for n in plan.groups %}
                + power(own_{{ n }} - segment_{{ n }}, 2)
            {% endfor %}
        ) / (
            0
            {% for n in plan.groups %}
                + segment_{{ n }} * (1 - segment_{{ n }})
            {% endfor %}
        ) as inflation
    from partners
    {{ btests.planned_once() }}
),

moments as (
    select
        predictor_number,
        say,
        (inflation - 1) / (applications - 1) as spread,
        4 * row_number() over (partition by predictor_number order by (inflation - 1) / (applications - 1))
        <= 3 * count(*) over (partition by predictor_number) as is_ordinary
    from distances
),

-- Where three partners in four are much alike, a few blatant fraudsters must not pass for honest variety.
capped as (
    select
        *,
        least(1, 5e-2 + 30 * coalesce(
            max(case when is_ordinary and spread > 0 then spread end) over (partition by predictor_number), 0
        )) as cap
    from moments
),

between_partners as (
    select
        predictor_number,
        count(*) as partners,
        {{ btests.clipped(
            '(sum(say * least(spread, cap)) + 2 * ' ~ unfitted.between_spread ~ ') / (sum(say) + 2)', '3e-3', '5e-1'
        ) }} as spread
    from capped
    group by predictor_number
    {{ btests.planned_once() }}
),

-- A block's squared distance from the partner's own mean, and what chance gives.
wanderings as (
    select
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

over_time as (
    select
        predictor_number,
        {{ btests.clipped(
            '(sum(least(distance, chance * (7 + applications / 50)) - chance) + 100 * ' ~ unfitted.within_spread
            ~ ') / (sum(chance * (applications - 1)) + 100)', '3e-3', '2e-1'
        ) }} as spread
    from wanderings
    group by predictor_number
),

-- Where the same partners are odd on several predictors, those share one vote.
oddness as (
    select
        distances.partner_number,
        distances.predictor_number,
        sqrt(distances.inflation / (1 + (distances.applications - 1) * between_partners.spread)) as odd
    from distances
    inner join between_partners on distances.predictor_number = between_partners.predictor_number
    {{ btests.planned_once() }}
),

pairs as (
    select
        one.predictor_number,
        greatest(covar_pop(one.odd, other.odd), 0)
        / (stddev_pop(one.odd) * stddev_pop(other.odd) + 1e-6) as likeness
    from oddness as one
    inner join oddness as other
        on one.partner_number = other.partner_number and one.predictor_number != other.predictor_number
    group by one.predictor_number, other.predictor_number
),

votes as (
    select
        predictor_number,
        1 / (1 + sum(likeness * likeness)) as weight
    from pairs
    group by predictor_number
),

sizes as ({{ btests.block_sizes() }}),

pasts as ({{ btests.past_sizes('sizes', plan.checked_blocks, [0, plan.last_step]) }}),

volumes as (
    select
        sizes.applications,
        pasts.past_volume * sizes.others / pasts.past_others as expected,
        pasts.past_volume * sizes.others / pasts.past_others * (1 + sizes.others / pasts.past_others) as chance
    from sizes
    inner join pasts on sizes.partner_number = pasts.partner_number and sizes.period_number = pasts.period_number
    where pasts.past_volume > 0
),

-- The variance of a block's true volume about the expected one, as a share of the latter's square.
pace as (
    select
        greatest(1e-2, (
            coalesce(sum(
                (least(power(applications - expected, 2), 9 * chance + expected * expected / 2) - chance)
                / power(expected + 10, 2)
            ), 0) + 5 * {{ unfitted.volume_spread }}
        ) / (coalesce(sum(power(expected / (expected + 10), 2)), 0) + 5)) as spread
    from volumes
)

select
    predictors.predictor_number,
    {{ btests.as_integer('coalesce(between_partners.partners, 0)') }} as partners,
    {% for name, value in {
        'between_spread': 'between_partners.spread', 'within_spread': 'over_time.spread',
        'volume_spread': 'pace.spread',
    }.items() %}
        {{ btests.rounded_share('coalesce(' ~ value ~ ', ' ~ unfitted[name] ~ ')', 5) }} as {{ name }},
    {% endfor %}
    {{ btests.rounded_share('coalesce(votes.weight, 1)', 3) }} as weight
from predictors
cross join pace
left join between_partners on predictors.predictor_number = between_partners.predictor_number
left join over_time on predictors.predictor_number = over_time.predictor_number
left join votes on predictors.predictor_number = votes.predictor_number
