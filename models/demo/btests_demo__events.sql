-- One row per entry in the log of the lender's partner desk.
{{ config(enabled=btests.is_demo(), tags=['btests_demo']) }}
{% set routine = ['bank account changed', 'limit raised', 'early payout requested', 'audit passed', 'seller added'] %}

with

partners as (select * from {{ ref('btests', 'int_btests_demo__partners') }}),

slots as (
    {{ btests.integers(4) }}
),

entries as (
    select
        partners.*,
        slots.n,
        {{ btests.demo_hash_columns('entry', "partners.partner_id || ' ' || " ~ btests.as_text('slots.n')) }}
    from partners
    cross join slots
),

-- Every partner does each of these things now and then, for honest reasons.
routine as (
    select
        *,
        {{ btests.demo_item(btests.demo_integer('entry', 'action', 0, routine | length - 1), routine) }} as action,
        {{ btests.demo_integer('entry', 'day', 'open_day', 'close_day') }} as day_number
    from entries
),

events as (
    select
        partner_id,
        action,
        day_number
    from routine
    union all
    select
        partner_id,
        'account verified' as action,
        day_number + {{ btests.demo_integer('entry', 'verified after', 1, 30) }} as day_number
    from routine
    where action = 'bank account changed' and {{ btests.demo_chance('entry', 'verified', 0.85) }}
    union all
    -- Four fraudsters in ten set out on a bust-out, and not all of them finish it.
    select
        partner_id,
        {{ btests.demo_item('n', routine[:3]) }} as action,
        fraud_start_day + 12 * n + {{ btests.demo_integer('entry', 'delay', 0, 10) }} as day_number
    from entries
    where
        is_fraudster
        and {{ btests.demo_chance('partner', 'busts out', 0.4) }}
        and n < {{ btests.demo_integer('partner', 'bust-out steps', 2, 3) }}
)

select
    partner_id as entity_id,
    {{ btests.demo_date('day_number') }} as occurred_at,
    action
from events
where day_number < {{ btests.demo_options().days }}
