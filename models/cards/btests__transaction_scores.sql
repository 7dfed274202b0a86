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
),

worded as (
    select
        *,
        {% for name, mean, divisor in means %}
            {{ btests.card_figure(mean) }} || ' (before: ' || {{ btests.card_figure('lowest_' ~ name) }}
            || ' to ' || {{ btests.card_figure('highest_' ~ name) }} || ')' as {{ name }}_text,
        {% endfor %}
        {{ btests.as_text('past_transactions') }}
        || case when past_transactions = 1 then ' earlier transaction' else ' earlier transactions' end as history,
        case
            when not is_new_place then ''
            when place is null then ' For the first time, the place is missing.'
            else ' The place (' || place || ') is new to the account.'
        end as place_text
    from judged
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
    case
        when reliability is null
            then 'Not scored: the account has ' || history || ', and {{ choice.event_block + 1 }} are needed.'
        when not is_suspicious then 'In line with the ' || history || ' of the account.' || place_text
        else
            'Unlike the ' || history || ' of the account (reliability ' || {{ btests.card_figure('reliability') }}
            || '). Over its last {{ choice.event_block }} steps, on average, the amount moved by ' || amount_text
            || ', the gap in days was ' || days_text
            || ' and the likeness of descriptions was ' || similarity_text || '.' || place_text
    end as reason,
    past_transactions,
    is_new_place,
    avg_amount_change,
    avg_days_between,
    avg_description_similarity,
    {{ choice.event_block }} as event_block,
    {{ choice.levels }} as levels,
    {{ threshold }} as threshold,
    {{ btests.as_integer(choice.tuning_number or 'null') }} as tuning_number
from worded
