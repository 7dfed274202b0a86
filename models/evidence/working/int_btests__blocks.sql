-- One row per entity, block and signal. Each block is weighed as a span is, against the plain blocks before it. One
-- that is odd stays out of the entity's past, and so do those of the year after it. The others are numbered.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.start_batches(ref('btests', 'int_btests__weeks'), '3', 'entity_id') }}",
    post_hook='{{ btests.finish_batches() }}'
) }}
{% set plan = btests.evidence_plan(btests.row_of(ref('btests', 'int_btests__scope'))) %}
{% set block = btests.period_of('week_number', plan.block_weeks) %}

with

spreads as (select * from {{ ref('btests', 'int_btests__spreads') }}),

suspensions as (
    select distinct
        predictor_number,
        {{ block }} as block_number
    from {{ ref('btests', 'int_btests__suspensions') }}
),

blocks as (
    select
        entity_id,
        predictor_number,
        {{ block }} as block_number,
        {{ btests.summed_counts(plan) }}
    from {{ ref('btests', 'int_btests__weeks') }}
    where {{ btests.is_in_batch('entity_id') }}
    group by entity_id, predictor_number, {{ block }}
    {{ btests.planned_once() }}
),

pasts as (
    select
        entity_id,
        predictor_number,
        blocks.block_number + ages.n + 1 as block_number,
        {{ btests.summed_counts(plan, 'past_') }}
    from blocks
    cross join ({{ btests.integers(plan.past_blocks) }}) as ages
    group by entity_id, predictor_number, blocks.block_number + ages.n + 1
),

compared as (
    select
        {% for g in plan.groups %}
            {{ btests.segment_share('_' ~ g) }} as segment_share_{{ g }},
        {% endfor %}
        blocks.*,
        spreads.{{ btests.measured_constants() | join(', spreads.') }},
        spreads.chance,
        {{ btests.past_counts(plan) }}
    from blocks
    inner join pasts
        on
            blocks.entity_id = pasts.entity_id
            and blocks.predictor_number = pasts.predictor_number
            and blocks.block_number = pasts.block_number
    inner join spreads on blocks.predictor_number = spreads.predictor_number
    left join suspensions
        on blocks.predictor_number = suspensions.predictor_number and blocks.block_number = suspensions.block_number
    where blocks.applications > 0 and pasts.past_applications > 0 and suspensions.block_number is null
    {{ btests.computed_once() }}
),

sized as (
    select
        {% for g in plan.groups %}
            {{ btests.segment_size('_' ~ g) }} as segment_size_{{ g }},
        {% endfor %}
        *,
        {{ btests.usual_volume() }} as usual_volume,
        {{ btests.volume_size() }} as volume_size
    from compared
    {{ btests.computed_once() }}
),

owned as (
    select
        {% for g in plan.groups %}
            greatest({{ btests.own_share('_' ~ g) }}, segment_share_{{ g }}) as share_{{ g }},
        {% endfor %}
        *
    from sized
    {{ btests.computed_once() }}
),

excesses as (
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
    from owned
    {{ btests.computed_once() }}
),

odd_blocks as (
    select
        entity_id,
        block_number
    from excesses
    group by entity_id, block_number
    having sum({{ btests.raw_term('z_squared') }}) >= {{ plan.odd_evidence }}
),

-- The volume has a row for every block.
held as (
    select
        blocks.entity_id,
        blocks.block_number,
        count(odd_blocks.block_number) over (
            partition by blocks.entity_id order by blocks.block_number
            rows between {{ [plan.hold_days | int // plan.window_days - 1, 0] | max }} preceding and current row
        ) = 0 as is_usual
    from blocks
    left join odd_blocks on blocks.entity_id = odd_blocks.entity_id and blocks.block_number = odd_blocks.block_number
    where blocks.predictor_number = 0
),

numbered as (
    select
        *,
        count(case when is_usual then 1 end) over (
            partition by entity_id order by block_number rows between unbounded preceding and current row
        ) as usual_number
    from held
)

select
    blocks.*,
    numbered.is_usual,
    numbered.usual_number
from blocks
inner join numbered on blocks.entity_id = numbered.entity_id and blocks.block_number = numbered.block_number
