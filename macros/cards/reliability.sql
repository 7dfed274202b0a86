{% macro card_figure(number) %}{{ return(btests.number_text(btests.rounded_ratio(number, 1, 2), 2)) }}{% endmacro %}


{#
    1 + floor(v / ((max - min) / d)), on block sums, since the block's length cancels. Levels start at 1, as a cosine
    cannot use a zero. A past that never varied has no range: its one value stands in, and if that is 0, any change
    is d steps. The factor keeps a quotient that is whole on paper from being rounded down.
#}
{% macro card_level(name, block_sum, scale) %}
    {% set low, high = scale ~ '.lowest_' ~ name, scale ~ '.highest_' ~ name %}
    {# The largest range of block sums that is only rounding. #}
    {% set rounding = 1000 if name == 'similarity' else 0 %}
    {% set range = 'case when ' ~ high ~ ' - ' ~ low ~ ' > ' ~ rounding
        ~ ' then ' ~ high ~ ' - ' ~ low ~ ' when ' ~ high ~ ' > 0 then ' ~ high ~ ' else ' ~ block_sum ~ ' end' %}
    {% set share = 'coalesce(' ~ btests.ratio(block_sum, range) ~ ', 0)' %}
    {{ return('(1 + ' ~ btests.as_double('floor(' ~ share ~ ' * level_counts.levels * (1 + 1e-12))') ~ ')') }}
{% endmacro %}


{#
    One row per transaction with enough history and number of levels: its reliability, its block's
    sums and their range in the past. A scale is a stretch of an account's history in which no sum set a record. The
    past is discretised once a scale, and a transaction meets only the distinct patterns, at most (d + 1)^3.
#}
{% macro card_reliability(variations, event_block, level_counts) -%}
{%- set names = ['amount', 'days', 'similarity'] -%}
{%- set in_order = 'partition by account_id order by past_transactions' -%}
{%- set so_far = 'partition by account_id order by history rows unbounded preceding' -%}
with

level_counts as (
    {% for levels in level_counts %}select {{ levels }} as levels{{ ' union all ' if not loop.last }}{% endfor %}
),

-- The head of the next block is all of it but the variation that a new transaction brings.
blocks as (
    select
        account_id,
        {%- for name in names %}
        sum({{ name }}_variation) over ({{ in_order }} rows {{ event_block - 1 }} preceding) as {{ name }}_sum,
        sum({{ name }}_variation) over ({{ in_order }} rows {{ event_block - 2 }} preceding) as {{ name }}_head,
        {%- endfor %}
        past_transactions + 1 as history
    from {{ variations }}
    where not coalesce(is_fraud, false)
),

ranged_blocks as (
    select
        *
        {%- for name in names %},
        min({{ name }}_sum) over ({{ so_far }}) as lowest_{{ name }},
        max({{ name }}_sum) over ({{ so_far }}) as highest_{{ name }}
        {%- endfor %}
    from blocks
    where history > {{ event_block }}
),

scaled_blocks as (
    select
        *,
        max(history) over (
            partition by account_id {%- for name in names %}, lowest_{{ name }}, highest_{{ name }}{% endfor %}
        ) as scale_end
    from ranged_blocks
),

past_levels as (
    select
        scales.account_id,
        scales.scale_end,
        level_counts.levels,
        {%- for name in names %}
        {{ btests.card_level(name, 'past.' ~ name ~ '_sum', 'scales') }} as {{ name }}_level,
        {%- endfor %}
        past.history
    from scaled_blocks as scales
    inner join scaled_blocks as past on scales.account_id = past.account_id and scales.scale_end >= past.history
    cross join level_counts
    where scales.history = scales.scale_end
),

past_patterns as (
    select account_id, scale_end, levels, amount_level, days_level, similarity_level, min(history) as first_history
    from past_levels
    group by account_id, scale_end, levels, amount_level, days_level, similarity_level
),

new_patterns as (
    select
        latest.account_id,
        latest.history,
        latest.scale_end,
        level_counts.levels,
        variations.transaction_number,
        {%- for name in names %}
        {%- set block_sum = '(latest.' ~ name ~ '_head + variations.' ~ name ~ '_variation)' %}
        {{ block_sum }} as {{ name }}_sum,
        latest.lowest_{{ name }},
        latest.highest_{{ name }},
        {{ btests.card_level(name, block_sum, 'latest') }} as {{ name }}_level,
        {%- endfor %}
        case when variations.is_new_place then 0 else 1 end as place_flag
    from {{ variations }} as variations
    inner join scaled_blocks as latest
        on variations.account_id = latest.account_id and variations.past_transactions = latest.history
    cross join level_counts
),

-- The place flag of a past pattern is 1.
cosines as (
    select
        fresh.account_id,
        fresh.transaction_number,
        fresh.levels,
        ({% for name in names %}fresh.{{ name }}_level * past.{{ name }}_level + {% endfor %}fresh.place_flag)
        / sqrt(
            ({% for name in names %}fresh.{{ name }}_level * fresh.{{ name }}_level + {% endfor %}fresh.place_flag)
            * ({% for name in names %}past.{{ name }}_level * past.{{ name }}_level + {% endfor %}1)
        ) as cosine
    from new_patterns as fresh
    inner join past_patterns as past
        on fresh.account_id = past.account_id and fresh.scale_end = past.scale_end and fresh.levels = past.levels
    where fresh.history >= past.first_history
),

reliabilities as (
    select
        account_id,
        transaction_number,
        levels,
        {{ btests.rounded_share('(min(cosine) + max(cosine)) / 2') }} as reliability
    from cosines
    group by account_id, transaction_number, levels
)

-- Reading new_patterns twice also makes Postgres store it, rather than work out its levels for every pair.
select
    new_patterns.*,
    reliabilities.reliability
from new_patterns
inner join reliabilities
    on new_patterns.account_id = reliabilities.account_id
    and new_patterns.transaction_number = reliabilities.transaction_number
    and new_patterns.levels = reliabilities.levels
{%- endmacro %}
