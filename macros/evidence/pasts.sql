{#
    One row per partner, predictor and block that has a past: what the blocks before it held, and should have held.
    Each block is first weighed as a span itself, and an odd one is left out, so that a partner's fraud does not become
    their norm. `odd_since` is the first of the odd blocks just before this one.
#}
{% macro partner_pasts(applications, level_counts, spreads, likenesses, portfolio, plan) %}
    {%- set span, last_block = plan.block_steps, plan.last_step // plan.block_steps -%}
    {%- set first_block = plan.first_step // span - 3 -%}
    {%- set checked = [first_block - plan.past_blocks, last_block] -%}
    with {{ btests.planning() }}

    {{ btests.block_counts(applications, level_counts, plan) }},

    sizes as ({{ btests.block_sizes() }}),

    unchecked_sizes as ({{ btests.past_sizes('sizes', plan.checked_blocks, checked) }}),

    unchecked_mixes as ({{ btests.past_mixes('blocks', plan, plan.checked_blocks, checked) }}),

    volumes as (
        select
            sizes.*,
            {{ span }} as span,
            coalesce(pasts.past_applications, 0) as past_applications,
            coalesce(pasts.past_volume, 0) as past_volume,
            pasts.past_others,
            pasts.past_blocks
        from sizes
        left join unchecked_sizes as pasts
            on sizes.partner_number = pasts.partner_number and sizes.period_number = pasts.period_number
        where sizes.period_number >= {{ checked[0] }}
    ),

    compared as (
        select
            {%- for n in plan.groups %}
            blocks.hits_{{ n }} as hits_{{ n }}_in_{{ span }},
            blocks.segment_{{ n }},
            coalesce(pasts.past_hits_{{ n }}, 0) as past_hits_{{ n }},
            coalesce(pasts.past_expected_{{ n }}, 0) as past_expected_{{ n }},
            {%- endfor %}
            blocks.applications as applications_in_{{ span }},
            coalesce(pasts.past_applications, 0) as past_applications,
            blocks.partner_number, blocks.period_number, blocks.predictor_number
        from blocks
        inner join {{ portfolio }} as portfolio
            on blocks.predictor_number = portfolio.predictor_number
            and (blocks.period_number + 1) * {{ span }} - 1 = portfolio.period_number
        left join unchecked_mixes as pasts
            on blocks.partner_number = pasts.partner_number
            and blocks.predictor_number = pasts.predictor_number
            and blocks.period_number = pasts.period_number
        where portfolio.span = {{ span }} and not portfolio.is_suspended and blocks.period_number >= {{ checked[0] }}
        {{ btests.computed_once() }}
    ),

    {{ btests.weighed_spans(spreads, likenesses, plan, [span]) }},

    verdicts as (
        select
            sizes.partner_number,
            sizes.period_number,
            sizes.applications,
            sizes.others,
            case when weighed.evidence < {{ 1000 * btests.evidence_constants().odd_block }} then 1 else 0 end as is_kept
        from sizes
        inner join weighed
            on sizes.partner_number = weighed.partner_number and sizes.period_number = weighed.period_number
        {{ btests.planned_once() }}
    ),

    kept_blocks as (
        select blocks.*
        from blocks
        inner join verdicts
            on blocks.partner_number = verdicts.partner_number and blocks.period_number = verdicts.period_number
        where verdicts.is_kept = 1
    )

    select
        {%- for n in plan.groups %}
        mixes.past_hits_{{ n }},
        mixes.past_expected_{{ n }},
        {%- endfor %}
        sizes.*,
        predictors.predictor_number
    from ({{ btests.past_sizes('verdicts', plan.past_blocks, [first_block, last_block]) }}) as sizes
    cross join predictors
    left join ({{ btests.past_mixes('kept_blocks', plan, plan.past_blocks, [first_block, last_block]) }}) as mixes
        on sizes.partner_number = mixes.partner_number
        and sizes.period_number = mixes.period_number
        and predictors.predictor_number = mixes.predictor_number
    {{ btests.clustered_by('sizes.partner_number') }}
{%- endmacro %}


{# Each row of `blocks` once for each of the `count` blocks after it, as far as those are in [first, last]. #}
{% macro blocks_after(blocks, count, wanted) -%}
    from {{ blocks }} as earlier
    cross join ({{ btests.integers(count) }}) as ages
    where period_number + ages.n + 1 between {{ wanted[0] }} and {{ wanted[1] }}
{%- endmacro %}


{# One row per partner, predictor and block: the hits of each group in the `count` blocks before, and those expected. #}
{% macro past_mixes(blocks, plan, count, wanted) -%}
    select
        {%- for n in plan.groups %}
        sum(hits_{{ n }}) as past_hits_{{ n }},
        sum(applications * segment_{{ n }}) as past_expected_{{ n }},
        {%- endfor %}
        sum(applications) as past_applications,
        partner_number,
        predictor_number,
        period_number + ages.n + 1 as period_number
    {%- set in_order = btests.clustered_by('partner_number, predictor_number') %}
    {{ btests.blocks_after('(select * from ' ~ blocks ~ ' ' ~ in_order ~ ')', count, wanted) }}
    group by partner_number, predictor_number, period_number + ages.n + 1
{%- endmacro %}


{#
    One row per partner and block: the applications of the kept ones among the `count` blocks before it. `past_volume`,
    `past_blocks` and the other partners' `past_others` leave out the first, as the partner may have opened in it.
#}
{% macro past_sizes(sizes, count, wanted) -%}
    {%- set in_order = 'over (partition by partner_number order by period_number)' -%}
    {%- set is_later = 'case when previous_block > earlier.period_number + ages.n - ' ~ count
        ~ ' then is_kept else 0 end' -%}
    select
        partner_number,
        period_number,
        past_applications,
        past_volume,
        past_others,
        past_blocks,
        case when last_odd = period_number - 1 then coalesce(after_last_kept, first_block) end as odd_since
    from (
        select
            partner_number,
            period_number + ages.n + 1 as period_number,
            sum(is_kept * applications) as past_applications,
            sum({{ is_later }} * applications) as past_volume,
            sum({{ is_later }} * others) as past_others,
            {{ btests.as_double('sum(' ~ is_later ~ ')') }} as past_blocks,
            min(earlier.period_number) as first_block,
            max(case when is_kept = 1 then next_block end) as after_last_kept,
            max(case when is_kept = 0 then earlier.period_number end) as last_odd
        {{ btests.blocks_after('(select *, lag(period_number) ' ~ in_order ~ ' as previous_block, lead(period_number) '
            ~ in_order ~ ' as next_block from ' ~ sizes ~ ')', count, wanted) }}
        group by partner_number, period_number + ages.n + 1
    ) as totals
{%- endmacro %}
