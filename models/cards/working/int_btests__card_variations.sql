-- One row per transaction: how it differs from the account's last one that is not a known fraud.
{{ config(enabled=btests.has_input('transactions')) }}
{% set transactions %}
    select * from ({{ btests.checked_input('transactions', {
        'account_id': {'kind': 'text', 'not_null': true},
        'occurred_at': {'kind': 'timestamp', 'not_null': true},
        'transaction_id': {'kind': 'text', 'not_null': true, 'unique': true},
        'amount': {'kind': 'money', 'not_null': true},
        'description': 'text',
        'place': 'category',
        'is_fraud': 'yes_no',
    }) }}) as typed
    where {{ btests.is_in_span('occurred_at', btests.input_span('transactions')) }}
{% endset %}
{% do btests.check_descriptions(transactions) %}
{% set longer = 'greatest(length(past.description_text), length(with_past.description_text))' %}

with

transactions as (
    {{ transactions }}
    {{ btests.computed_once() }}
),

-- Shorter ids come first, so that 9 precedes 10. Without ids, the other columns settle ties.
numbered as (
    select
        *,
        cast(occurred_at as date) as occurred_on,
        coalesce(description, '') as description_text,
        1 - coalesce(is_fraud, 0) as joins_past,
        row_number() over (
            partition by account_id
            order by
                occurred_at, length(transaction_id), transaction_id,
                amount, coalesce(description, ''), coalesce(place, ''), coalesce(is_fraud, -1)
        ) as transaction_number
    from transactions
),

with_past as (
    select
        *,
        sum(joins_past) over (
            partition by account_id order by transaction_number rows unbounded preceding
        ) - joins_past as past_transactions,
        sum(joins_past) over (
            partition by account_id, place order by transaction_number rows unbounded preceding
        ) - joins_past as past_visits,
        row_number() over (partition by account_id, occurred_on order by transaction_number) as number_in_day
    from numbered
),

past as (
    select
        account_id,
        occurred_on,
        amount,
        description_text,
        past_transactions + 1 as history
    from with_past
    where joins_past = 1
)

select
    with_past.account_id,
    with_past.transaction_number,
    with_past.occurred_at,
    with_past.amount,
    with_past.description,
    with_past.place,
    coalesce(
        with_past.transaction_id,
        with_past.account_id || '/' || {{ btests.day_text('with_past.occurred_on') }}
        || '/' || {{ btests.as_text('with_past.number_in_day') }}
    ) as transaction_id,
    with_past.is_fraud = 1 as is_fraud,
    {{ btests.as_bigint('with_past.past_transactions') }} as past_transactions,
    with_past.past_visits = 0 as is_new_place,
    abs({{ btests.as_money('with_past.amount') }} - past.amount) as amount_variation,
    {{ btests.days_between('past.occurred_on', 'with_past.occurred_on') | trim }} as days_variation,
    -- 1 - Levenshtein / longer length, in units. Two empty descriptions are the same description.
    case
        when past.description_text = with_past.description_text then {{ btests.similarity_unit() }}
        else cast(round(
            {{ btests.ratio(btests.similarity_unit(), longer) }}
            * ({{ longer }} - {{ btests.edit_distance('past.description_text', 'with_past.description_text') }})
        ) as bigint)
    end as similarity_variation
from with_past
left join past on with_past.account_id = past.account_id and with_past.past_transactions = past.history
