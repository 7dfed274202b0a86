-- One row per signal, with what the run has measured of it in `train`. A run that has no such figures yet gets them
-- here. A spread r multiplies the variance of a count among n applications by 1 + (n - 1) r.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.evidence_plan(run) %}
{% set weeks, stored = ref('btests', 'int_btests__weeks'), ref('btests', 'store_btests__constants') %}

with

signals as ({{ btests.signal_rows(run) }}),

{% if 'scale' in run.constants %}
    measured as (
        select
            {% for name in btests.measured_constants() %}
                max(case when name = '{{ name }}' then constant_value end) as {{ name }},
            {% endfor %}
            predictor
        from {{ stored }}
        where run_id = {{ btests.text(run.run_id) }}
        group by predictor
    )
{% else %}
    train as {{ btests.not_materialized() }} (
        select
            *,
            {{ btests.period_of('week_number', plan.block_weeks) }} as block_number
        from {{ weeks }}
        where
            week_number between 0 and {{ plan.last_train_week }}
            and {{ btests.level_name('entity_id') }} = 'partner'
            and not is_faulty
    ),

    blocks as (
        select
            entity_id,
            predictor_number,
            block_number,
            max(delay_weeks) as delay_weeks,
            {{ btests.summed_counts(plan) }}
        from train
        group by entity_id, predictor_number, block_number
        {{ btests.planned_once() }}
    ),

    partners as (
        select
            blocks.entity_id,
            blocks.predictor_number,
            max(blocks.delay_weeks) as delay_weeks,
            {{ btests.summed_counts(plan) }}
        from blocks
        group by blocks.entity_id, blocks.predictor_number
        having sum(blocks.applications) > 0
    ),

    paces as (
        select
            {% for name in ['applications', 'portfolio_size'] %}
                {{ name }},
                sum({{ name }}) over (
                    partition by entity_id order by block_number
                    rows between {{ plan.past_blocks }} preceding and 1 preceding
                ) as past_{{ name }},
            {% endfor %}
            entity_id
        from blocks
        where predictor_number = 0
    ),

    -- Each is a squared distance over what chance alone gives, which should come to 1 + size * spread.
    departures as (
        select
            entity_id,
            predictor_number,
            'between_spread' as spread_name,
            {{ btests.as_double(plan.default_between_spread) }} as default_spread,
            applications - 1 as size,
            (
                0
                {% for g in plan.groups %}
                    + power(hits_{{ g }} - expected_{{ g }}, 2)
                {% endfor %}
            ) / applications / (
                0
                {% for g in plan.groups %}
                    + {{ btests.segment_share('_' ~ g) }} * (1 - {{ btests.segment_share('_' ~ g) }})
                {% endfor %}
            ) as distance
        from partners
        where predictor_number > 0
        union all
        -- A block against its partner's mean, unless it is most of that mean itself.
        select
            blocks.entity_id,
            blocks.predictor_number,
            'within_spread' as spread_name,
            {{ plan.default_within_spread }} as default_spread,
            blocks.applications - 1 as size,
            (
                0
                {% for g in plan.groups %}
                    + power(
                        blocks.hits_{{ g }} - blocks.expected_{{ g }}
                        - blocks.applications * (partners.hits_{{ g }} - partners.expected_{{ g }})
                        / partners.applications,
                        2
                    )
                {% endfor %}
            ) / nullif(blocks.applications * (1 - blocks.applications / partners.applications) * (
                0
                {% for g in plan.groups %}
                    + partners.hits_{{ g }} * (partners.applications - partners.hits_{{ g }})
                {% endfor %}
            ) / power(partners.applications, 2), 0) as distance
        from blocks
        inner join partners
            on blocks.entity_id = partners.entity_id and blocks.predictor_number = partners.predictor_number
        where blocks.predictor_number > 0 and 2 * blocks.applications <= partners.applications
        union all
        -- A block's volume against its partner's past share of the portfolio, which is itself known only so well.
        select
            entity_id,
            0 as predictor_number,
            'within_spread' as spread_name,
            {{ plan.default_volume_spread }} as default_spread,
            past_applications * growth as size,
            power(applications - past_applications * growth, 2) / nullif(past_applications * growth * (1 + growth), 0)
                as distance
        from (
            select
                *,
                portfolio_size / nullif(past_portfolio_size, 0) as growth
            from paces
        ) as grown
    ),

    -- A mean weighted by precision, with outliers capped, in which the default counts as a few large partners.
    spreads as (
        select
            predictor_number,
            spread_name,
            greatest(max(default_spread) / {{ plan.far_out ** 2 }}, (
                sum(size / power(usual, 2) * (least(distance, {{ plan.far_out ** 2 }} * usual) - 1))
                + {{ plan.fewest }} / max(default_spread)
            ) / (sum(power(size / usual, 2)) + {{ plan.fewest }} / power(max(default_spread), 2))) as spread
        from (
            select
                *,
                1 + size * default_spread as usual
            from departures
            where size > 0 and distance is not null
        ) as usable
        group by predictor_number, spread_name
    ),

    oddness as (
        select
            departures.entity_id,
            departures.predictor_number,
            least({{ plan.far_out }}, sqrt(departures.distance / (1 + departures.size * spreads.spread))) as oddness
        from departures
        inner join spreads
            on departures.predictor_number = spreads.predictor_number and departures.spread_name = spreads.spread_name
        where departures.spread_name = 'between_spread' and departures.size + 1 >= {{ plan.fewest }}
    ),

    covariances as (
        select
            one.predictor_number,
            avg(one.oddness * other.oddness) - avg(one.oddness) * avg(other.oddness) as covariance,
            var_pop(one.oddness) * var_pop(other.oddness) as variances
        from oddness as one
        inner join oddness as other
            on one.entity_id = other.entity_id and one.predictor_number != other.predictor_number
        -- A derived signal repeats part of its fields' story. It gives way to them, and they do not to it.
        -- A tail does so in int_btests__terms, and must not twice.
        where
            case
                when {{ btests.is_derived('other.predictor_number') }}
                    then {{ btests.is_derived('one.predictor_number') }}
                else not {{ btests.is_tail('one.predictor_number') }}
            end
        group by one.predictor_number, other.predictor_number
    ),

    -- Fields on which the same partners are odd tell one story, and share one weight.
    weights as (
        select
            predictor_number,
            1 / (1 + sum(covariance * covariance / variances)) as weight
        from covariances
        where covariance > 0 and variances > 1e-12
        group by predictor_number
    ),

    starts as (
        {% for name, against in {'newcomer_pace': 'days_open', 'newcomer_share': 'portfolio_size'}.items() %}
            {{ 'union all' if not loop.first }}
            select
                '{{ name }}' as start_name,
                sum(applications) / sum({{ against }}) as pace,
                max(first_week) >= {{ plan.first_week + plan.spans[-1] }} as is_newcomer
            from train
            where predictor_number = 0 and week_number < first_week + {{ plan.spans[-1] }}
            group by entity_id
            having sum({{ against }}) > 0
        {% endfor %}
    ),

    -- Those who were there from the start stand in for newcomers, and together count as a few.
    placed_starts as (
        select
            *,
            row_number() over (partition by start_name order by pace) - 1
            < {{ plan.honest_share }} * count(*) over (partition by start_name) as is_honest,
            case
                when is_newcomer then 1
                else {{ btests.ratio(plan.fewest, 'count(*) over (partition by start_name, is_newcomer)') }}
            end as weight
        from starts
    ),

    newcomers as (
        select
            start_name,
            0 as predictor_number,
            sum(weight * least(pace, highest)) / sum(weight) as pace
        from (
            select
                *,
                max(case when is_honest then pace end) over (partition by start_name) as highest
            from placed_starts
        ) as capped
        group by start_name
    ),

    usage as (
        select
            predictor_number,
            count(*) as partners,
            max(delay_weeks) as delay_weeks,
            0
            {% for g in plan.groups %}
                + sign(sum(hits_{{ g }}))
            {% endfor %} as groups_in_use
        from partners
        group by predictor_number
    ),

    measured as (
        select
            signals.predictor,
            case when signals.predictor_number > 0 then coalesce(betweens.spread, {{ plan.default_between_spread }}) end
                as between_spread,
            coalesce(withins.spread, case
                when signals.predictor_number > 0 then {{ plan.default_within_spread }}
                else {{ plan.default_volume_spread }}
            end) as within_spread,
            coalesce(weights.weight, 1) as weight,
            greatest(coalesce(usage.groups_in_use, 1), 1) as groups_in_use,
            case when signals.is_flag then coalesce(usage.delay_weeks, 0) end as delay_weeks,
            {% for name in ['newcomer_pace', 'newcomer_share'] %}
                case when signals.predictor_number = 0 then coalesce({{ name }}s.pace, 1) end as {{ name }},
            {% endfor %}
            coalesce(usage.partners, 0) as partners
        from signals
        {% for name in ['between', 'within'] %}
            left join spreads as {{ name }}s
                on
                    signals.predictor_number = {{ name }}s.predictor_number
                    and {{ name }}s.spread_name = '{{ name }}_spread'
        {% endfor %}
        {% for name in ['newcomer_pace', 'newcomer_share'] %}
            left join newcomers as {{ name }}s
                on signals.predictor_number = {{ name }}s.predictor_number and {{ name }}s.start_name = '{{ name }}'
        {% endfor %}
        left join weights on signals.predictor_number = weights.predictor_number
        left join usage on signals.predictor_number = usage.predictor_number
    )
{% endif %}

select
    {% for name in btests.measured_constants() %}
        {{ btests.rounded_share('measured.' ~ name) }} as {{ name }},
    {% endfor %}
    signals.*
from signals
inner join measured on signals.predictor = measured.predictor
