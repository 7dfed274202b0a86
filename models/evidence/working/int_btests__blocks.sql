-- One row per entity, block and signal, with whether the block is usual, and so joins the entity's past.
-- Blocks are weighed as spans are, in two passes. The first holds each against those just before it, to find where a
-- change began. The second holds those of the year after a change against the past before it: only those join it
-- whose evidence speaks against fraud.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.start_batches(ref('btests', 'int_btests__weeks'), '15', 'entity_id') }}",
    post_hook='{{ btests.finish_batches() }}'
) }}
{% set plan = btests.evidence_plan(btests.row_of(ref('btests', 'int_btests__scope'))) %}
{% set block = btests.period_of('week_number', plan.block_weeks) %}
{% set year_blocks = [plan.hold_days | int // plan.window_days, 1] | max %}
{% set so_far = 'partition by entity_id order by block_number rows between unbounded preceding and current row' %}

with

spreads as (select * from {{ ref('btests', 'int_btests__spreads') }}),

ages as ({{ btests.integers(plan.past_blocks) }}),

suspensions as (
    select distinct
        predictor_number,
        {{ block }} as block_number
    from {{ ref('btests', 'int_btests__suspensions') }}
),

blocks as {{ btests.materialized() }} (
    select
        entity_id,
        predictor_number,
        {{ block }} as block_number,
        {{ btests.summed_counts(plan) }}
    from {{ ref('btests', 'int_btests__weeks') }}
    where {{ btests.is_in_batch('entity_id') }} and not is_faulty
    group by entity_id, predictor_number, {{ block }}
    {{ btests.planned_once() }}
),

-- The volume has a row for every block. At first all count as usual, but for a silence that chance does not explain.
held_0 as (
    select
        entity_id,
        block_number,
        applications > 0 or avg(nullif(applications, 0)) over ({{ so_far }}) < {{ plan.far_out ** 2 }} as is_usual
    from blocks
    where predictor_number = 0
),

marks_0 as (
    select
        *,
        count(case when is_usual then 1 end) over ({{ so_far }}) as usual_number
    from held_0
    {{ btests.planned_once() }}
),

{% for pass in [1, 2] %}
    -- The sums of the latest usual blocks, up to each number.
    pasts_{{ pass }} as (
        select
            blocks.entity_id,
            blocks.predictor_number,
            marks.usual_number + ages.n as usual_number,
            {{ btests.summed_counts(plan, 'past_') }}
        from blocks
        inner join marks_{{ pass - 1 }} as marks
            on blocks.entity_id = marks.entity_id and blocks.block_number = marks.block_number
        cross join ages
        where marks.is_usual
        group by blocks.entity_id, blocks.predictor_number, marks.usual_number + ages.n
    ),

    compared_{{ pass }} as (
        select
            {% for g in plan.groups %}
                {{ btests.segment_share('_' ~ g) }} as segment_share_{{ g }},
            {% endfor %}
            blocks.*,
            spreads.{{ btests.measured_constants() | join(', spreads.') }},
            spreads.chance,
            {{ btests.past_counts(plan) }}
        from blocks
        inner join marks_{{ pass - 1 }} as marks
            on blocks.entity_id = marks.entity_id and blocks.block_number = marks.block_number
        inner join pasts_{{ pass }} as pasts
            on
                blocks.entity_id = pasts.entity_id
                and blocks.predictor_number = pasts.predictor_number
                and marks.usual_number - {{ 1 if loop.first else 0 }} = pasts.usual_number
        inner join spreads on blocks.predictor_number = spreads.predictor_number
        left join suspensions
            on blocks.predictor_number = suspensions.predictor_number and blocks.block_number = suspensions.block_number
        where
            {{ 'not' if loop.last }} marks.is_usual
            and blocks.applications > 0
            and pasts.past_applications > 0
            and (blocks.predictor_number > 0 or {{ btests.level_name('blocks.entity_id') }} = 'partner')
            and suspensions.block_number is null
        {{ btests.computed_once() }}
    ),

    sized_{{ pass }} as (
        select
            {% for g in plan.groups %}
                {{ btests.segment_size('_' ~ g) }} as segment_size_{{ g }},
            {% endfor %}
            *,
            {{ btests.volume_norms() }}
        from compared_{{ pass }}
        {{ btests.computed_once() }}
    ),

    owned_{{ pass }} as (
        select
            {% for g in plan.groups %}
                greatest({{ btests.own_share('_' ~ g) }}, segment_share_{{ g }}) as share_{{ g }},
            {% endfor %}
            *
        from sized_{{ pass }}
        {{ btests.computed_once() }}
    ),

    excesses_{{ pass }} as (
        select
            *,
            case
                when predictor_number = 0 then {{ btests.volume_z_squared(plan) }}
                else greatest(
                    {% for g in plan.groups %}
                        2 * {{ btests.surprise('hits_' ~ g, 'applications', 'share_' ~ g) }}
                        / {{ btests.mix_dispersion('_' ~ g) }},
                    {% endfor %}
                    0
                )
            end as z_squared
        from owned_{{ pass }}
        {{ btests.computed_once() }}
    ),

    odd_{{ pass }} as (
        select
            entity_id,
            block_number
        from excesses_{{ pass }}
        group by entity_id, block_number
        having sum({{ btests.raw_term('z_squared') }}) >= {{ plan.odd_evidence if loop.first else 0 }}
    ),

    held_{{ pass }} as (
        select
            marks.entity_id,
            marks.block_number,
            marks.is_usual and count(odd.block_number) over (
                partition by marks.entity_id order by marks.block_number
                rows between {{ year_blocks - 1 if loop.first else 0 }} preceding and current row
            ) = 0 as is_usual
        from marks_0 as marks
        left join odd_{{ pass }} as odd on marks.entity_id = odd.entity_id and marks.block_number = odd.block_number
    ),

    marks_{{ pass }} as {{ btests.materialized() }} (
        select
            *,
            count(case when is_usual then 1 end) over ({{ so_far }}) as usual_number
        from held_{{ pass }}
        {{ btests.planned_once() }}
    ){{ ',' if loop.first }}
{% endfor %}

select
    blocks.*,
    marks.is_usual,
    marks.usual_number
from blocks
inner join marks_2 as marks on blocks.entity_id = marks.entity_id and blocks.block_number = marks.block_number
