-- One row per entity, signal and block that the weeks of this build look back to: the sums of the entity's latest
-- usual blocks, up to that one.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan = btests.evidence_plan(run) %}

with

blocks as {{ btests.not_materialized() }} (select * from {{ ref('btests', 'int_btests__blocks') }}),

ages as ({{ btests.integers(plan.past_blocks) }}),

wanted as (
    select
        blocks.entity_id,
        blocks.block_number as last_block,
        blocks.usual_number - ages.n as usual_number
    from blocks
    cross join ages
    where
        blocks.predictor_number = 0
        and blocks.block_number between
        {{ (btests.week_holding(run.recounted_from, run) + 1 - plan.spans[-1]) // plan.block_weeks - 1 }}
        and {{ (plan.last_week + 1 - plan.spans[-1]) // plan.block_weeks - 1 }}
)

select
    blocks.entity_id,
    blocks.predictor_number,
    wanted.last_block,
    {{ btests.summed_counts(plan, 'past_') }}
from wanted
inner join blocks on wanted.entity_id = blocks.entity_id and wanted.usual_number = blocks.usual_number
where blocks.is_usual
group by blocks.entity_id, blocks.predictor_number, wanted.last_block
