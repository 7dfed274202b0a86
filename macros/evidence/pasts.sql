{#
    One row per partner, predictor and block in which one of the partner's spans may begin: what the blocks before it
    held, and should have held. Each block is first weighed as a span itself, and an odd one is left out, so that
    a partner's fraud does not become their norm. `odd_since` is the first of the odd blocks just before this one.
#}
{% macro partner_pasts(applications, level_counts, spreads, portfolio, plan) %}
    {%- set field = 'partner_number, predictor_number' -%}
    {%- set first_block = plan.first_step // plan.block_steps - 2 -%}
    with

    {{ btests.block_counts(applications, level_counts, plan) }},

    sizes as (select partner_number, period_number, applications, others from blocks where predictor_number = 1),

    volumes as (
        select
            *,
            {{ plan.block_steps }} as span,
            {{ btests.past_volumes(btests.blocks_before(plan.checked_blocks, 'partner_number')) }}
        from sizes
    ),

    {%- set checked = btests.blocks_before(plan.checked_blocks, field) %}
    unchecked_pasts as (
        select
            {%- for n in plan.groups %}
            coalesce(sum(hits_{{ n }}) over {{ checked }}, 0) as past_hits_{{ n }},
            coalesce(sum(applications * segment_{{ n }}) over {{ checked }}, 0) as past_expected_{{ n }},
            {%- endfor %}
            coalesce(sum(applications) over {{ checked }}, 0) as past_applications,
            {{ plan.block_steps }} as span,
            blocks.*
        from blocks
    ),

    compared as (
        select pasts.*
        from unchecked_pasts as pasts
        inner join {{ portfolio }} as portfolio
            on pasts.predictor_number = portfolio.predictor_number
            and (pasts.period_number + 1) * {{ plan.block_steps }} - 1 = portfolio.period_number
        where portfolio.span = {{ plan.block_steps }} and not portfolio.is_suspended
    ),

    {{ btests.weighed_spans(spreads, plan) }},

    starts as (
        select distinct partner_number, period_number - offsets.n as period_number
        from sizes
        cross join ({{ btests.integers(3) }}) as offsets
        where period_number - offsets.n >= {{ first_block - plan.past_blocks }}
    ),

    verdicts as (
        select
            starts.*,
            sizes.applications,
            sizes.others,
            case when weighed.evidence < {{ 1000 * btests.evidence_constants().odd_block }} then 1 else 0 end as is_kept
        from starts
        left join sizes on starts.partner_number = sizes.partner_number and starts.period_number = sizes.period_number
        left join weighed
            on starts.partner_number = weighed.partner_number and starts.period_number = weighed.period_number
    ),

    {#- A block without applications stands here only for the sake of the past before it. #}
    {%- set past = btests.blocks_before(plan.past_blocks, 'partner_number') %}
    marked as (
        select
            *,
            min(case when applications > 0 then period_number end) over {{ past }} as first_block,
            max(case when is_kept = 1 then period_number end) over {{ past }} as last_kept,
            max(case when is_kept = 0 and applications > 0 then period_number end) over {{ past }} as last_odd,
            coalesce(sum(is_kept * applications) over {{ past }}, 0) as past_applications,
            coalesce(sum(is_kept * others) over {{ past }}, 0) as past_others
        from verdicts
    ),

    past_sizes as (
        select
            marked.partner_number,
            marked.period_number,
            marked.is_kept,
            marked.past_applications,
            marked.past_applications - coalesce(opening.is_kept * opening.applications, 0) as past_volume,
            marked.past_others - coalesce(opening.is_kept * opening.others, 0) as past_others,
            case
                when marked.last_odd = marked.period_number - 1 then coalesce(marked.last_kept + 1, marked.first_block)
            end as odd_since
        from marked
        left join verdicts as opening
            on marked.partner_number = opening.partner_number and marked.first_block = opening.period_number
    ),

    kept_blocks as (
        select
            {%- for n in plan.groups %}
            blocks.hits_{{ n }} * past_sizes.is_kept as hits_{{ n }},
            blocks.applications * blocks.segment_{{ n }} * past_sizes.is_kept as expected_{{ n }},
            {%- endfor %}
            past_sizes.*,
            predictors.predictor_number
        from past_sizes
        cross join predictors
        left join blocks
            on past_sizes.partner_number = blocks.partner_number
            and past_sizes.period_number = blocks.period_number
            and predictors.predictor_number = blocks.predictor_number
    ),

    {%- set past = btests.blocks_before(plan.past_blocks, field) %}
    pasts as (
        select
            {%- for n in plan.groups %}
            coalesce(sum(hits_{{ n }}) over {{ past }}, 0) as past_hits_{{ n }},
            coalesce(sum(expected_{{ n }}) over {{ past }}, 0) as past_expected_{{ n }},
            {%- endfor %}
            {{ field }}, period_number, past_applications, past_volume, past_others, odd_since
        from kept_blocks
    )

    select * from pasts
    where period_number >= {{ first_block }}
{%- endmacro %}
