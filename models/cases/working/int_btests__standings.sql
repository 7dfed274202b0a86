-- One row per investigated entity: its last verdict, and whether it is blocked.
{{ config(enabled=btests.has_cases()) }}

with

investigations as (
    select * from {{ ref('btests', 'stg_btests__investigations') }}
    where closed_on is not null
),

-- Of two verdicts on one day the graver stands.
ranked as (
    select
        *,
        row_number() over (
            partition by partner_id
            order by closed_on desc, case verdict when 'hard_fraud' then 1 when 'soft_fraud' then 2 else 3 end asc
        ) as recency,
        max(case when blocked_on is not null then closed_on end) over (partition by partner_id) as last_block,
        max(case when verdict = 'no_fraud' then closed_on end) over (partition by partner_id) as last_clearing
    from investigations
)

select
    partner_id as entity_id,
    closed_on,
    verdict,
    -- Only a later investigation that clears the entity lifts a block.
    coalesce(last_block >= last_clearing, last_block is not null) as is_blocked
from ranked
where recency = 1
