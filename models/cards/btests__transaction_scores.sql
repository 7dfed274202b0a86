-- One row per transaction: how well it fits the behaviour patterns of its account's past.
{{ config(enabled=btests.has_input('transactions'), pre_hook='{{ btests.keep_join_order() }}') }}
{% set choice = btests.card_choice(ref('btests', 'store_btests__card_tunings')) %}
{% set threshold = btests.as_double("'" ~ choice.threshold ~ "'") %}
{% set means = [
    ('amount', 'avg_amount_change', choice.event_block),
    ('days', 'avg_days_between', choice.event_block),
    ('similarity', 'avg_description_similarity', choice.event_block * btests.similarity_unit()),
] %}

with

variations as (select * from {{ ref('btests', 'int_btests__card_variations') }}),

scores as (
    {{ btests.card_reliability(ref('btests', 'int_btests__card_variations'), choice.event_block, [choice.levels]) }}
),

judged as (
    select
        variations.*,
        scores.reliability,
        {%- for name, mean, divisor in means %}
            {{ btests.ratio('scores.' ~ name ~ '_sum', divisor) }} as {{ mean }},
            {{ btests.ratio('scores.lowest_' ~ name, divisor) }} as lowest_{{ name }},
            {{ btests.ratio('scores.highest_' ~ name, divisor) }} as highest_{{ name }},
        {%- endfor %}
        coalesce(scores.reliability <= {{ threshold }}, false) as is_suspicious
    from variations
    left join scores
        on variations.account_id = scores.account_id and variations.transaction_number = scores.transaction_number
)

select
    transaction_id,
    account_id,
    {{ btests.as_bigint('transaction_number') }} as transaction_number,
    occurred_at,
    amount,
    description,
    place,
    is_fraud,
    case when reliability is null then 'too_little_history' else 'scored' end as status,
    reliability,
    is_suspicious,
    {{ btests.card_reason(choice) }} as reason,
    past_transactions,
    is_new_place,
    avg_amount_change,
    avg_days_between,
    avg_description_similarity,
    {{ choice.event_block }} as event_block,
    {{ choice.levels }} as levels,
    {{ threshold }} as threshold,
    {{ btests.as_integer(choice.tuning_number or 'null') }} as tuning_number
from judged
