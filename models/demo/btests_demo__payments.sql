-- One row per payment to a supplier, for the digit tests. Three of the 30 clerks tamper with some of their amounts.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}

with

numbers as (
    {{ btests.integers(12000) }}
),

payments as (
    select
        n as payment_number,
        {{ btests.demo_hash_columns('payment', btests.as_text('n')) }}
    from numbers
),

drawn as (
    select
        *,
        1 + {{ btests.demo_skewed('payment', 'clerk', 30) }} as clerk_number,
        {{ btests.demo_chance('payment', 'tampered', 0.3) }} as may_be_tampered,
        -- Amounts that spread over several powers of ten follow Benford's law.
        30000 * exp(1.6 * {{ btests.demo_bell('payment', 'amount') }}) as honest_cents
    from payments
),

priced as (
    select
        *,
        case
            when {{ btests.demo_chance('payment', 'cancelled', 0.005) }} then 0
            when {{ btests.demo_chance('payment', 'refunded', 0.02) }} then -honest_cents
            -- Just under an approval limit of 5,000; invented; and one invoice paid again and again.
            when may_be_tampered and clerk_number = 7 then {{ btests.demo_uniform('payment', 'limit', 480000, 500000) }}
            when may_be_tampered and clerk_number = 13 then {{ btests.demo_uniform('payment', 'guess', 30000, 100000) }}
            when may_be_tampered and clerk_number = 21 then 86450
            else honest_cents
        end as cents
    from drawn
)

select
    'P' || lpad({{ btests.as_text('payment_number + 1') }}, 6, '0') as payment_id,
    'clerk ' || lpad({{ btests.as_text('clerk_number') }}, 2, '0') as clerk_id,
    cast({{ btests.demo_floor('cents') }} * 0.01 as {{ btests.type_decimal(18, 2) }}) as amount
from priced
